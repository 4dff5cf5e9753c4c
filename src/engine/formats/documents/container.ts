/** Builds the arrays and objects of a document, with the layouts that let a writer give their text back. */
import { type Fields, type LiteralKind, ObjectBuilder, setLayout } from '../../values/layout.ts'
import { addLiterals, type Literal } from './literals.ts'

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/

/** A value that was read, with its text if writing the value would not give that back. */
export interface Read {
  readonly value: unknown
  readonly text?: string
}

export function readNumber(number: number | bigint, text: string): Read {
  const value = typeof number === 'bigint' && Number.isSafeInteger(Number(number)) ? Number(number) : number
  return String(value) === text ? { value } : { value: text === '-0' ? -0 : value, text }
}

/** Layouts take only what every writer can use. */
function spellingIn({ value, text }: Read): string | undefined {
  return text !== undefined && typeof value === 'number' && JSON_NUMBER.test(text) ? text : undefined
}

export class FieldsBuilder {
  readonly #builder = new ObjectBuilder()
  readonly #kind: LiteralKind
  #literals: Map<string, Literal> | undefined

  constructor(kind: LiteralKind) {
    this.#kind = kind
  }

  has(key: string): boolean {
    return this.#builder.has(key)
  }

  set(key: string, read: Read): void {
    this.#builder.set(key, read.value, spellingIn(read))
    if (read.text !== undefined)
      this.addLiteral({ kind: this.#kind, key, value: read.value, text: read.text })
    else this.#literals?.delete(`${this.#kind} ${key}`)
  }

  addLiteral(literal: Literal): void {
    ;(this.#literals ??= new Map()).set(`${literal.kind} ${literal.key}`, literal)
  }

  finish(): Fields {
    const fields = this.#builder.finish()
    if (this.#literals) addLiterals(fields, [...this.#literals.values()])
    return fields
  }
}

export class ItemsBuilder {
  readonly #items: unknown[] = []
  readonly #kind: LiteralKind
  #spellings: Map<number, string> | undefined
  #literals: Literal[] | undefined

  constructor(kind: LiteralKind) {
    this.#kind = kind
  }

  add(read: Read): void {
    const key = this.#items.push(read.value) - 1
    const spelling = spellingIn(read)
    if (spelling) (this.#spellings ??= new Map()).set(key, spelling)
    if (read.text !== undefined)
      (this.#literals ??= []).push({ kind: this.#kind, key, value: read.value, text: read.text })
  }

  finish(): unknown[] {
    // An array that grew by pushing has room for 17 items, however few it holds.
    const items = this.#items.length < 17 ? this.#items.slice() : this.#items
    if (this.#spellings) setLayout(items, { spellings: this.#spellings })
    if (this.#literals) addLiterals(items, this.#literals)
    return items
  }
}
