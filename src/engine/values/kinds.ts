/** Telling values apart, and naming them in messages. */
import type { Fields } from './layout.ts'

const LONGEST_QUOTATION = 40

/** No value: an absent key, `null`, or an empty cell. */
export function isMissing(value: unknown): value is undefined | null | '' {
  return value === undefined || value === null || value === ''
}

/** `typeof`, but with JSON's kinds: a big integer is a number, and null and arrays are not objects. */
export function typeOf(value: unknown): string {
  if (value === null) return 'null'
  if (typeof value === 'bigint') return 'number'
  return Array.isArray(value) ? 'array' : typeof value
}

/** An object as a literal or a reader makes it, and not an instance of a class. */
export function isPlainObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype
}

/** The result of a regular expression: an array that has named properties too. */
export function isMatch(array: readonly unknown[]): boolean {
  return 'input' in array
}

/** What `JSON.stringify` would write in the object's place. */
export function jsonFormOf(object: object): unknown {
  const { toJSON } = object as { toJSON?: unknown }
  return typeof toJSON === 'function' ? toJSON.call(object) : object
}

/** The text, or its start and an ellipsis. */
export function shortened(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…`
}

/** For the end of a message: `found the text "12 kg"`. */
export function wordsFor(value: unknown): string {
  if (typeof value === 'string') return `the text ${JSON.stringify(shortened(value, LONGEST_QUOTATION))}`
  if (typeof value === 'function') return 'a function'
  if (typeof value !== 'object' || value === null) return String(value)
  if (value instanceof Date) return 'a date'
  return Array.isArray(value) ? 'an array' : 'an object'
}
