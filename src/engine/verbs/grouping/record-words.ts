/** Flat records as words (key-words.ts), which the garbage collector never visits. Their keys are kept once, as a shape. */
import { objectMaker } from '../../formats/columns/object-maker.ts'
import { isPlainObject } from '../../values/kinds.ts'
import { layoutOf, type Fields } from '../../values/layout.ts'
import { hasKeys } from '../fields/shapes.ts'
import { KeyReader } from './key-words.ts'
import { KeyWriter } from './key-writer.ts'

export const NO_SHAPE = -1
const MOST_SHAPES = 32
const MOST_KEYS = 200

export class RecordWriter extends KeyWriter {
  readonly shapes: string[][] = []

  /** Gives the index of its shape, or `NO_SHAPE` and writes nothing if the words would not give it back. */
  record(record: unknown): number {
    if (!isPlainObject(record) || layoutOf(record)) return NO_SHAPE
    const start = this.at
    let isExact = true
    for (const key in record) isExact &&= isScalar(record[key]) && this.write(record[key])
    const shape = isExact ? this.#shapeOf(record) : NO_SHAPE
    if (shape === NO_SHAPE) this.at = start
    return shape
  }

  #shapeOf(record: Fields): number {
    const known = this.shapes.findIndex((keys) => hasKeys(record, keys))
    if (known >= 0 || this.shapes.length === MOST_SHAPES) return known >= 0 ? known : NO_SHAPE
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
