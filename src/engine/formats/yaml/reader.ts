import type { InputStyle, OriginalText, ReaderSetup, RecordSink } from '../../model/format.ts'
import { type Limits, limitsOf } from '../../model/limits.ts'
import type { Options } from '../../model/pipeline.ts'
import type { DocumentFormat } from '../documents/reader.ts'
import { faultText, placeOf } from '../documents/syntax.ts'
import { excerpt } from '../wording.ts'
import { parseYaml, type YamlDocument } from './parser.ts'

export class YamlDocuments implements DocumentFormat {
  readonly #sink: RecordSink
  readonly #limits: Limits
  readonly #writerOptions: Options = {}
  /** An edit keeps tags and templates, so it need not speak of them. */
  readonly #keepsText: boolean
  #wouldLose: string | undefined
  #documents = 0
  #notedTag = false

  constructor({ sink, options }: ReaderSetup) {
    this.#sink = sink
    this.#limits = limitsOf(options)
    this.#keepsText = Boolean(options.keepLayout)
  }

  /** No document may hold these markers at the start of a line, so cutting needs no parser. */
  roleOf(line: string): ReturnType<DocumentFormat['roleOf']> {
    if (/^---(?:[ \t]|$)/.test(line)) return 'start'
    if (/^\.\.\.(?:[ \t]|$)/.test(line)) return 'end'
    return /^(?:%|\s*(?:#|$))/.test(line) ? 'preamble' : 'content'
  }

  parse(text: string, firstLine: number, original: OriginalText): void {
    const contentStart = Math.max(0, text.search(/^(?!%|(?:---|\.\.\.)?[ \t]*(?:#|$))/m))
    const line = firstLine + placeOf(text, contentStart).linesBefore
    // From the text, since the input may be a sample that stops in the middle of a document.
    if (this.#documents++ === 0 && text.startsWith('---')) this.#writerOptions.documentStart = true
    const indent = this.#writerOptions.spaces ? undefined : /^[^\s#-].*:\n( +)\S/m.exec(text)?.[1]
    if (indent) this.#writerOptions.spaces = String(indent.length)
    let document: YamlDocument
    try {
      document = parseYaml(text, this.#limits)
    } catch (error) {
      return this.#sink.bad(faultText('YAML', error, text, firstLine), line, original)
    }
    const { root, extras } = document
    // Only an array or object can carry the text of a value.
    this.#wouldLose ??= extras ?? (root.text === undefined ? undefined : `the spelling ${excerpt(root.text)}`)
    if (!this.#keepsText) this.#remarkOn(document)
    // Templates leave documents behind that have nothing in them.
    if (root.form !== 'empty') this.#sink.record(root.value, line, original)
  }

  style(): InputStyle {
    return { writerOptions: this.#writerOptions, wouldLose: this.#wouldLose }
  }

  #remarkOn({ unknownTag, template }: YamlDocument): void {
    if (template)
      this.#sink.warn({
        kind: 'yamlTemplate',
        message: `${excerpt(template.source)} is part of a template, and is read as text. For its value, render the file first`,
      })
    if (unknownTag === undefined || this.#notedTag) return
    this.#notedTag = true
    this.#sink.note(`tags such as ${excerpt(unknownTag)} are dropped, and their values read as they stand`)
  }
}
