import type * as Yaml from 'yaml'
import { type Limits, limitsOf } from '../../model/limits.ts'
import type { Options } from '../../model/pipeline.ts'
import { messageOf } from '../../system/errors.ts'
import { loadPackage } from '../../system/installation.ts'

import type { DocumentFormat } from '../documents/reader.ts'
import type { InputStyle, OriginalText, ReaderSetup, RecordSink } from '../../model/format.ts'
import { excerpt, syntaxFault, tooDeep } from '../wording.ts'
import { YamlFault, YamlValues } from './values.ts'

// The library's check for repeated keys is quadratic, so values.ts makes its own.
const PARSE_OPTIONS = { intAsBigInt: true, uniqueKeys: false, resolveKnownTags: false, merge: false }
/** The parser's stack also holds the document and a scalar. */
const STACK_OVERHEAD = 2
const TOKENS_PER_HEAP_CHECK = 2 ** 16
/** The tree that is built from the tokens takes about as much room again. */
const HEAP_SHARE_FOR_TOKENS = 0.3
const TOO_LARGE_FOR_HEAP =
  'the document is too large for the YAML parser to hold; split it, or raise NODE_OPTIONS=--max-old-space-size=MEGABYTES'
/** With one of these in the environment, the library prints its tokens on stdout. */
const DEBUG_VARIABLES = ['LOG_TOKENS', 'LOG_STREAM']

const LOSSES: Readonly<Record<string, string>> = {
  comment: 'comments',
  anchor: 'anchors',
  tag: 'tags',
  'directive-line': 'directives',
}

export class YamlDocuments implements DocumentFormat {
  readonly #yaml = loadPackage<typeof Yaml>('yaml')
  readonly #sink: RecordSink
  readonly #limits: Limits
  readonly #writerOptions: Options = {}
  #wouldLose: string | undefined
  #documents = 0
  #notedTag = false

  constructor({ sink, options }: ReaderSetup) {
    this.#sink = sink
    this.#limits = limitsOf(options)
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
    let value: unknown
    try {
      value = this.#valueOf(text)
    } catch (error) {
      return this.#sink.bad(faultText(error, text, firstLine), line, original)
    }
    if (value !== undefined) this.#sink.record(value, line, original)
  }

  style(): InputStyle {
    return { writerOptions: this.#writerOptions, wouldLose: this.#wouldLose }
  }

  /** A document with nothing in it, as templates leave behind, gives `undefined`. */
  #valueOf(text: string): unknown {
    const composer = new this.#yaml.Composer(PARSE_OPTIONS)
    const documents = withoutVariables(DEBUG_VARIABLES, () => [...composer.compose(this.#tokens(text), true)])
    const [{ contents, warnings }, another] = documents
    const [error] = documents.flatMap(({ errors }) => errors)
    if (error?.code === 'RESOURCE_EXHAUSTION') throw new RangeError(error.message)
    if (error)
      throw new YamlFault(
        error.message.replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase()),
        error.pos[0],
      )
    if (another) throw new YamlFault('expected "---" before another document', another.range[0])
    if (!contents || (this.#yaml.isScalar(contents) && contents.type === 'PLAIN' && !contents.source))
      return undefined

    this.#noteTag(warnings, text)

    return new YamlValues(this.#yaml, this.#limits, text.length).read(contents, 0).value
  }

  /** Feeds the parser by hand, to stop as soon as the document is too deep or too large for the heap. */
  *#tokens(text: string): Generator<Yaml.CST.Token> {
    const { Lexer, Parser, CST } = this.#yaml
    const parser = new Parser()
    let count = 0
    let roomAtFirst: number | undefined
    let previous = ''
    for (const lexeme of new Lexer().lex(text)) {
      if (previous !== CST.SCALAR) this.#wouldLose ??= LOSSES[CST.tokenType(lexeme) ?? '']
      previous = lexeme
      yield* parser.next(lexeme)
      if (parser.stack.length > this.#limits.maxDepth + STACK_OVERHEAD)
        throw new YamlFault(tooDeep(this.#limits.maxDepth))
      if (++count % TOKENS_PER_HEAP_CHECK > 0) continue
      const room = freeHeap()
      roomAtFirst ??= room
      if (room < roomAtFirst * (1 - HEAP_SHARE_FOR_TOKENS)) throw new YamlFault(TOO_LARGE_FOR_HEAP)
    }
    yield* parser.end()
  }

  #noteTag(warnings: readonly Yaml.YAMLWarning[], text: string): void {
    const unknown = warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED')
    if (!unknown || this.#notedTag) return
    this.#notedTag = true
    this.#sink.note(
      `tags such as ${excerpt(text.slice(...unknown.pos))} are dropped, and their values read as they stand`,
    )
  }
}

function freeHeap(): number {
  const heap = process.getBuiltinModule('node:v8').getHeapStatistics()
  return heap.heap_size_limit - heap.used_heap_size
}

function withoutVariables<Result>(names: readonly string[], run: () => Result): Result {
  const hidden = names.filter((name) => process.env[name]).map((name) => [name, process.env[name]] as const)
  for (const [name] of hidden) delete process.env[name]
  try {
    return run()
  } finally {
    for (const [name, value] of hidden) process.env[name] = value
  }
}

function placeOf(text: string, offset: number): { linesBefore: number; column: number } {
  const lines = text.slice(0, Math.min(offset, text.length - 1)).split('\n')
  return { linesBefore: lines.length - 1, column: (lines.at(-1)?.length ?? 0) + 1 }
}

function faultText(error: unknown, text: string, firstLine: number): string {
  if (error instanceof RangeError)
    return 'the document is nested too deeply for the YAML parser, whatever --max-depth allows'
  if (!(error instanceof YamlFault) || error.offset === undefined) return messageOf(error)
  const { linesBefore, column } = placeOf(text, error.offset)
  return syntaxFault('YAML', error.message, firstLine + linesBefore, column, text.split('\n')[linesBefore])
}
