import type * as Toml from 'smol-toml'
import type { ReaderSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import { messageOf } from '../../system/errors.ts'
import { loadPackage } from '../../system/installation.ts'
import type { DocumentFormat } from '../documents/reader.ts'
import { syntaxFault, tooDeep } from '../wording.ts'
import { mark, unmark } from './marking.ts'

export function tomlDocuments({ sink, options }: ReaderSetup): DocumentFormat {
  const toml = loadPackage<typeof Toml>('smol-toml')
  const { maxDepth } = limitsOf(options)
  let wouldLose: string | undefined

  function valueOf(text: string): unknown {
    // Judges the text as the user wrote it, so that a fault has its true place.
    toml.parse(text, { integersAsBigInt: true, maxDepth })
    const marked = mark(text)
    if (marked.hasComments) wouldLose = 'comments'
    return unmark(toml.parse(marked.text, { maxDepth: maxDepth + 1 }), maxDepth).value
  }

  function faultText(error: unknown, text: string, firstLine: number): string {
    if (error instanceof RangeError)
      return 'the document is nested too deeply for the TOML parser, whatever --max-depth allows'
    if (!(error instanceof toml.TomlError)) return messageOf(error)
    const reason = error.message.split('\n')[0].replace('Invalid TOML document: ', '')
    if (reason.includes('excessively nested')) return tooDeep(maxDepth)
    return syntaxFault(
      'TOML',
      reason,
      firstLine + error.line - 1,
      error.column,
      text.split('\n')[error.line - 1],
    )
  }

  return {
    roleOf: () => 'content',
    parse(text, firstLine, original) {
      let value: unknown
      try {
        value = valueOf(text)
      } catch (error) {
        return sink.bad(faultText(error, text, firstLine), firstLine, original)
      }
      sink.record(value, firstLine, original)
    },
    style: () => ({ writerOptions: {}, wouldLose }),
  }
}
