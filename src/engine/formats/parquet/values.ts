/** What a stored value means, by its column's logical type. Nothing is rounded. */
import { isAscii, isUtf8 } from 'node:buffer'
import { POWERS_OF_TEN } from '../../values/decimal.ts'
import type { ByteStrings, Stored } from './encodings.ts'
import { dateText, SECONDS_PER_DAY, timestampText, timeText } from './iso-text.ts'
import type { Element } from './metadata.ts'

const WORD = 2 ** 32
/** With a high word below this, an INT64 is a safe integer. */
const SAFE_HIGH = 2 ** 21
const JULIAN_DAY_OF_1970 = 2_440_588
const MOST_DECIMAL_DIGITS = 1000
/** V8 copies a shorter substring. A longer one would keep its whole page alive. */
const COPIED_LENGTH = 13
const LARGEST_DECODED_PAGE = 16 * 2 ** 20
/** All that a 64-bit integer can have. */
const MOST_INTEGER_DIGITS = 19

/** A decimal whose text is not the one that its number would print as. */
export class Spelled {
  readonly value: number
  readonly text: string

  constructor(value: number, text: string) {
    this.value = value
    this.text = text
  }
}

export type ValueAt = (index: number) => unknown

/** NaN where the value is no number, or takes more work. */
export type NumberAt = (index: number) => number

/** How the kernel can write the values from their stored form. A `perSecond` of 0 stands for days. */
export type Form =
  | { readonly kind: 'text' }
  | { readonly kind: 'float' }
  | { readonly kind: 'decimal'; readonly isWide: boolean; readonly scale: number }
  | { readonly kind: 'moment'; readonly isWide: boolean; readonly perSecond: number; readonly isUtc: boolean }

export interface Meaning {
  of(stored: Stored): ValueAt
  /** The rest is for quicker ways to the same values. */
  readonly form?: Form
  /** The stored numbers are the values. */
  readonly isAsStored?: boolean
  numbersOf?(stored: Stored): NumberAt
}

type Integer = number | bigint

export function meaningOf(element: Element, lossy: boolean): Meaning {
  const { type, annotation: name = '', isUnsigned = false, perSecond = 1, isUtc = false } = element
  const isWide = type === 'INT64'
  const isInteger = type === 'INT32' || isWide
  const zone = isUtc ? 'Z' : ''
  const fromInteger = (convert: (value: Integer) => unknown): Meaning => ({
    of(stored) {
      const integerAt = integersOf(stored, isWide, isUnsigned)
      return (index) => convert(integerAt(index))
    },
  })
  const scaled = (scale: number): Omit<Meaning, 'of'> => ({
    form: isInteger && !isUnsigned && !lossy ? { kind: 'decimal', isWide, scale } : undefined,
    numbersOf(stored) {
      const [integerAt, divisor] = [integersOf(stored, isWide, isUnsigned), POWERS_OF_TEN[scale] ?? NaN]
      // Both numbers are exact, so one division rounds rightly.
      return (index) => {
        const integer = integerAt(index)
        return typeof integer === 'number' ? integer / divisor : NaN
      }
    },
  })

  if (name === 'DECIMAL') {
    const { scale = 0 } = element
    if (!(scale >= 0 && scale <= MOST_DECIMAL_DIGITS) || !(isInteger || type?.endsWith('ARRAY')))
      throw new RangeError()
    const meaning = fromInteger((unscaled) => decimalOf(unscaled, scale, lossy))
    return scale > MOST_INTEGER_DIGITS ? meaning : { ...meaning, ...scaled(scale) }
  }
  if (type === 'BOOLEAN') return { of: (bits) => (index) => (bits as Int32Array)[index] === 1 }
  if (type === 'INT32' && name === 'DATE')
    return {
      ...fromInteger((days) => dateText(Number(days))),
      form: { kind: 'moment', isWide, perSecond: 0, isUtc },
    }
  if (isInteger && name === 'TIME') return fromInteger((count) => timeText(...split(count, perSecond)) + zone)
  if (isInteger && name === 'TIMESTAMP') {
    const meaning = fromInteger((count) => timestampText(split(count, perSecond), zone))
    return { ...meaning, form: { kind: 'moment', isWide, perSecond, isUtc } }
  }
  if (isWide && lossy) return { ...fromInteger(Number), ...scaled(0) }
  if (isWide || (isInteger && isUnsigned))
    return { of: (words) => integersOf(words, isWide, isUnsigned), ...scaled(0) }
  if (type === 'INT32' || type === 'FLOAT' || type === 'DOUBLE') {
    const of =
      (numbers: Stored): NumberAt =>
      (index) =>
        (numbers as Float64Array)[index]
    const form = isInteger ? ({ kind: 'decimal', isWide, scale: 0 } as const) : ({ kind: 'float' } as const)
    return { of, numbersOf: of, form, isAsStored: true }
  }
  if (type === 'INT96') return { of: int96Texts }
  if (['STRING', 'ENUM', 'JSON'].includes(name)) return { of: textsOf, form: { kind: 'text' } }
  if (name === 'UUID') return fromBytes(uuidText)
  if (name === 'FLOAT16') return fromBytes(halfFloat)
  if (name === 'INTERVAL') return fromBytes(intervalText)
  return fromBytes((bytes) => bytes.toString('base64'))
}

function fromBytes(convert: (bytes: Buffer) => unknown): Meaning {
  return {
    of(stored) {
      const { bytes, starts, ends } = stored as ByteStrings
      return (index) => convert(bytes.subarray(starts[index], ends[index]))
    },
  }
}

function textsOf(stored: Stored): ValueAt {
  const { bytes, starts, ends } = stored as ByteStrings
  const ascii = bytes.length <= LARGEST_DECODED_PAGE && isAscii(bytes) ? bytes.toString('latin1') : undefined
  return (index) => {
    const start = starts[index]
    const end = ends[index]
    if (ascii !== undefined && end - start < COPIED_LENGTH) return ascii.slice(start, end)
    const text = bytes.toString(undefined, start, end)
    if (ascii === undefined && text.includes('\ufffd') && !isUtf8(bytes.subarray(start, end)))
      throw new Error('it is marked as text, but holds bytes that are not valid UTF-8')
    return text
  }
}

function integersOf(stored: Stored, isWide: boolean, isUnsigned: boolean): (index: number) => Integer {
  if ('bytes' in stored) return (index) => bigEndian(stored.bytes, stored.starts[index], stored.ends[index])
  if (!isWide) return isUnsigned ? (index) => stored[index] >>> 0 : (index) => stored[index]
  return (index) => {
    const low = stored[2 * index]
    const high = isUnsigned ? stored[2 * index + 1] >>> 0 : stored[2 * index + 1]
    if (high === low >> 31) return low
    if (high < SAFE_HIGH && high > -SAFE_HIGH) return high * WORD + (low >>> 0)
    return narrowed((BigInt(high) << 32n) | BigInt(low >>> 0))
  }
}

function bigEndian(bytes: Buffer, start: number, end: number): Integer {
  if (end - start > MOST_DECIMAL_DIGITS) throw new RangeError()
  let value = start < end && bytes[start] >= 0x80 ? -1 : 0
  for (let at = start; at < end; at++) value = 256 * value + bytes[at]
  if (Math.abs(value) < 2 ** 52) return value
  return narrowed(BigInt.asIntN(8 * (end - start), BigInt(`0x${bytes.toString('hex', start, end)}`)))
}

function narrowed(value: bigint): Integer {
  return Number.isSafeInteger(Number(value)) ? Number(value) : value
}

function decimalOf(unscaled: Integer, scale: number, lossy: boolean): Integer | Spelled {
  if (scale === 0) return lossy ? Number(unscaled) : unscaled
  const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, '0')
  const text = `${unscaled < 0 ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`
  const value = Number(text)
  return lossy || String(value) === text ? value : new Spelled(value, text)
}

/** Into whole seconds, rounded down, and nanoseconds. */
function split(count: Integer, perSecond: number): [number, number] {
  const isNumber = typeof count === 'number'
  const seconds = isNumber ? Math.floor(count / perSecond) : Number(count / BigInt(perSecond))
  const rest = isNumber ? count - seconds * perSecond : Number(count % BigInt(perSecond))
  const nanoseconds = (rest < 0 ? rest + perSecond : rest) * (1e9 / perSecond)
  return [rest < 0 ? seconds - 1 : seconds, nanoseconds]
}

/** Nanoseconds of the day, then the Julian day. */
function int96Texts(stored: Stored): ValueAt {
  const { bytes, starts } = stored as ByteStrings
  return (index) => {
    const at = starts[index]
    const [seconds, nanoseconds] = split(bytes.readInt32LE(at + 4) * WORD + bytes.readUInt32LE(at), 1e9)
    const days = bytes.readInt32LE(at + 8) - JULIAN_DAY_OF_1970
    return timestampText([days * SECONDS_PER_DAY + seconds, nanoseconds], '')
  }
}

function uuidText(bytes: Buffer): string {
  return bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
}

/** An ISO 8601 duration, from months, days and milliseconds. */
function intervalText(bytes: Buffer): string {
  return `P${bytes.readUInt32LE(0)}M${bytes.readUInt32LE(4)}DT${bytes.readUInt32LE(8) / 1000}S`
}

function halfFloat(bytes: Buffer): number {
  const bits = bytes.readUInt16LE(0)
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024]
  const finite = exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15)
  const size = exponent < 31 ? finite : fraction === 0 ? Infinity : NaN
  return bits >> 15 ? -size : size
}
