/**
 * The TOML parser forgets the order of integer-like keys and the text of numbers and dates. So a valid document is
 * rewritten to carry them through it, and the marks are taken off the result:
 *
 *     2024.at = [1.50, {d = 2024-05-01}]   →   "k2024"."kat" = [["1.50", "#"], {"{" = 0, "kd" = ["2024-05-01", "#"]}]
 *
 * Every key gains a letter. A bare value becomes a pair with its text, which no array of the document can pass
 * for, since strings gain a letter too.
 */
import { isFields } from '../../values/layout.ts'
import { arrayOf, objectOf, type Read, readNumber } from '../documents/container.ts'
import { tooDeep } from '../wording.ts'

/** Also the literal of an inline table, which is written inline again and so keeps its place among the keys. */
export const INLINE_MARK = '{'
/** The literal of a table that is written as dotted keys, for the same reason. */
export const DOTTED_MARK = '.'
const BARE_MARK = '#'

export interface Marked {
  readonly text: string
  readonly hasComments: boolean
}

/** `source` must be valid TOML. */
export function mark(source: string): Marked {
  const token = /#[^\n]*|("""|''')(?:\r?\n)?|["'[\]{}=,\n]|[\w+:-]+/g
  const bareValue = /(?:\d{4}-\d\d-\d\d (?=\d))?[\w+:.-]+/y
  const pieces: string[] = []
  /** The arrays and inline tables that are open. */
  const open: string[] = []
  let inKey = true
  let hasComments = false
  let from = 0

  for (let match = token.exec(source); match; match = token.exec(source)) {
    const { 0: text, 1: tripleQuote, index } = match
    let replacement = text
    if (text[0] === '"' || text[0] === "'") {
      const end = stringEnd(source, token.lastIndex, tripleQuote ?? text)
      replacement = `${text}k${source.slice(token.lastIndex, end)}`
      token.lastIndex = end
    } else if (text[0] === '#') hasComments = true
    else if (text === '=') inKey = false
    else if (text === '\n') inKey ||= open.length === 0
    else if (text === ',') inKey = open.at(-1) === '{'
    else if (text === '[' || text === '{') {
      if (!inKey) open.push(text)
      inKey ||= text === '{'
      if (text === '{')
        replacement = `{"${INLINE_MARK}" = 0${isEmptyTable(source, token.lastIndex) ? '' : ','}`
    } else if (text === ']' || text === '}') {
      if (open.pop()) inKey = false
    } else if (inKey) replacement = `"k${text}"`
    else {
      bareValue.lastIndex = index
      replacement = `["${bareValue.exec(source)?.[0]}", "${BARE_MARK}"]`
      token.lastIndex = bareValue.lastIndex
    }
    pieces.push(source.slice(from, index), replacement)
    from = token.lastIndex
  }
  return { text: pieces.join('') + source.slice(from), hasComments }
}

function isEmptyTable(source: string, from: number): boolean {
  const closing = /(?:\s|#[^\n]*\n)*\}/y
  closing.lastIndex = from
  return closing.test(source)
}

/** The offset after the closing quotes, which up to two quotes of the text may precede. */
function stringEnd(source: string, from: number, quotes: string): number {
  let at = from
  while (at < source.length && !source.startsWith(quotes, at))
    at += source[at] === '\\' && quotes[0] === '"' ? 2 : 1
  while (quotes.length > 1 && source[at + quotes.length] === quotes[0]) at++
  return at + quotes.length
}

/** The value of what the parser made of a marked document. Throws if it is deeper than `maxDepth`. */
export function unmark(parsed: unknown, maxDepth: number, depth = 1): Read {
  if (typeof parsed === 'string') return { value: parsed.slice(1) }
  if (Array.isArray(parsed) && parsed[1] === BARE_MARK) return readBare(parsed[0] as string)
  if (depth > maxDepth) throw new Error(tooDeep(maxDepth))
  if (!isFields(parsed)) {
    const items = (parsed as unknown[]).map((item) => unmark(item, maxDepth, depth + 1))
    return { value: arrayOf(items, 'toml') }
  }
  const keys = Object.keys(parsed).filter((key) => key !== INLINE_MARK)
  const reads = withDottedTables(keys.map((key) => unmark(parsed[key], maxDepth, depth + 1)))
  const members = new Map(keys.map((key, index) => [key.slice(1), reads[index]]))
  return { value: objectOf(members, 'toml'), text: INLINE_MARK in parsed ? INLINE_MARK : undefined }
}

/** No section can stand before a plain value of its parent, so such a table was given by dotted keys. */
function withDottedTables(reads: readonly Read[]): Read[] {
  const isTable = ({ value, text }: Read): boolean => isFields(value) && text === undefined
  const isPlain = (read: Read): boolean =>
    Array.isArray(read.value) ? !read.value.some(isFields) : !isTable(read)
  const lastPlain = reads.findLastIndex(isPlain)
  return reads.map((read, index) =>
    index < lastPlain && isTable(read) ? { ...read, text: DOTTED_MARK } : read,
  )
}

function readBare(text: string): Read {
  if (text === 'true' || text === 'false') return { value: text === 'true' }
  if (/^\d+[:-]/.test(text)) return { value: text, text }
  const digits = text.replaceAll('_', '')
  const isInteger = /^(?:[+-]?\d+$|0[xob])/.test(digits)
  return readNumber(isInteger ? BigInt(digits) : Number(digits.replace('inf', 'Infinity')), text)
}
