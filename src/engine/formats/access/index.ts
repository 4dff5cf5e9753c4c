import type { ReaderDefinition } from '../../model/format.ts'
import { readLineRecords } from '../lines/line-records.ts'
import { ACCESS_FIELDS, accessParser, unescaped } from './parser.ts'

export const accessReader: ReaderDefinition = {
  name: 'access',
  yields: true,
  description: "A web server's log, in the common or combined format",
  details:
    'The fields are ip, user, time (in UTC), method, path, protocol, status, bytes, referer, agent and rest. A "-" is null.',
  examples: ['pxi --from access countBy .status < access.log'],
  hasHeader: true,
  scannable: () => ({ as: 'requests', columns: ACCESS_FIELDS, unescaped }),
  fromChunks(setup) {
    setup.sink.header(ACCESS_FIELDS, undefined)
    return readLineRecords(setup, accessParser(setup.fields))
  },
}
