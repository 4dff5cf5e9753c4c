/** The grammar of JSON below the token: which bytes make a word, a character or an escape. */
import { isAscii } from 'node:buffer'
import { CR, DOT, LF, LOWER_CASE_BIT, MINUS, PLUS, ZERO } from '../../system/ascii.ts'
import { isContinuationByte } from '../../system/bytes.ts'

const LOWER_E = 0x65
const LOWER_U = 0x75

/** Lengths that say why there is none. */
export const INCOMPLETE = 0
export const INVALID = -1

export function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= ZERO + 9
}

/** A word is a number or a literal, or a mistake for one: all of `12px` is judged, not just its digits. */
export function isWordByte(byte: number): boolean {
  const lower = byte | LOWER_CASE_BIT
  return isDigit(byte) || (lower >= 0x61 && lower <= 0x7a) || byte === DOT || byte === MINUS || byte === PLUS
}

/** `inexact`: a number that may not print back as it was written. */
export type WordKind = 'plain' | 'inexact' | 'nonFinite' | 'invalid'

export function kindOfWord(bytes: Buffer, from: number, to: number): WordKind {
  const digitsFrom = bytes[from] === MINUS ? from + 1 : from
  if (digitsFrom < to && isDigit(bytes[digitsFrom])) return kindOfNumber(bytes, from, digitsFrom, to)
  if (spells('true', bytes, from, to) || spells('false', bytes, from, to) || spells('null', bytes, from, to))
    return 'plain'
  return spells('NaN', bytes, from, to) || spells('Infinity', bytes, digitsFrom, to) ? 'nonFinite' : 'invalid'
}

function kindOfNumber(bytes: Buffer, from: number, digitsFrom: number, to: number): WordKind {
  const startsWithZero = bytes[digitsFrom] === ZERO
  let at = startsWithZero ? digitsFrom + 1 : afterDigits(bytes, digitsFrom, to)
  if (at === to) return to - digitsFrom > 15 || (startsWithZero && from < digitsFrom) ? 'inexact' : 'plain'
  if (bytes[at] === DOT) {
    const fractionFrom = at + 1
    at = afterDigits(bytes, fractionFrom, to)
    if (at === fractionFrom) return 'invalid'
    if (at === to) {
      const printsWithExponent =
        startsWithZero && at - fractionFrom > 6 && spells('000000', bytes, fractionFrom, fractionFrom + 6)
      return to - digitsFrom > 16 || bytes[to - 1] === ZERO || printsWithExponent ? 'inexact' : 'plain'
    }
  }
  if ((bytes[at++] | LOWER_CASE_BIT) !== LOWER_E) return 'invalid'
  if (at < to && (bytes[at] === PLUS || bytes[at] === MINUS)) at++
  return at < to && afterDigits(bytes, at, to) === to ? 'inexact' : 'invalid'
}

function afterDigits(bytes: Buffer, at: number, to: number): number {
  while (at < to && isDigit(bytes[at])) at++
  return at
}

function spells(word: string, bytes: Buffer, from: number, to: number): boolean {
  if (to - from !== word.length) return false
  for (let index = 0; index < word.length; index++)
    if (bytes[from + index] !== word.charCodeAt(index)) return false
  return true
}

/** The bytes in the UTF-8 character at `at`. Overlong forms and surrogates are invalid. */
export function characterLength(bytes: Buffer, at: number, end: number): number {
  const lead = bytes[at]
  if (lead < 0x80) return 1
  if (lead < 0xc2 || lead > 0xf4) return INVALID
  const length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4
  let lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80
  let highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf
  for (let next = at + 1; next < at + length; next++) {
    if (next >= end) return INCOMPLETE
    if (bytes[next] < lowest || bytes[next] > highest) return INVALID
    lowest = 0x80
    highest = 0xbf
  }
  return length
}

/** The bytes in the escape whose backslash is at `at`. */
export function escapeLength(bytes: Buffer, at: number, end: number): number {
  if (at + 1 >= end) return INCOMPLETE
  if (bytes[at + 1] !== LOWER_U) return '"\\/bfnrt'.includes(String.fromCharCode(bytes[at + 1])) ? 2 : INVALID
  for (let next = at + 2; next < at + 6; next++) {
    if (next >= end) return INCOMPLETE
    const lower = bytes[next] | LOWER_CASE_BIT
    if (!isDigit(bytes[next]) && (lower < 0x61 || lower > 0x66)) return INVALID
  }
  return 6
}

export function countCharacters(bytes: Buffer): number {
  let count = bytes.length
  if (isAscii(bytes)) return count
  for (let at = 0; at < bytes.length; at++) if (isContinuationByte(bytes[at])) count--
  return count
}

export function lastLineOf(bytes: Buffer): Buffer {
  const afterLf = bytes.subarray(bytes.lastIndexOf(LF) + 1)
  return afterLf.subarray(afterLf.lastIndexOf(CR) + 1)
}

/** The string that valid text between quotes stands for. */
export function unescape(inner: string): string {
  return inner.includes('\\') ? (JSON.parse(`"${inner}"`) as string) : inner
}
