import type { ReaderSetup } from '../../model/format.ts'
import type { Fields } from '../../values/layout.ts'
import { cellTyperFor } from '../cell-numbers.ts'
import type { DocumentFormat } from '../documents/reader.ts'
import { type Entry, lineAt, recordOf } from '../settings/entries.ts'
import { excerpt } from '../wording.ts'
import { parseIni, quoteOf } from './parse.ts'

export function iniDocuments({ sink, options }: ReaderSetup): DocumentFormat {
  const typed = cellTyperFor(options) ?? ((record: Fields) => record)
  let wouldLose: string | undefined
  return {
    roleOf: () => 'content',
    parse(text, firstLine, original) {
      const file = parseIni(text)
      if ('message' in file)
        return sink.bad(`invalid INI: ${file.message}`, lineAt(text, file.offset, firstLine), original)
      const sections = new Map<string, Entry[][]>()
      for (const { key, entries } of file.sections)
        if (!sections.get(key)?.push(entries)) sections.set(key, [entries])
      const lists = [file.entries, ...Array.from(sections.values(), (parts) => parts.flat())]
      if (lists.some((entries) => new Set(entries.map(({ key }) => key)).size < entries.length))
        wouldLose = 'repeated keys'
      if (lists.flat().some(({ key, start, written }) => written.end === start + key.length))
        wouldLose = 'keys without a value'
      if (lists.flat().some((entry) => quoteOf(text, entry))) wouldLose = 'quotes'
      const remarked = lists.flat().find((entry) => mayHoldComment(text, entry))
      if (remarked)
        sink.warn({
          kind: 'comment-in-value',
          message: `the value of ${excerpt(remarked.key)} is ${excerpt(remarked.value)}, since only a whole line is a comment; to drop that part, use .replace(/\\s+[;#].*/, "")`,
        })
      if (file.hasComments) wouldLose = 'comments'
      const nested = Array.from(sections.keys(), (key, index) => ({
        key,
        value: typed(recordOf(lists[index + 1])),
      }))
      sink.record(typed(recordOf([...file.entries, ...nested])), firstLine, original)
    },
    style: () => ({ writerOptions: {}, wouldLose }),
  }
}

/** Some programs would end the value there, and others not. */
function mayHoldComment(text: string, entry: Entry): boolean {
  return /\s[;#]\s/.test(entry.value) && !entry.value.includes('\n') && !quoteOf(text, entry)
}
