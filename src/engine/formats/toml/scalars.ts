/** TOML's strings, numbers, dates and keys, from text and to text. */
import { visible } from '../../values/visible.ts'
import { type Read, readNumber } from '../documents/container.ts'
import { SyntaxFault } from '../documents/syntax.ts'
import { excerpt } from '../wording.ts'

const INTEGER =
  /^(?:[+-]?(?:0|[1-9](?:_?\d)*)|0x[\da-fA-F](?:_?[\da-fA-F])*|0o[0-7](?:_?[0-7])*|0b[01](?:_?[01])*)$/
const FLOAT = /^[+-]?(?:(?:0|[1-9](?:_?\d)*)(?:\.\d(?:_?\d)*)?(?:[eE][+-]?\d(?:_?\d)*)?|inf|nan)$/
const TIME = /^(?:[01]\d|2[0-3]):[0-5]\d(?::(?:[0-5]\d|60)(?:\.\d+)?)?$/
const DATE_TIME = /^(\d{4})-(\d\d)-(\d\d)(?:[T ]([\d:.]+)(?:Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)?)?$/i
const CONTROL = /[\0-\x08\x0b-\x1f\x7f]/
const ESCAPE = /\\(?:[ \t]*\n[ \t\n]*|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[^])/g
const ESCAPES: Readonly<Record<string, string | undefined>> = {
  b: '\b',
  t: '\t',
  n: '\n',
  f: '\f',
  r: '\r',
  e: '\x1b',
  '"': '"',
  '\\': '\\',
}

export function isDateOrTime(text: string): boolean {
  const [, year, month, day, time] = DATE_TIME.exec(text) ?? []
  if (!year) return TIME.test(text)
  // The calendar repeats every 400 years, and `Date.UTC` would move the years below 100.
  const date = new Date(Date.UTC(2000 + (Number(year) % 400), Number(month) - 1, Number(day)))
  return date.getUTCMonth() === Number(month) - 1 && (time === undefined || TIME.test(time))
}

/** A value without quotes, found at `offset`. */
export function readBare(text: string, offset: number): Read {
  if (text === 'true' || text === 'false') return { value: text === 'true' }
  const digits = text.replaceAll('_', '')
  if (INTEGER.test(text)) return readNumber(text.length < 15 ? Number(digits) : BigInt(digits), text)
  if (FLOAT.test(text)) return readNumber(Number(digits.replace('inf', 'Infinity')), text)
  if (isDateOrTime(text)) return { value: text, text }
  if (DATE_TIME.test(text)) throw new SyntaxFault(`there is no such date or time as ${text}`, offset)
  throw new SyntaxFault(
    text ? `${excerpt(text)} is no value; put text in quotes` : 'expected a value',
    offset,
  )
}

/** The quotes that open a string at `start`. */
export function quotesAt(text: string, start: number): string {
  const triple = text[start].repeat(3)
  return text.startsWith(triple, start) ? triple : text[start]
}

export function readString(text: string, start: number): { value: string; end: number } {
  const quotes = quotesAt(text, start)
  const from = start + quotes.length + Number(quotes.length > 1 && text[start + 3] === '\n')
  let close = closingQuotes(text, from, quotes)
  // Up to two quotes of the text may stand directly before the closing ones.
  for (let extra = 0; close >= 0 && quotes.length > 1 && extra < 2 && text[close + 3] === quotes[0]; extra++)
    close++
  const inside = text.slice(from, close)
  if (close < 0 || (quotes.length === 1 && inside.includes('\n')))
    throw new SyntaxFault(`the quote ${quotes} is never closed`, start)
  const control = inside.search(CONTROL)
  if (control >= 0) throw new SyntaxFault('a control character must be written as an escape', from + control)
  const hasEscapes = quotes[0] === '"' && inside.includes('\\')
  return { value: hasEscapes ? unescaped(inside, from) : inside, end: close + quotes.length }
}

function closingQuotes(text: string, from: number, quotes: string): number {
  for (let at = text.indexOf(quotes, from); at >= 0; at = text.indexOf(quotes, at + 1)) {
    let backslashes = 0
    while (quotes[0] === '"' && text[at - backslashes - 1] === '\\') backslashes++
    if (backslashes % 2 === 0) return at
  }
  return -1
}

function unescaped(inside: string, from: number): string {
  return inside.replace(ESCAPE, (escape, offset: number) => {
    if (escape.includes('\n')) return ''
    const code = escape.length > 2 ? parseInt(escape.slice(2), 16) : Infinity
    const character = code <= 0x10ffff ? String.fromCodePoint(code) : ESCAPES[escape[1]]
    if (character?.isWellFormed()) return character
    throw new SyntaxFault(
      `unknown escape ${escape}; write a backslash as \\\\, or use single quotes`,
      from + offset,
    )
  })
}

export function keyText(key: string): string {
  return /^[\w-]+$/.test(key) ? key : stringText(key)
}

/** Between `quotes` if they can hold the text, and otherwise between double ones. */
export function stringText(text: string, quotes = '"'): string {
  if (!text.isWellFormed())
    throw new Error(`${excerpt(text)} has half of a surrogate pair, which TOML cannot hold`)
  const isLong = quotes.length > 1
  const start = isLong && text.startsWith('\n') ? '\n' : ''
  const isLiteral = quotes[0] === "'" && !text.includes(quotes) && !CONTROL.test(text)
  if (isLiteral && (isLong || !text.includes('\n'))) return quotes + start + text + quotes
  const basic = visible(JSON.stringify(text))
  if (!isLong) return basic
  const inside = basic
    .slice(1, -1)
    .replace(/\\./g, (escape) => ('nt"'.includes(escape[1]) ? ESCAPES[escape[1]]! : escape))
  return `"""${start}${inside.replaceAll('"""', '""\\"')}"""`
}

/** `old` is a string in `"""`. Gives one for `value` that keeps the escapes and folds before and after the change. */
export function splicedString(old: string, value: string): string | undefined {
  if (!old.includes('\\')) return undefined
  const opening = old.slice(0, old[3] === '\n' ? 4 : 3)
  const pieces = old.slice(opening.length, -3).match(new RegExp(`${ESCAPE.source}|[^]`, 'gu'))!
  const meanings = pieces.map((piece) => (piece[0] === '\\' ? unescaped(piece, 0) : piece))
  let [front, back, rest] = [0, pieces.length, value]
  while (front < back && rest.startsWith(meanings[front])) rest = rest.slice(meanings[front++].length)
  while (back > front && rest.endsWith(meanings[back - 1]))
    rest = rest.slice(0, rest.length - meanings[--back].length)
  const middle = stringText(rest, '"""').slice(rest.startsWith('\n') ? 4 : 3, -3)
  const spliced = `${opening}${pieces.slice(0, front).join('')}${middle}${pieces.slice(back).join('')}"""`
  // A fold swallows the white space after it, and quotes may meet at a seam.
  const read = readString(spliced, 0)
  return read.value === value && read.end === spliced.length ? spliced : undefined
}

export function numberText(number: number | bigint, spelling?: string): string {
  if (typeof number === 'bigint') {
    if (BigInt.asIntN(64, number) === number) return String(number)
    throw new Error(
      `${number} is beyond TOML's integers, which have 64 bits; convert it with String() or Number()`,
    )
  }
  if (!Number.isFinite(number)) return Number.isNaN(number) ? 'nan' : number > 0 ? 'inf' : '-inf'
  // Digits alone would be an exact integer, which this is not.
  const isRounded = Number.isInteger(number) && !Number.isSafeInteger(number)
  return spelling ?? (isRounded ? number.toExponential() : String(number))
}
