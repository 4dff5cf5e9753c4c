import type { ReaderSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import type { DocumentFormat } from '../documents/reader.ts'
import { faultText } from '../documents/syntax.ts'
import { parseToml, type TomlDocument } from './parser.ts'

export function tomlDocuments({ sink, options }: ReaderSetup): DocumentFormat {
  const { maxDepth } = limitsOf(options)
  let wouldLose: string | undefined
  return {
    roleOf: () => 'content',
    parse(text, firstLine, original) {
      let document: TomlDocument
      try {
        document = parseToml(text, maxDepth)
      } catch (error) {
        return sink.bad(faultText('TOML', error, text, firstLine), firstLine, original)
      }
      if (document.hasComments) wouldLose = 'comments'
      sink.record(document.value, firstLine, original)
    },
    style: () => ({ writerOptions: {}, wouldLose }),
  }
}
