/** Thrift's compact protocol, in which Parquet describes itself. Whatever is not valid throws a `RangeError`. */

/** What is wanted of a struct, by the numbers of its fields in parquet.thrift. Others are passed over. */
export type Layout = Readonly<Record<number, readonly [name: string, kind: Kind]>>
/** A list has the kind of its items. A function is given the reader, at the start of each struct. */
export type Kind = 'number' | 'text' | 'present' | Layout | ((reader: ThriftReader) => unknown)

export const TYPES = { stop: 0, true: 1, false: 2, byte: 3, i32: 5, i64: 6, double: 7, binary: 8, list: 9 }
export const STRUCT = 12
const SET = 10
const MAP = 11
const DEEPEST = 32

export class ThriftReader {
  at = 0
  readonly #bytes: Buffer

  constructor(bytes: Buffer) {
    this.#bytes = bytes
  }

  /** Booleans count as numbers. */
  struct<Result>(layout: Layout, depth = 0): Result {
    const result: Record<string, unknown> = {}
    for (let id = 0, head; (head = this.#byte()) !== TYPES.stop;) {
      id = head >> 4 ? id + (head >> 4) : this.#signed()
      const type = head & 15
      const field = layout[id]
      const value = type <= TYPES.false ? Number(type === TYPES.true) : this.#value(type, field?.[1], depth)
      if (field?.[1] === 'number' && typeof value !== 'number') throw new RangeError()
      if (field) result[field[0]] = field[1] === 'present' || value
    }
    return result as Result
  }

  #value(type: number, kind: Kind | undefined, depth: number): unknown {
    if (depth > DEEPEST) throw new RangeError()
    if (type === TYPES.list || type === SET) {
      const head = this.#byte()
      const items: unknown[] = []
      for (let left = head >> 4 === 15 ? this.#unsigned() : head >> 4; left > 0; left--) {
        const item = this.#value(head & 15, kind, depth + 1)
        if (kind !== undefined && kind !== 'present' && typeof item === 'object') items.push(item)
      }
      return items
    }
    if (type === STRUCT)
      return typeof kind === 'function'
        ? kind(this)
        : this.struct(typeof kind === 'object' ? kind : {}, depth + 1)
    if (type <= TYPES.byte) return this.#byte()
    if (type <= TYPES.i64) return this.#signed()
    if (type === MAP) {
      const size = this.#unsigned()
      const types = size > 0 ? this.#byte() : 0
      for (let index = 0; index < 2 * size; index++)
        this.#value(index % 2 ? types & 15 : types >> 4, undefined, depth + 1)
      return undefined
    }
    if (type > TYPES.binary) throw new RangeError()
    const length = type === TYPES.double ? 8 : this.#unsigned()
    if ((this.at += length) > this.#bytes.length) throw new RangeError()
    return kind === 'text' ? this.#bytes.toString('utf8', this.at - length, this.at) : undefined
  }

  #byte(): number {
    if (this.at >= this.#bytes.length) throw new RangeError()
    return this.#bytes[this.at++]
  }

  #unsigned(): number {
    let value = 0
    for (let factor = 1, byte = 0x80; byte >= 0x80; factor *= 128) {
      if (factor > 2 ** 63) throw new RangeError()
      value += ((byte = this.#byte()) & 0x7f) * factor
    }
    return value
  }

  #signed(): number {
    const zigzag = this.#unsigned()
    return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2
  }
}
