import { type Fields, isIndexKey, setField, setLayout } from './layout.ts'

/** The number that valid text stands for: a `BigInt` for digits that a double cannot hold. */
export function exactNumber(text: string): number | bigint {
  const number = Number(text)
  return text.length > 15 && !Number.isSafeInteger(number) && /^-?\d+$/.test(text) ? BigInt(text) : number
}

interface Open {
  readonly value: unknown[] | Fields
  readonly outer: Open | undefined
  key: string
  order: string[] | undefined
  spellings: Map<string | number, string> | undefined
}

/** Puts a value together from its parts, at any depth, with the layouts that keep it exact. */
export class Assembler {
  /** The outermost value, once it is complete. */
  result: unknown
  /** Whether a key has come twice in one object. The last value wins, as in `JSON.parse`. */
  sawRepeatedKey = false
  readonly #lossy: boolean
  #open: Open | undefined

  constructor(lossy = false) {
    this.#lossy = lossy
  }

  get complete(): boolean {
    return this.#open === undefined
  }

  open(value: unknown[] | Fields): void {
    this.#open = { value, outer: this.#open, key: '', order: undefined, spellings: undefined }
  }

  key(key: string): void {
    this.#open!.key = key
  }

  close(): void {
    const { value, outer, order, spellings } = this.#open!
    if (order || spellings) setLayout(value, { order, spellings })
    this.#open = outer
    this.add(value)
  }

  addNumber(text: string): void {
    if (this.#lossy) return this.add(Number(text))
    const number = exactNumber(text)
    this.add(number, typeof number === 'bigint' || String(number) === text ? undefined : text)
  }

  add(value: unknown, spelling?: string): void {
    const open = this.#open
    if (!open) {
      this.result = value
    } else if (Array.isArray(open.value)) {
      if (spelling !== undefined) (open.spellings ??= new Map()).set(open.value.length, spelling)
      open.value.push(value)
    } else {
      this.#noteKey(open)
      if (spelling !== undefined) (open.spellings ??= new Map()).set(open.key, spelling)
      setField(open.value, open.key, value)
    }
  }

  #noteKey(open: Open): void {
    if (Object.hasOwn(open.value, open.key)) {
      this.sawRepeatedKey = true
      open.spellings?.delete(open.key)
      return
    }
    if (!open.order && !this.#lossy && isIndexKey(open.key)) open.order = Object.keys(open.value)
    open.order?.push(open.key)
  }
}
