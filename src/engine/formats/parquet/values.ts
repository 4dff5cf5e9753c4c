/** What a stored value means, by its column's logical type. Nothing is rounded. */
import { isAscii, isUtf8 } from 'node:buffer'
import type { SchemaElement } from 'hyparquet'
import type { ByteStrings, Stored } from './encodings.ts'
import { dateText, LONGEST_TIMESTAMP, SECONDS_PER_DAY, timeText, writeTimestamp } from './iso-text.ts'

const WORD = 2 ** 32
/** With a high word below this, an INT64 is a safe integer. */
const SAFE_HIGH = 2 ** 21
const JULIAN_DAY_OF_1970 = 2_440_588
const PER_SECOND = { MILLIS: 1e3, MICROS: 1e6, NANOS: 1e9 }
const MOST_DECIMAL_DIGITS = 1000
/** V8 copies a shorter substring. A longer one would keep its whole page alive. */
const COPIED_LENGTH = 13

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

/** Gives the position after what it wrote. */
export type WriteAt = (bytes: Buffer, at: number, index: number) => number

export interface Meaning {
  /** Stored numbers and text need no converting, so quicker ways can take them as they lie. */
  readonly kind: 'stored' | 'text' | 'other'
  of(stored: Stored): ValueAt
  /** For values that are short text without special characters: writes them without making a string. */
  asciiOf?(stored: Stored): WriteAt
}

type Integer = number | bigint

export function meaningOf(element: SchemaElement, lossy: boolean): Meaning {
  const { type, logical_type: logical, converted_type: converted } = element
  const name: string = logical?.type ?? converted ?? ''
  const isInteger = type === 'INT32' || type === 'INT64'
  const isUnsigned = logical?.type === 'INTEGER' ? !logical.isSigned : name.startsWith('UINT')
  const fromInteger = (convert: (value: Integer) => unknown): Meaning => ({
    kind: 'other',
    of(stored) {
      const integerAt = integersOf(stored, type === 'INT64', isUnsigned)
      return (index) => convert(integerAt(index))
    },
  })

  if (name === 'DECIMAL') {
    const scale = (logical?.type === 'DECIMAL' ? logical.scale : element.scale) ?? 0
    if (scale < 0 || scale > MOST_DECIMAL_DIGITS) throw new RangeError()
    return fromInteger((unscaled) => decimalOf(unscaled, scale, lossy))
  }
  if (type === 'BOOLEAN') return { kind: 'other', of: (bits) => (index) => (bits as Int32Array)[index] === 1 }
  if (isInteger && name === 'DATE') return fromInteger((days) => dateText(Number(days)))
  if (isInteger && name.startsWith('TIME')) {
    const unit = logical && 'unit' in logical ? logical.unit : name.endsWith('MILLIS') ? 'MILLIS' : 'MICROS'
    if (!name.startsWith('TIMESTAMP')) {
      const zone = logical && 'unit' in logical && logical.isAdjustedToUTC ? 'Z' : ''
      return fromInteger((count) => timeText(...split(count, PER_SECOND[unit])) + zone)
    }
    const zone = logical && 'unit' in logical && !logical.isAdjustedToUTC ? '' : 'Z'
    return timestamps((stored) => {
      const [integerAt, perSecond] = [integersOf(stored, type === 'INT64', false), PER_SECOND[unit]]
      return (index) => split(integerAt(index), perSecond)
    }, zone)
  }
  if (type === 'INT64' && lossy) return fromInteger(Number)
  if (type === 'INT64' || (isInteger && isUnsigned))
    return {
      kind: 'other',
      of: (words) => integersOf(words, type === 'INT64', isUnsigned),
    }
  if (type === 'INT32' || type === 'FLOAT' || type === 'DOUBLE')
    return { kind: 'stored', of: (numbers) => (index) => (numbers as Float64Array)[index] }
  if (type === 'INT96') return timestamps(int96Moments, '')
  if (['STRING', 'UTF8', 'ENUM', 'JSON'].includes(name)) return { kind: 'text', of: textsOf }
  if (name === 'UUID') return fromBytes(uuidText)
  if (name === 'FLOAT16') return fromBytes(halfFloat)
  if (name === 'INTERVAL') return fromBytes(intervalText)
  return fromBytes((bytes) => bytes.toString('base64'))
}

function fromBytes(convert: (bytes: Buffer) => unknown): Meaning {
  return {
    kind: 'other',
    of(stored) {
      const { bytes, starts, ends } = stored as ByteStrings
      return (index) => convert(bytes.subarray(starts[index], ends[index]))
    },
  }
}

function textsOf(stored: Stored): ValueAt {
  const { bytes, starts, ends } = stored as ByteStrings
  const ascii = isAscii(bytes) ? bytes.toString('latin1') : undefined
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
  if ('bytes' in stored)
    return (index) => bigEndian(stored.bytes.subarray(stored.starts[index], stored.ends[index]))
  if (!isWide) return isUnsigned ? (index) => stored[index] >>> 0 : (index) => stored[index]
  return (index) => {
    const low = stored[2 * index]
    const high = isUnsigned ? stored[2 * index + 1] >>> 0 : stored[2 * index + 1]
    if (high === low >> 31) return low
    if (high < SAFE_HIGH && high > -SAFE_HIGH) return high * WORD + (low >>> 0)
    return narrowed((BigInt(high) << 32n) | BigInt(low >>> 0))
  }
}

function bigEndian(bytes: Buffer): Integer {
  if (bytes.length > MOST_DECIMAL_DIGITS) throw new RangeError()
  if (bytes.length <= 6) return bytes.length === 0 ? 0 : bytes.readIntBE(0, bytes.length)
  return narrowed(BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString('hex')}`)))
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

/** `momentsOf` gives each value's seconds and nanoseconds. */
function timestamps(
  momentsOf: (stored: Stored) => (index: number) => [number, number],
  zone: string,
): Meaning {
  const scratch = Buffer.alloc(LONGEST_TIMESTAMP)
  function asciiOf(stored: Stored): WriteAt {
    const momentAt = momentsOf(stored)
    return (bytes, at, index) => {
      const moment = momentAt(index)
      return writeTimestamp(bytes, at, moment[0], moment[1], zone)
    }
  }
  return {
    kind: 'other',
    asciiOf,
    of(stored) {
      const write = asciiOf(stored)
      return (index) => scratch.toString('latin1', 0, write(scratch, 0, index))
    },
  }
}

/** Nanoseconds of the day, then the Julian day. */
function int96Moments(stored: Stored): (index: number) => [number, number] {
  const { bytes, starts } = stored as ByteStrings
  return (index) => {
    const at = starts[index]
    const [seconds, nanoseconds] = split(
      bytes.readInt32LE(at + 4) * WORD + bytes.readUInt32LE(at),
      PER_SECOND.NANOS,
    )
    return [(bytes.readInt32LE(at + 8) - JULIAN_DAY_OF_1970) * SECONDS_PER_DAY + seconds, nanoseconds]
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
