/** One document's events, from saxes, with safe entities and with faults as `XmlFault`s. */
import type * as Saxes from 'saxes'
import { loadPackage } from '../../system/installation.ts'
import { visible } from '../../values/visible.ts'
import { excerpt } from '../wording.ts'
import { Entities, PREDEFINED } from './entities.ts'
import { XmlFault } from './fault.ts'

const MAX_REASON_LENGTH = 200

export type Attributes = Readonly<Record<string, string>>

/** `end` is the offset in the document after the tag. */
export interface XmlEvents {
  open(name: string, attributes: Attributes, end: number): void
  text(text: string): void
  close(end: number): void
}

/** Thrown through saxes, which cannot be told to stop. */
const ROOT_CLOSED = Symbol('root closed')

let saxes: typeof Saxes | undefined

export class XmlParser {
  /** The offset after the root element, once that is closed. Nothing more may then be written. */
  rootEnd: number | undefined
  readonly #parser: Saxes.SaxesParser
  readonly #events: XmlEvents
  readonly #entities = new Entities()
  readonly #openNames: string[] = []
  /** saxes tells of a closing tag before it checks the name, so that event waits for the next. */
  #closedAt = -1

  constructor(events: XmlEvents) {
    saxes ??= loadPackage<typeof Saxes>('saxes')
    const parser = (this.#parser = new saxes.SaxesParser())
    this.#events = events
    const declared = new Proxy({}, { get: (_, name) => this.#entityText(String(name)) })
    parser.ENTITIES = Object.setPrototypeOf({ ...PREDEFINED }, declared)
    const text = (piece: string): void => {
      if (this.#closedAt >= 0) this.#passClose()
      if (this.#openNames.length > 0) events.text(piece)
    }
    parser.on('text', text)
    parser.on('cdata', text)
    parser.on('opentag', ({ name, attributes }) => {
      if (this.#closedAt >= 0) this.#passClose()
      this.#openNames.push(name)
      events.open(name, attributes as Attributes, parser.position)
    })
    parser.on('closetag', () => {
      if (this.#closedAt >= 0) this.#passClose()
      this.#closedAt = parser.position
    })
    parser.on('doctype', (doctype) => this.#entities.declare(doctype))
    parser.on('error', (error) => this.#fail(error.message.replace(/^\d+:\d+: |\.$/g, '')))
  }

  get line(): number {
    return this.#parser.line
  }

  get depth(): number {
    return this.#openNames.length
  }

  /** The characters that entities have added. */
  get expansion(): number {
    return this.#entities.added
  }

  /** What follows the root element is left unread. */
  write(text: string): void {
    try {
      this.#parser.write(text)
      if (this.#closedAt >= 0) this.#passClose()
    } catch (thrown) {
      if (thrown !== ROOT_CLOSED) throw thrown
    }
  }

  /** Throws unless there was nothing but comments and declarations. */
  end(): void {
    this.#parser.close()
  }

  #passClose(): void {
    const end = this.#closedAt
    this.#closedAt = -1
    this.#openNames.pop()
    this.#events.close(end)
    if (this.#openNames.length > 0) return
    this.rootEnd = end
    throw ROOT_CLOSED
  }

  #entityText(name: string): string {
    if (this.#closedAt >= 0) this.#passClose()
    try {
      return this.#entities.textOf(name, this.#parser.position)
    } catch (fault) {
      // After a stray &, saxes has read on to the next semicolon.
      throw new XmlFault(
        `invalid XML: ${(fault as XmlFault).message}`,
        this.line - name.split('\n').length + 1,
      )
    }
  }

  #fail(reason: string): void {
    const { line, column } = this.#parser
    const closing = (): string => excerpt(`</${this.#openNames.at(-1)}>`)
    if (reason === 'unexpected close tag')
      throw new XmlFault(
        `invalid XML at column ${column}: expected ${closing()}, found another closing tag`,
        line,
      )
    if (this.#closedAt >= 0) this.#passClose()
    if (reason.startsWith('document must contain')) return
    if (reason.startsWith('unclosed tag'))
      throw new XmlFault(
        `the XML ends before ${closing()}; it is cut short, or has a & that is not written &amp;`,
        line,
      )
    // Where saxes notices this depends on the reads.
    if (reason.startsWith('text data outside'))
      throw new XmlFault('invalid XML: found text outside the root element', 1)
    throw new XmlFault(
      `invalid XML at column ${column}: ${visible(reason.slice(0, MAX_REASON_LENGTH))}`,
      line,
    )
  }
}
