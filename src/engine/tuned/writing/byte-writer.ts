/**
 * Writes values into a draft of the output, with generated code for each shape of object that it meets.
 * Each function takes a position and gives the next, or 0 for a value that it leaves to the plain writer: one
 * that is unusual in any way, or that does not fit below the draft's limit.
 */
import type { DelimitedStyle } from '../../model/handover.ts'
import { CLOSE_BRACKET, COMMA, OPEN_BRACE, OPEN_BRACKET } from '../../system/ascii.ts'
import { RawText } from '../../system/bytes.ts'
import { generate, literal } from '../../system/generate.ts'
import { layoutOf, type Fields } from '../../values/layout.ts'
import { CELL_HOLE, JSON_HOLE, PADDING, RAW_HOLE } from '../abi.ts'
import type { Bytes } from '../kernel.ts'
import type { Draft } from './draft.ts'

const MOST_SHAPES = 32
const MOST_KEYS = 200
const DEEPEST = 16

// The last four letters of each, as one store writes them.
const [TRUE, ALSE, NULL] = ['true', 'alse', 'null'].map((word) => Buffer.from(word).readInt32LE())
const LETTER_F = 0x66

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
    // After a property has been looked up, V8 knows the prototype without asking.
    (value as { toJSON?: unknown }).toJSON === undefined &&
    Object.getPrototypeOf(value) === Array.prototype &&
    !layoutOf(value)
  )
}

function hasKeys(object: Fields, keys: readonly string[]): boolean {
  let count = 0
  for (const key in object) if (keys[count++] !== key) return false
  return count === keys.length
}

export class ByteWriter {
  readonly draft: Draft
  readonly #view: DataView
  readonly #objects = new ShapeWriters((keys) => this.#generateJson(keys))

  constructor(bytes: Bytes, draft: Draft) {
    this.draft = draft
    this.#view = new DataView(bytes.buffer)
  }

  json(at: number, value: unknown, depth: number): number {
    if (typeof value === 'string') return this.draft.string(at, value, JSON_HOLE)
    if (typeof value === 'number') return this.draft.number(at, value)
    return value instanceof RawText
      ? this.draft.rawText(at, value, JSON_HOLE)
      : this.#otherJson(at, value, depth)
  }

  /** A function that writes a flat object or array as a row, without its line end. */
  rowsFor(style: DelimitedStyle): (at: number, value: unknown) => number {
    if (style.width !== undefined) return this.#generateItems(style.width, style.delimiter)
    const rows = new ShapeWriters((keys) => this.#generateRow(keys, style))
    return (at, value) =>
      typeof value === 'object' && value !== null ? rows.write(at, value as Fields, 0) : 0
  }

  /** A function that writes the values of a template literal between its literals, as bare text. */
  linesFor(literals: readonly string[]): (at: number, values: unknown[]) => number {
    const pieces = literals.map((text, index) =>
      index === 0
        ? storesOf(text)
        : `if ((at = writer.piece(at, object[${index - 1}])) === 0) return 0; ${storesOf(text)}`,
    )
    return this.#generate(pieces.join('\n')) as never
  }

  piece(at: number, value: unknown): number {
    if (typeof value === 'string') return this.draft.string(at, value, RAW_HOLE)
    if (typeof value === 'number') return this.draft.number(at, value)
    if (value instanceof RawText) return this.draft.rawText(at, value, RAW_HOLE)
    return value === undefined ? this.draft.string(at, 'undefined', RAW_HOLE) : this.#word(at, value)
  }

  cell(at: number, value: unknown): number {
    if (typeof value === 'string') return value === '' ? at : this.draft.string(at, value, CELL_HOLE)
    if (typeof value === 'number') return this.draft.number(at, value)
    if (value instanceof RawText) return this.draft.rawText(at, value, CELL_HOLE)
    if (value === null || value === undefined) return at
    return this.#word(at, value)
  }

  #otherJson(at: number, value: unknown, depth: number): number {
    if (typeof value !== 'object' || value === null) return this.#word(at, value)
    if (at >= this.draft.limit || depth > DEEPEST) return 0
    return Array.isArray(value)
      ? this.#jsonArray(at, value, depth + 1)
      : this.#objects.write(at, value as Fields, depth + 1)
  }

  /** True, false or null. */
  #word(at: number, value: unknown): number {
    if (at >= this.draft.limit) return 0
    if (value === false) this.#view.setUint8(at++, LETTER_F)
    else if (value !== true && value !== null) return 0
    this.#view.setInt32(at, value === null ? NULL : value ? TRUE : ALSE, true)
    return at + 4
  }

  #jsonArray(at: number, items: unknown[], depth: number): number {
    if (!isOrdinaryArray(items)) return 0
    this.#view.setUint8(at++, OPEN_BRACKET)
    for (let index = 0; index < items.length; index++) {
      if (index > 0) this.#view.setUint8(at++, COMMA)
      at = this.json(at, items[index], depth)
      if (at === 0) return 0
    }
    this.#view.setUint8(at, CLOSE_BRACKET)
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
      view.setUint8(start, ${OPEN_BRACE}); ${storesOf('}')}`)
  }

  #generateRow(keys: readonly string[], { columns, delimiter }: DelimitedStyle): WriteObject {
    if (!keys.every((key) => columns.includes(key))) return () => 0
    const cells = columns.map((column) =>
      keys.includes(column) ? `if ((at = writer.cell(at, object[${literal(column)}])) === 0) return 0;` : '',
    )
    return this.#generate(
      `const start = at; ${cells.join(storesOf(delimiter))} if (at === start) { ${storesOf('""')} }`,
    )
  }

  #generateItems(width: number, delimiter: string): (at: number, value: unknown) => number {
    const cells = Array.from(
      { length: width },
      (_, index) => `if ((at = writer.cell(at, object[${index}])) === 0) return 0;`,
    )
    const write = this.#generate(
      `const start = at; ${cells.join(storesOf(delimiter))} if (at === start) return 0;`,
    )
    return (at, value) =>
      isOrdinaryArray(value) && value.length === width ? write(at, value as never, 0) : 0
  }

  #generate(body: string): WriteObject {
    return generate(
      { writer: this, draft: this.draft, view: this.#view },
      `(at, object, depth) => { ${body} return at }`,
    )
  }
}

/** Code that writes `text` four bytes at a time. What it writes too many is overwritten by what follows. */
function storesOf(text: string): string {
  const length = Buffer.byteLength(text)
  const padded = Buffer.from(`${text}   `)
  let code = `if (at + ${length} > draft.limit + ${PADDING / 2}) return 0;`
  for (let at = 0; at < length; at += 4) code += `view.setInt32(at + ${at}, ${padded.readInt32LE(at)}, true);`
  return `${code} at += ${length};`
}
