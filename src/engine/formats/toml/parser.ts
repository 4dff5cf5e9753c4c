/** Parses TOML 1.1 into values, with the order of keys and the text of numbers and dates, and the places of all. */
import { FieldsBuilder, ItemsBuilder, type Read } from '../documents/container.ts'
import { SyntaxFault, watchHeap } from '../documents/syntax.ts'
import { excerpt, tooDeep } from '../wording.ts'
import { DOTTED_MARK, INLINE_MARK, type Section, Table, type TomlValue } from './nodes.ts'
import { quotesAt, readBare, readString } from './scalars.ts'

const BARE_KEY = /[\w-]*/y
const BARE_VALUE = /(?:\d{4}-\d\d-\d\d (?=\d))?[\w+:.-]*/y

export interface TomlDocument {
  readonly value: unknown
  readonly root: Table
  readonly sections: readonly Section[]
  readonly hasComments: boolean
}

/** `text` has lines that end in LF. Throws a `SyntaxFault`. */
export function parseToml(text: string, maxDepth: number, keepsNodes = false): TomlDocument {
  return new Parser(text, maxDepth, keepsNodes).document()
}

class Parser {
  readonly #text: string
  readonly #maxDepth: number
  readonly #keepsNodes: boolean
  #at = 0
  #values = 0
  #hasComments = false

  constructor(text: string, maxDepth: number, keepsNodes: boolean) {
    this.#text = text
    this.#maxDepth = maxDepth
    this.#keepsNodes = keepsNodes
  }

  document(): TomlDocument {
    const sections: Section[] = [{ start: 0, end: 0, keys: [], pairs: [], index: 0 }]
    const root = new Table(sections[0])
    let current = { table: root, depth: 1 }
    for (this.#skipLines(); this.#at < this.#text.length; this.#skipLines()) {
      if (this.#text[this.#at] === '[') current = this.#heading(root, sections)
      else this.#pair(current.table, current.depth)
      this.#skipComment()
      this.#expect('\n', 'the end of the line')
    }
    return { value: this.#fieldsOf(root, 1), root, sections, hasComments: this.#hasComments }
  }

  #heading(root: Table, sections: Section[]): { table: Table; depth: number } {
    const start = this.#at
    const isItem = this.#text.startsWith('[[', start)
    this.#at += isItem ? 2 : 1
    const { keys } = this.#keys()
    this.#expect(isItem ? ']]' : ']')
    const section = { start, end: this.#at, keys, pairs: [], index: sections.length }
    sections.push(section)
    let [table, depth] = [root, 1]
    keys.forEach((key, index) => {
      const isLast = index === keys.length - 1
      const member = table.members.get(key) ?? (isLast && isItem ? [] : new Table())
      const isOpen = Array.isArray(member)
        ? !isLast || isItem
        : member instanceof Table && !(isLast && (isItem || member.section))
      if (!isOpen) this.#failOnRepeat(keys.slice(0, index + 1), start)
      table.members.set(key, member)
      if (isLast && Array.isArray(member)) member.push(new Table())
      table = Array.isArray(member) ? member.at(-1)! : (member as Table)
      depth += Array.isArray(member) ? 2 : 1
    })
    table.section = section
    this.#count(depth)
    return { table, depth }
  }

  /** Adds the pair to `home`, which is `depth` tables and arrays deep. */
  #pair(home: Table, depth: number): void {
    const start = this.#at
    const { keys, end: keysEnd } = this.#keys()
    const section = home.section!
    let table = home
    for (let index = 0; index < keys.length - 1; index++) {
      const member = table.members.get(keys[index]) ?? new Table()
      if (!(member instanceof Table) || (member.section ?? section) !== section)
        this.#failOnRepeat(keys.slice(0, index + 1), start)
      table.members.set(keys[index], member)
      table = member
      table.section = section
      table.isDotted = true
    }
    const key = keys.at(-1)!
    if (table.members.has(key)) this.#failOnRepeat(keys, start)
    this.#expect('=')
    this.#skipSpace()
    const pair = {
      start,
      keys,
      keysEnd,
      node: this.#value(depth + keys.length - 1),
      index: section.pairs.length,
    }
    table.members.set(key, pair)
    if (this.#keepsNodes) section.pairs.push(pair)
  }

  #keys(): { keys: string[]; end: number } {
    let keys: string[] | undefined
    for (;;) {
      this.#skipSpace()
      const isQuoted = this.#isAtQuote()
      if (isQuoted && quotesAt(this.#text, this.#at).length > 1) this.#fail('a key cannot have triple quotes')
      const key = isQuoted ? this.#string() : this.#take(BARE_KEY)
      if (!isQuoted && key === '') this.#fail('expected a key')
      if (keys) keys.push(key)
      else keys = [key]
      const end = this.#at
      this.#skipSpace()
      if (this.#text[this.#at] !== '.') return { keys, end }
      this.#at++
    }
  }

  #value(depth: number): TomlValue {
    const start = this.#at
    const first = this.#text[start]
    this.#count(first === '[' || first === '{' ? depth + 1 : depth)
    if (first === '[') return this.#array(depth + 1)
    if (first === '{') return this.#inlineTable(depth + 1)
    const { value, text }: Read = this.#isAtQuote()
      ? { value: this.#string() }
      : readBare(this.#take(BARE_VALUE), start)
    return { start, end: this.#at, value, text }
  }

  #array(depth: number): TomlValue {
    const start = this.#at
    const builder = new ItemsBuilder('toml')
    const items: TomlValue[] | undefined = this.#keepsNodes ? [] : undefined
    this.#commaList(']', () => {
      const item = this.#value(depth)
      builder.add(item)
      items?.push(item)
    })
    return { start, end: this.#at, value: builder.finish(), items }
  }

  #inlineTable(depth: number): TomlValue {
    const start = this.#at
    const table = new Table({ start, end: start, keys: [], pairs: [], index: 0 })
    this.#commaList('}', () => this.#pair(table, depth))
    const value = this.#fieldsOf(table, depth)
    return { start, end: this.#at, value, text: INLINE_MARK, table: this.#keepsNodes ? table : undefined }
  }

  #commaList(closer: string, readOne: () => void): void {
    this.#at++
    for (this.#skipLines(); this.#text[this.#at] !== closer; this.#skipLines()) {
      readOne()
      this.#skipLines()
      if (this.#text[this.#at] !== closer) this.#expect(',', `"," or "${closer}"`)
    }
    this.#at++
  }

  #fieldsOf(table: Table, depth: number): object {
    const fields = new FieldsBuilder('toml')
    this.#count(depth)
    for (const [key, member] of table.members) {
      if (Array.isArray(member))
        fields.set(key, { value: member.map((item) => this.#fieldsOf(item, depth + 2)) })
      else if (!(member instanceof Table)) fields.set(key, member.node)
      else
        fields.set(key, {
          value: this.#fieldsOf(member, depth + 1),
          text: member.isDotted ? DOTTED_MARK : undefined,
        })
    }
    return fields.finish()
  }

  #count(depth: number): void {
    if (depth > this.#maxDepth) throw new Error(tooDeep(this.#maxDepth))
    watchHeap(++this.#values)
  }

  #isAtQuote(): boolean {
    return this.#text[this.#at] === '"' || this.#text[this.#at] === "'"
  }

  #string(): string {
    const { value, end } = readString(this.#text, this.#at)
    this.#at = end
    return value
  }

  #take(pattern: RegExp): string {
    const start = (pattern.lastIndex = this.#at)
    pattern.test(this.#text)
    this.#at = pattern.lastIndex
    return this.#text.slice(start, this.#at)
  }

  #expect(mark: string, name = `"${mark}"`): void {
    if (!this.#text.startsWith(mark, this.#at)) this.#fail(`expected ${name}`)
    this.#at += mark.length
  }

  #skipSpace(): void {
    while (this.#text[this.#at] === ' ' || this.#text[this.#at] === '\t') this.#at++
  }

  #skipComment(): void {
    this.#skipSpace()
    if (this.#text[this.#at] !== '#') return
    this.#hasComments = true
    this.#at = this.#text.indexOf('\n', this.#at)
  }

  #skipLines(): void {
    for (this.#skipComment(); this.#text[this.#at] === '\n'; this.#skipComment()) this.#at++
  }

  #failOnRepeat(keys: readonly string[], offset: number): never {
    throw new SyntaxFault(`${excerpt(keys.join('.'))} is already defined`, offset)
  }

  #fail(message: string): never {
    throw new SyntaxFault(message, this.#at)
  }
}
