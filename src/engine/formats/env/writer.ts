/** Spells each value so that `sh` and dotenv read the same text, and so that `sh` runs nothing. */
import type { Warning } from '../../model/watch.ts'
import { type Fields, keysOf } from '../../values/layout.ts'
import { jsonView } from '../json-view.ts'
import { valueText } from '../settings/entries.ts'
import { excerpt } from '../wording.ts'

export type Warn = (warning: Warning) => void

const BARE = /^[\w@%+=:,./-]*$/
const NOT_IN_SINGLE_QUOTES = /['\r]/
/** What `sh` would act on, and the `\n` and `\r` that dotenv would. */
const NOT_IN_DOUBLE_QUOTES = /[$`"\r]|\\(?:[\\nr\n]|$)/

export function envText(record: Fields, warn: Warn): string {
  const keys = keysOf(record).filter((key) => jsonView(record[key], key) !== undefined)
  const lines = keys.map((key) => `${shellName(key)}=${spelling(record, key, warn)}`)
  // To dotenv, `\'` need not end a value. It would run on to a later quote that ends a line, but not past this comment's.
  const mayRunOn = lines.some((line) => /^\w+=(?:'\s*(?:#|\n)|")/.test(line))
  return lines.map((line) => `${line}${mayRunOn && line.endsWith("\\'") ? " # it's the end" : ''}\n`).join('')
}

export function shellName(key: string): string {
  if (/^[A-Za-z_]\w*$/.test(key)) return key
  throw new Error(`${excerpt(key)} is no name that a shell allows; rename the key to letters, digits and _`)
}

/** `quote` is the one to use if the value allows. */
export function spelling(record: Fields, key: string, warn: Warn, quote?: string): string {
  const value = valueText(record, key, 'a .env file')
  const fitsDouble = !NOT_IN_DOUBLE_QUOTES.test(value)
  if (quote === '"' && fitsDouble) return `"${value}"`
  if (quote !== "'" && BARE.test(value)) return value
  if (!NOT_IN_SINGLE_QUOTES.test(value)) return `'${value}'`
  if (fitsDouble) return `"${value}"`
  warn({
    kind: 'value-for-sh',
    message: `the value of ${key} is written for sh, and dotenv will read it otherwise, since no spelling of ${excerpt(value)} suits both; encode it, as in base64, if dotenv must read it`,
  })
  return `'${value.replaceAll("'", "'\\''")}'`
}
