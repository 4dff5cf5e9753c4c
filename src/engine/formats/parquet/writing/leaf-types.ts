/** The Parquet types that pxi writes, and how each takes a value from the tape. */
import type { Bytes } from '../../../system/bytes.ts'
import { POWERS_OF_TEN } from '../../../values/decimal.ts'
import type { ByteList } from './byte-list.ts'
import { BIG_INTEGER, type Cursor, NUMBER, TRUE } from './tape.ts'

const WORD = 2 ** 32
const MOST_DOUBLE_DIGITS = 17
export const DECIMAL_DIGITS = 38
const PLAIN_DECIMAL = /^(-?)(\d+)(?:\.(\d+))?$/

export interface LeafType {
  readonly physical: string
  readonly annotation?: string
  readonly scale?: number
  /** Absent for text, where each value starts with its length. A boolean takes a byte until its page is made. */
  readonly width?: number
  /** Takes what follows `tag`, which is not null. */
  write(values: ByteList, tape: Cursor, tag: number): void
  /** Of the values at two places, for the least and the greatest. NaN if they have no order. */
  compare?(bytes: Bytes, left: number, right: number): number
}

export const BOOLEAN: LeafType = {
  physical: 'BOOLEAN',
  width: 1,
  write: (values, _, tag) => values.byte(Number(tag === TRUE)),
}

export const STRING: LeafType = {
  physical: 'BYTE_ARRAY',
  annotation: 'STRING',
  write(values, tape, tag) {
    const start = tape.at
    tape.skipData(tag)
    values.copy(tape.bytes, start, tape.at)
  },
  compare({ buffer, view }, left, right) {
    const [leftLength, rightLength] = [view.getInt32(left, true), view.getInt32(right, true)]
    for (let at = 4, end = 4 + Math.min(leftLength, rightLength); at < end; at++)
      if (buffer[left + at] !== buffer[right + at]) return buffer[left + at] - buffer[right + at]
    return leftLength - rightLength
  },
}

export const JSON_TEXT: LeafType = { ...STRING, write: (values, tape, tag) => values.text(tape.json(tag)) }

const INT64: LeafType = {
  physical: 'INT64',
  width: 8,
  write(values, tape, tag) {
    const at = values.extend(8)
    const { view } = values.bytes
    if (tag === BIG_INTEGER) return view.setBigInt64(at, BigInt(tape.text()), true)
    const integer = tape.double()
    view.setInt32(at, integer, true)
    view.setInt32(at + 4, Math.floor(integer / WORD), true)
  },
  compare: ({ view }, left, right) =>
    view.getInt32(left + 4, true) - view.getInt32(right + 4, true) ||
    view.getUint32(left, true) - view.getUint32(right, true),
}

export const TIMESTAMP: LeafType = { ...INT64, annotation: 'TIMESTAMP_MILLIS' }

const DOUBLE: LeafType = {
  physical: 'DOUBLE',
  width: 8,
  write: (values, tape, tag) => values.double(tag === NUMBER ? tape.double() : Number(tape.text())),
  compare({ view }, left, right) {
    const [a, b] = [view.getFloat64(left, true), view.getFloat64(right, true)]
    return a === b ? 0 : a - b
  },
}

function decimal(scale: number): LeafType {
  return {
    physical: 'FIXED_LEN_BYTE_ARRAY',
    annotation: 'DECIMAL',
    scale,
    width: 16,
    write(values, tape, tag) {
      const [, sign, whole, fraction = ''] = PLAIN_DECIMAL.exec(tape.json(tag))!
      const unscaled = BigInt(sign + whole + fraction.padEnd(scale, '0'))
      const at = values.extend(16)
      values.bytes.view.setBigInt64(at, unscaled >> 64n)
      values.bytes.view.setBigInt64(at + 8, unscaled)
    },
  }
}

/** Finds the type that holds each of some numbers exactly. */
export class NumberRange {
  #areIntegers = true
  #fitInt64 = true
  #fitDouble = true
  #largest = 0
  /** Digits before and after the point: `Infinity` once a number has no plain decimal text. */
  #whole = 0
  #scale = 0

  observe(tape: Cursor, tag: number): void {
    if (tag === NUMBER) return this.#observeNumber(tape.double())
    const text = tape.text()
    if (tag === BIG_INTEGER) {
      this.#fitInt64 &&= BigInt.asIntN(64, BigInt(text)) === BigInt(text)
      this.#fitDouble &&= String(Number(text)) === text
    } else {
      this.#areIntegers = false
      this.#fitDouble &&=
        text.length <= MOST_DOUBLE_DIGITS ||
        text.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '').length <= MOST_DOUBLE_DIGITS
    }
    this.#observeText(text)
  }

  #observeNumber(number: number): void {
    const size = Math.abs(number)
    if (!Number.isSafeInteger(size)) {
      this.#areIntegers = false
      // Spelling a number is slow, and mostly it can be seen to have no more decimals than an earlier one.
      const power = POWERS_OF_TEN[Math.min(this.#scale, POWERS_OF_TEN.length - 1)]
      const hasNoMore =
        size >= 1 && this.#scale >= MOST_DOUBLE_DIGITS - 1
          ? size < 1e15
          : size >= 1e-6 && size * power < 1e15 && Math.round(size * power) / power === size
      if (!hasNoMore) return this.#scale === Infinity ? undefined : this.#observeText(String(size))
    }
    if (size > this.#largest) this.#largest = size
  }

  #observeText(text: string): void {
    const [, , whole, fraction = ''] = PLAIN_DECIMAL.exec(text) ?? []
    this.#whole = Math.max(this.#whole, whole?.length ?? Infinity)
    this.#scale = Math.max(this.#scale, whole === undefined ? Infinity : fraction.length)
  }

  type(): LeafType | undefined {
    if (this.#areIntegers && this.#fitInt64) return INT64
    if (this.#fitDouble) return DOUBLE
    const whole = Math.max(this.#whole, String(Math.floor(this.#largest)).length)
    return whole + this.#scale > DECIMAL_DIGITS ? undefined : decimal(this.#scale)
  }
}
