import type { ReaderDefinition } from '../../model/format.ts'
import { readLineRecords } from '../lines/line-records.ts'
import { parseSyslog } from './parser.ts'

export const syslogReader: ReaderDefinition = {
  name: 'syslog',
  yields: true,
  description: 'Lines of a system log, as in RFC 3164 or RFC 5424',
  details:
    'The fields are time (as written), host, app, pid and msg, and where a line has them facility, severity, msgid and data.',
  examples: ['pxi --from syslog countBy .app < /var/log/syslog'],
  scannable: () => ({ as: 'lines', parser: () => parseSyslog }),
  fromChunks: (setup) => readLineRecords(setup, parseSyslog),
}
