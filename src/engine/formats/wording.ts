/** Words that the messages of several formats share. */
import { MAX_TEXT_SIZE } from './lines/text-limit.ts'
import { visible } from '../values/visible.ts'

const EXCERPT_LENGTH = 40
const MAX_REASON_LENGTH = 200
const SIZE_UNITS = { G: 2 ** 30, M: 2 ** 20, K: 2 ** 10 }

export const NOT_UTF8 = 'found bytes that are not valid UTF-8; name the encoding with --encoding LABEL'

/** The limit as it would be typed: `--max-record (256M)`. */
export function maxRecordText(maxRecord: number): string {
  const unit = Object.entries(SIZE_UNITS).find(([, size]) => maxRecord >= size && maxRecord % size === 0)
  return `--max-record (${unit ? `${maxRecord / unit[1]}${unit[0]}` : `${maxRecord} bytes`})`
}

export function tooLarge(what: string, maxRecord: number): string {
  if (maxRecord >= MAX_TEXT_SIZE)
    return `the ${what} is too large to hold as text, whatever --max-record allows`
  return `the ${what} is larger than ${maxRecordText(maxRecord)}; raise that limit to read it`
}

export function tooDeep(maxDepth: number): string {
  return `the document is nested deeper than --max-depth (${maxDepth}); raise that limit to read it`
}

/** Users' text in quotes, short enough for a message. */
export function excerpt(text: string): string {
  const short = text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH).toWellFormed()}…` : text
  return visible(JSON.stringify(short))
}

/** For the messages of parsers that are not ours. `text` is the line at fault. */
export function syntaxFault(
  format: string,
  reason: string,
  line: number,
  column: number,
  text: string,
): string {
  const near = text.slice(Math.max(0, column - EXCERPT_LENGTH / 2)).trim()
  const hint = text.includes('\xa0')
    ? '; the line has a no-break space (U+00A0), which only looks like a space'
    : ''
  return `invalid ${format} at line ${line}, column ${column}: ${visible(reason.slice(0, MAX_REASON_LENGTH))}${near && `, in ${excerpt(near)}`}${hint}`
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}

/** Such as "an array", for a value that stands where it may not. */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined) return String(value)
  if (Array.isArray(value)) return 'an array'
  if (typeof value === 'object') return 'an object'
  return typeof value === 'bigint' ? 'a number' : `a ${typeof value}`
}
