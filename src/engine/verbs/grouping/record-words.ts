/** Flat records as words (key-words.ts), which the garbage collector never visits. Their keys are kept once, as a shape. */
import { objectMaker } from '../../formats/columns/object-maker.ts'
import { RawText } from '../../system/bytes.ts'
import { isPlainObject } from '../../values/kinds.ts'
import { layoutOf, setField, type Fields } from '../../values/layout.ts'
import { hasKeys } from '../fields/shapes.ts'
import { KeyReader } from './key-words.ts'
import { KeyWriter } from './key-writer.ts'
import { WIDE_TEXT } from './word-kinds.ts'

export const NO_SHAPE = -1
const MOST_SHAPES = 32
const MOST_KEYS = 200
const HIGH_BITS = 0x80808080 | 0

export class RecordWriter extends KeyWriter {
  readonly shapes: string[][] = []

  /** Gives the index of its shape, or `NO_SHAPE` and writes nothing if the words would not give it back. */
  record(record: unknown): number {
    if (!isPlainObject(record) || layoutOf(record)) return NO_SHAPE
    const start = this.at
    let isExact = true
    for (const key in record) {
      const value = record[key]
      if (value instanceof RawText) this.rawText(value)
      else isExact &&= isScalar(value) && this.write(value)
    }
    const shape = isExact ? this.#shapeOf(record) : NO_SHAPE
    if (shape === NO_SHAPE) this.at = start
    return shape
  }

  rawText({ bytes, start, end }: RawText): void {
    const head = this.at
    this.text(bytes.view, start, end, false)
    const { words, at } = this
    let bits = 0
    for (let word = head + 1; word < at; word++) bits |= words[word]
    if (bits & HIGH_BITS) words[head] |= WIDE_TEXT
  }

  #shapeOf(record: Fields): number {
    const { shapes } = this
    for (let shape = 0; shape < shapes.length; shape++) if (hasKeys(record, shapes[shape])) return shape
    if (shapes.length === MOST_SHAPES) return NO_SHAPE
    const keys = Object.keys(record)
    return keys.length > MOST_KEYS ? NO_SHAPE : this.shapes.push(keys) - 1
  }
}

export class RecordReader extends KeyReader {
  readonly #makers: ((values: readonly unknown[]) => Fields)[]

  constructor(words: Int32Array, shapes: readonly (readonly string[])[]) {
    super(words)
    this.#makers = shapes.map(objectMaker)
  }

  record(shape: number, start: number, end: number): Fields {
    return this.#makers[shape](this.values(start, end))
  }
}

export function isScalar(value: unknown): boolean {
  return (
    value === null || typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
  )
}

/** Puts a string in the place of each `RawText` in a value that has just been read. */
export function withStrings(value: unknown): unknown {
  if (value instanceof RawText) return value.toString()
  if (typeof value !== 'object' || value === null) return value
  for (const [key, inner] of Object.entries(value))
    if (inner instanceof RawText) setField(value as Fields, key, inner.toString())
    else withStrings(inner)
  return value
}
