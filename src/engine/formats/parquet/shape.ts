/** What all values at one place in the records have in common, and the Parquet type that holds each exactly. */
import type { SchemaElement } from 'hyparquet-writer'
import { type Fields, setField } from '../../values/layout.ts'
import { isSpelling, jsonOf, type Spelling, type Members, type Snapshot } from './snapshot.ts'

/** Objects with more keys between them use their keys as data, and no reader wants a column for each. */
const MOST_MEMBERS = 1000
/** Other readers give up on deeper schemas. */
const DEEPEST = 30
const MOST_DOUBLE_DIGITS = 17
const MOST_DECIMAL_DIGITS = 38
const PLAIN_DECIMAL = /^(-?)(\d+)(?:\.(\d+))?$/

type Kind = 'none' | 'boolean' | 'number' | 'text' | 'date' | 'list' | 'struct' | 'json'

export interface ColumnType {
  /** The field's element, then those below it, depth first. */
  readonly schema: SchemaElement[]
  /** From a value that is not null to what the library takes. */
  convert(value: Snapshot): unknown
}

export class Shape {
  readonly members = new Map<string, Shape>()
  readonly #depth: number
  #kind: Kind = 'none'
  #item: Shape | undefined
  #jsonBecause = 'values of several kinds'
  #numbers: NumberRange | undefined

  constructor(depth = 0) {
    this.#depth = depth
  }

  observe(value: Snapshot): void {
    if (value === null || this.#kind === 'json') return
    const kind = kindOf(value)
    if (this.#kind !== kind && this.#kind !== 'none') return void (this.#kind = 'json')
    this.#kind = kind
    if (kind === 'number') return (this.#numbers ??= new NumberRange()).observe(value as Numeral)
    if (kind !== 'list' && kind !== 'struct') return
    if (this.#depth > DEEPEST) return this.#giveUp('values that are nested very deeply')
    if (kind === 'list') {
      this.#item ??= new Shape(this.#depth + 1)
      for (const item of value as Snapshot[]) this.#item.observe(item)
      return
    }
    for (const [key, inner] of value as Members) this.member(key).observe(inner)
    if (this.#depth > 0 && this.members.size > MOST_MEMBERS) this.#giveUp('objects with very many keys')
  }

  member(key: string): Shape {
    let shape = this.members.get(key)
    if (!shape) this.members.set(key, (shape = new Shape(this.#depth + 1)))
    return shape
  }

  #giveUp(reason: string): void {
    this.#kind = 'json'
    this.#jsonBecause = reason
    this.members.clear()
  }

  /** `noteJson` is told of each place that becomes JSON text. */
  typeAs(name: string, path: string, noteJson: (path: string, reason: string) => void): ColumnType {
    const field = { name, repetition_type: 'OPTIONAL' } as const
    const leaf = (element: Partial<SchemaElement>, convert: ColumnType['convert']): ColumnType => ({
      schema: [{ ...field, ...element }],
      convert,
    })
    const text = { type: 'BYTE_ARRAY', converted_type: 'UTF8', logical_type: { type: 'STRING' } } as const
    const json = (reason: string): ColumnType => {
      noteJson(path, reason)
      return leaf(text, jsonOf)
    }
    switch (this.#kind) {
      case 'none':
      case 'text':
        return leaf(text, (value) => value)
      case 'boolean':
        return leaf({ type: 'BOOLEAN' }, (value) => value)
      case 'date':
        return leaf({ type: 'INT64', converted_type: 'TIMESTAMP_MILLIS' }, (value) => value)
      case 'json':
        return json(this.#jsonBecause)
      case 'number': {
        const type = this.#numbers!.type()
        return type ? leaf(type.element, type.convert) : json('numbers that no one type holds exactly')
      }
      case 'list': {
        const item = this.#item!.typeAs('element', `${path}[]`, noteJson)
        const list = {
          ...field,
          converted_type: 'LIST',
          logical_type: { type: 'LIST' },
          num_children: 1,
        } as const
        return {
          schema: [list, { name: 'list', repetition_type: 'REPEATED', num_children: 1 }, ...item.schema],
          convert: (items) => (items as Snapshot[]).map((each) => convertOrNull(item, each)),
        }
      }
      case 'struct': {
        if (this.members.size === 0) return json('only empty objects')
        const members = Array.from(this.members, ([key, shape]) => ({
          key,
          type: shape.typeAs(key, `${path}.${key}`, noteJson),
        }))
        return {
          schema: [{ ...field, num_children: members.length }, ...members.flatMap(({ type }) => type.schema)],
          convert(value) {
            const object: Fields = {}
            for (const { key, type } of members)
              setField(object, key, convertOrNull(type, (value as Members).get(key)))
            return object
          },
        }
      }
    }
  }
}

export function convertOrNull(type: ColumnType, value: Snapshot | undefined): unknown {
  return value === null || value === undefined ? null : type.convert(value)
}

function kindOf(value: Snapshot): Kind {
  if (typeof value === 'string') return 'text'
  if (typeof value === 'boolean') return 'boolean'
  if (typeof value !== 'object' || isSpelling(value)) return 'number'
  return value instanceof Date ? 'date' : Array.isArray(value) ? 'list' : 'struct'
}

type Numeral = number | bigint | Spelling

const textOf = (value: Numeral): string => (typeof value === 'object' ? value.digits : String(value))

class NumberRange {
  #areIntegers = true
  #fitInt64 = true
  #fitDouble = true
  #largestInteger = 0
  /** Digits before and after the point: `Infinity` once a number has no plain decimal text. */
  #whole = 0
  #scale = 0

  observe(value: Numeral): void {
    if (Number.isSafeInteger(value)) {
      this.#largestInteger = Math.max(this.#largestInteger, Math.abs(value as number))
      return
    }
    const text = textOf(value)
    if (typeof value === 'bigint') {
      this.#fitInt64 &&= BigInt.asIntN(64, value) === value
      this.#fitDouble &&= String(Number(value)) === text
    } else {
      this.#areIntegers = false
      if (typeof value !== 'number')
        this.#fitDouble &&= text.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '').length <= MOST_DOUBLE_DIGITS
    }
    const point = text.indexOf('.')
    this.#whole = Math.max(this.#whole, (point < 0 ? text.length : point) - Number(text[0] === '-'))
    if (typeof value !== 'bigint')
      this.#scale = Math.max(
        this.#scale,
        PLAIN_DECIMAL.test(text) ? (point < 0 ? 0 : text.length - point - 1) : Infinity,
      )
  }

  type(): { element: Partial<SchemaElement>; convert: ColumnType['convert'] } | undefined {
    if (this.#areIntegers && this.#fitInt64)
      return { element: { type: 'INT64' }, convert: (value) => BigInt(value as number) }
    if (this.#fitDouble)
      return {
        element: { type: 'DOUBLE' },
        convert: (value) => (typeof value === 'number' ? value : Number(textOf(value as Numeral))),
      }
    const scale = this.#scale
    if (Math.max(this.#whole, String(this.#largestInteger).length) + scale > MOST_DECIMAL_DIGITS)
      return undefined
    const precision = MOST_DECIMAL_DIGITS
    return {
      element: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, converted_type: 'DECIMAL', precision, scale },
      convert(value) {
        const [, sign, whole, fraction = ''] = PLAIN_DECIMAL.exec(textOf(value as Numeral))!
        return BigInt(sign + whole + fraction.padEnd(scale, '0'))
      },
    }
  }
}
