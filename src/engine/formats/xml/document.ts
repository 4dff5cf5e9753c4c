/** Reads one document: as a record, or as the matches of a path. It keeps what is held within the limits. */
import type { ReaderSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import type { Step } from '../../model/path.ts'
import { textLimitOf } from '../lines/text-limit.ts'
import { tooDeep, tooLarge } from '../wording.ts'
import { ElementBuilder } from './builder.ts'
import { XmlFault } from './fault.ts'
import { type Attributes, type XmlEvents, XmlParser } from './parser.ts'
import { PathStream } from './path-stream.ts'
import type { Route } from './route.ts'

const PATH_ADVICE = "read its elements with a path as the first stage, as in '.feed.entry[]'"

export class XmlDocument implements XmlEvents {
  readonly firstLine: number
  hasRoot = false
  readonly #setup: ReaderSetup
  readonly #maxRecord: number
  readonly #maxDepth: number
  readonly #parser = new XmlParser(this)
  readonly #builder: ElementBuilder
  readonly #stream: PathStream | undefined
  #rootName = ''
  #root: unknown
  #text = ''
  #written = 0
  /** Where the text begins that is still in memory, in some form: its offset, the expansion by then, and its line. */
  #heldFrom = 0
  #expansionBefore = 0
  #heldLine = 1

  constructor(setup: ReaderSetup, route: Route | undefined, firstLine: number) {
    this.firstLine = firstLine
    this.#setup = setup
    this.#maxRecord = textLimitOf(setup.options)
    this.#maxDepth = limitsOf(setup.options).maxDepth
    this.#builder = new ElementBuilder(setup.options)
    this.#stream = route && new PathStream(route, this.#builder, (...match) => this.#giveMatch(...match))
  }

  /** The characters whose values are in memory. */
  get held(): number {
    return this.#written - this.#heldFrom + this.#parser.expansion - this.#expansionBefore
  }

  get line(): number {
    return this.firstLine + this.#parser.line - 1
  }

  /** Gives how much of `text` belonged to the document, if that has ended. Throws an `XmlFault`. */
  write(text: string): number | undefined {
    const before = this.#written
    for (let from = 0; from < text.length && !this.#setup.sink.stopped;) {
      // Never beyond the limit, so that the verdict does not depend on the reads.
      const piece = text.slice(from, from + this.#heldFrom + this.#maxRecord + 1 - this.#written)
      from += piece.length
      this.#written += piece.length
      if (this.#setup.keepsText && !this.#setup.path) this.#text += piece
      this.#parser.write(piece)
      const { rootEnd } = this.#parser
      if (rootEnd !== undefined) {
        this.#finish(rootEnd)
        return rootEnd - before
      }
      if (this.held > this.#maxRecord) throw new XmlFault(this.#tooLarge(), this.#heldLine)
    }
    return undefined
  }

  end(): void {
    this.#parser.end()
  }

  open(name: string, attributes: Attributes, end: number): void {
    if (this.#parser.depth > this.#maxDepth) throw new XmlFault(tooDeep(this.#maxDepth), this.#parser.line)
    if (!this.hasRoot) [this.hasRoot, this.#rootName] = [true, name]
    if (!this.#stream) return this.#builder.open(name, attributes)
    if (!this.#stream.isHolding) this.#releaseUpTo(end)
    this.#stream.open(name, attributes, this.#parser.line)
  }

  text(text: string): void {
    ;(this.#stream ?? this.#builder).text(text)
  }

  close(end: number): void {
    if (!this.#stream) return void (this.#root = this.#builder.close())
    this.#stream.close()
    if (!this.#stream.isHolding) this.#releaseUpTo(end)
  }

  #releaseUpTo(offset: number): void {
    this.#heldFrom = offset
    this.#expansionBefore = this.#parser.expansion
    this.#heldLine = this.#parser.line
  }

  #tooLarge(): string {
    if (this.#stream) return tooLarge('element', this.#maxRecord)
    return `${tooLarge('document', this.#maxRecord)}, or ${PATH_ADVICE}`
  }

  #finish(rootEnd: number): void {
    const { sink, path, keepsText } = this.#setup
    if (this.#stream) return this.#stream.end()
    const record = this.#builder.holderOf(this.#rootName, [this.#root])
    if (path) path.match(record, (match, steps) => this.#giveMatch(match, 1, [...steps]))
    else sink.record(record, this.firstLine, keepsText ? this.#text.slice(0, rootEnd) : undefined)
  }

  #giveMatch(match: unknown, line: number, steps: readonly Step[]): boolean {
    const { sink, keepsPaths } = this.#setup
    if (!sink.stopped)
      sink.record(match, this.firstLine + line - 1, undefined, keepsPaths ? steps : undefined)
    return !sink.stopped
  }
}
