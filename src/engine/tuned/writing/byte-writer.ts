/**
 * Writes values straight into the output's bytes, with generated code for each shape of object that it meets.
 * Each function takes a position and gives the next, or 0 for a value that it leaves to the plain writer: one
 * that is unusual in any way, or that does not fit below the limit.
 */
import type { DelimitedStyle } from '../../model/handover.ts'
import {
  BACKSLASH,
  CLOSE_BRACKET,
  COMMA,
  CR,
  DELETE,
  LF,
  OPEN_BRACKET,
  QUOTE,
  SPACE,
} from '../../system/ascii.ts'
import { layoutOf, type Fields } from '../../values/layout.ts'
import { charCodeAt, writeNumber, writeUtf8 } from '../../values/scalar-bytes.ts'
import { PADDING } from '../abi.ts'
import { generate, literal } from '../generate.ts'
import type { Bytes } from '../kernel.ts'

const MOST_SHAPES = 32
const MOST_KEYS = 200
const DEEPEST = 16
/** Node's own code copies a string of this length sooner than a loop does. */
const LONG_STRING = 96
/** The longest that a character gets, as `\u0001`. */
const MOST_GROWTH = 6

type WriteObject = (at: number, object: Fields, depth: number) => number

interface Shape {
  readonly keys: readonly string[]
  readonly write: WriteObject
}

/** Finds the generated writer for an object's keys. */
class ShapeWriters {
  readonly #shapes: Shape[] = []
  readonly #generate: (keys: readonly string[]) => WriteObject

  constructor(generateFor: (keys: readonly string[]) => WriteObject) {
    this.#generate = generateFor
  }

  write(at: number, object: Fields, depth: number): number {
    if (Object.getPrototypeOf(object) !== Object.prototype || layoutOf(object)) return 0
    for (const shape of this.#shapes) if (hasKeys(object, shape.keys)) return shape.write(at, object, depth)
    if (this.#shapes.length === MOST_SHAPES) return 0
    const keys = Object.keys(object)
    const write = keys.length > 0 && keys.length <= MOST_KEYS ? this.#generate(keys) : (): number => 0
    this.#shapes.push({ keys, write })
    return write(at, object, depth)
  }
}

function isOrdinaryArray(value: unknown): value is unknown[] {
  return (
    Array.isArray(value) &&
    !layoutOf(value) &&
    Object.getPrototypeOf(value) === Array.prototype &&
    !('toJSON' in value)
  )
}

function hasKeys(object: Fields, keys: readonly string[]): boolean {
  let count = 0
  for (const key in object) if (keys[count++] !== key) return false
  return count === keys.length
}

export class ByteWriter {
  /** No value begins at or beyond this. */
  limit = 0
  readonly #bytes: Bytes
  readonly #view: DataView
  readonly #objects = new ShapeWriters((keys) => this.#generateJson(keys))

  constructor(bytes: Bytes) {
    this.#bytes = bytes
    this.#view = new DataView(bytes.buffer)
  }

  json(at: number, value: unknown, depth: number): number {
    if (at >= this.limit) return 0
    if (typeof value === 'number') return Number.isFinite(value) ? writeNumber(this.#bytes, at, value) : 0
    if (typeof value === 'string') return this.#jsonString(at, value)
    if (typeof value === 'boolean' || value === null) return writeUtf8(this.#bytes, at, String(value))
    if (typeof value !== 'object' || depth > DEEPEST) return 0
    return Array.isArray(value)
      ? this.#jsonArray(at, value, depth + 1)
      : this.#objects.write(at, value as Fields, depth + 1)
  }

  raw(at: number, text: string): number {
    return at + text.length * MOST_GROWTH < this.limit ? writeUtf8(this.#bytes, at, text) : 0
  }

  /** A function that writes a flat object or array as a row, without its line end. */
  rowsFor(style: DelimitedStyle): (at: number, value: unknown) => number {
    if (style.width !== undefined) return this.#generateItems(style.width, style.delimiter)
    const rows = new ShapeWriters((keys) => this.#generateRow(keys, style))
    return (at, value) =>
      typeof value === 'object' && value !== null ? rows.write(at, value as Fields, 0) : 0
  }

  cell(start: number, value: unknown, delimiter: number): number {
    if (value === null || value === undefined) return start < this.limit ? start : 0
    if (typeof value !== 'string') return typeof value === 'object' ? 0 : this.json(start, value, 0)
    const { length } = value
    if (start + length * MOST_GROWTH >= this.limit) return 0
    const bytes = this.#bytes
    let isWide = false
    for (let index = 0; index < length; index++) {
      const code = charCodeAt.call(value, index)
      if (code === delimiter || code === QUOTE || code === LF || code === CR) {
        return writeUtf8(bytes, start, `"${value.replaceAll('"', '""')}"`)
      }
      isWide ||= code > DELETE
      bytes[start + index] = code
    }
    return isWide ? writeUtf8(bytes, start, value) : start + length
  }

  #jsonString(start: number, text: string): number {
    const { length } = text
    if (start + length * MOST_GROWTH >= this.limit) return 0
    const bytes = this.#bytes
    if (length >= LONG_STRING) return start + bytes.write(JSON.stringify(text), start)
    let at = start
    bytes[at++] = QUOTE
    for (let index = 0; index < length; index++) {
      const code = charCodeAt.call(text, index)
      if (code < SPACE || code === QUOTE || code === BACKSLASH || code > DELETE) {
        return writeUtf8(bytes, start, JSON.stringify(text))
      }
      bytes[at++] = code
    }
    bytes[at] = QUOTE
    return at + 1
  }

  #jsonArray(at: number, items: unknown[], depth: number): number {
    if (!isOrdinaryArray(items)) return 0
    this.#bytes[at++] = OPEN_BRACKET
    for (let index = 0; index < items.length; index++) {
      if (index > 0) this.#bytes[at++] = COMMA
      at = this.json(at, items[index], depth)
      if (at === 0) return 0
    }
    this.#bytes[at] = CLOSE_BRACKET
    return at + 1
  }

  #generateJson(keys: readonly string[]): WriteObject {
    const members = keys.map((key) => {
      // Every member is written after a comma, and the first comma then becomes the brace.
      const name = storesOf(`,${JSON.stringify(key)}:`)
      return `if ((value = object[${literal(key)}]) !== undefined) {
        ${name} if ((at = writer.json(at, value, depth)) === 0) return 0 }`
    })
    return this.#generate(`const start = at; let value; ${members.join('\n')}
      if (at === start) at++
      view.setUint8(start, ${'{'.charCodeAt(0)}); ${storesOf('}')}`)
  }

  #generateRow(keys: readonly string[], { columns, delimiter }: DelimitedStyle): WriteObject {
    if (!keys.every((key) => columns.includes(key))) return () => 0
    const cells = columns.map((column) =>
      keys.includes(column)
        ? `if ((at = writer.cell(at, object[${literal(column)}], ${delimiter.charCodeAt(0)})) === 0) return 0;`
        : '',
    )
    return this.#generate(
      `const start = at; ${cells.join(storesOf(delimiter))} if (at === start) { ${storesOf('""')} }`,
    )
  }

  #generateItems(width: number, delimiter: string): (at: number, value: unknown) => number {
    const cells = Array.from(
      { length: width },
      (_, index) =>
        `if ((at = writer.cell(at, object[${index}], ${delimiter.charCodeAt(0)})) === 0) return 0;`,
    )
    const write = this.#generate(
      `const start = at; ${cells.join(storesOf(delimiter))} if (at === start) return 0;`,
    )
    return (at, value) =>
      isOrdinaryArray(value) && value.length === width ? write(at, value as never, 0) : 0
  }

  #generate(body: string): WriteObject {
    return generate({ writer: this, view: this.#view }, `(at, object, depth) => { ${body} return at }`)
  }
}

/** Code that writes `text` four bytes at a time. What it writes too many is overwritten by what follows. */
function storesOf(text: string): string {
  const length = Buffer.byteLength(text)
  const padded = Buffer.from(`${text}   `)
  let code = `if (at + ${length} > writer.limit + ${PADDING / 2}) return 0;`
  for (let at = 0; at < length; at += 4) code += `view.setInt32(at + ${at}, ${padded.readInt32LE(at)}, true);`
  return `${code} at += ${length};`
}
