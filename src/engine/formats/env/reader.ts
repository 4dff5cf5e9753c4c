import type { ReaderSetup } from '../../model/format.ts'
import { cellTyperFor } from '../cell-numbers.ts'
import type { DocumentFormat } from '../documents/reader.ts'
import { lineAt, recordOf } from '../settings/entries.ts'
import { parseEnv } from './parse.ts'

export function envDocuments({ sink, options }: ReaderSetup): DocumentFormat {
  const typed = cellTyperFor(options)
  return {
    roleOf: () => 'content',
    parse(text, firstLine, original) {
      const { entries, stray } = parseEnv(text)
      if (stray) {
        const line = lineAt(text, stray.offset, firstLine)
        if (entries.length === 0) return sink.bad(stray.message, line, original)
        const message = `line ${line} is passed over, as dotenv does: ${stray.message}; put # before it if that is meant`
        sink.warn({ kind: 'stray-line', message })
      }
      const record = recordOf(entries)
      sink.record(typed ? typed(record) : record, firstLine, original)
    },
    // Written anew, `A=$HOME` would be quoted, and no longer be expanded by a shell.
    style: () => ({ writerOptions: {}, wouldLose: 'the quoting, and any comments' }),
  }
}
