import type { ChunkReader, ReaderSetup } from '../../model/format.ts'
import type { Options } from '../../model/pipeline.ts'
import { EQUALS, SPACE } from '../../system/ascii.ts'
import { ObjectBuilder } from '../../values/layout.ts'
import { cellTyperFor } from '../cell-numbers.ts'
import type { Syntax } from '../delimited/options.ts'
import { closingQuote } from '../delimited/quotes.ts'
import { BadLine, readLineRecords, type LineParser } from '../lines/line-records.ts'
import { uniqueNames } from '../unique-names.ts'
import { excerpt } from '../wording.ts'

const SYNTAX: Syntax = { delimiter: ' ', quote: '"', escape: '\\' }
const SINGLE_QUOTES: Syntax = { ...SYNTAX, quote: "'" }

const ESCAPE = /\\(?:(u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|x[0-7][\da-fA-F])|(["'\\/abfnrtv]))/g
const LETTERS: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
}

interface Pairs {
  readonly keys: string[]
  readonly values: string[]
}

export function readLogfmt(setup: ReaderSetup): ChunkReader {
  let wouldLose: string | undefined
  const parse = logfmtParser(setup.options, () => (wouldLose = 'repeated keys'))
  return { ...readLineRecords(setup, parse), style: () => ({ writerOptions: {}, wouldLose }) }
}

export function logfmtParser(options: Options, sawRepeatedKey?: () => void): LineParser {
  const typed = cellTyperFor(options)
  return (text) => {
    const pairs = parsePairs(text)
    if (typeof pairs === 'string') return new BadLine(pairs)
    if (pairs.keys.length === 0) return undefined
    const keys = uniqueNames(pairs.keys)
    if (keys !== pairs.keys) sawRepeatedKey?.()
    const record = new ObjectBuilder()
    pairs.values.forEach((value, index) => record.set(keys[index], value))
    return typed ? typed(record.finish()) : record.finish()
  }
}

/** A key without `=` has an empty value, but a line of such words alone is prose. Gives a message for a bad line. */
function parsePairs(text: string): Pairs | string {
  const pairs: Pairs = { keys: [], values: [] }
  let hasEquals = false
  for (let at = 0; at < text.length; at++) {
    if (text.charCodeAt(at) <= SPACE) continue
    const keyEnd = wordEnd(text, at, true)
    if (typeof keyEnd === 'string') return keyEnd
    if (keyEnd === at) return `expected a key at column ${at + 1}, found "="`
    const hasValue = text.charCodeAt(keyEnd) === EQUALS
    const singleQuotedEnd = hasValue ? endOfSingleQuotes(text, keyEnd + 1) : undefined
    const end = singleQuotedEnd ?? (hasValue ? wordEnd(text, keyEnd + 1, false) : keyEnd)
    if (typeof end === 'string') return end
    if (text.charCodeAt(end) > SPACE)
      return `expected a space after the closing quote at column ${end}, found ${excerpt(text.slice(end))}; write a quote inside quotes as \\"`
    pairs.keys.push(wordValue(text.slice(at, keyEnd)))
    const value = text.slice(keyEnd + 1, end)
    pairs.values.push(singleQuotedEnd ? unquoted(value) : wordValue(value))
    hasEquals ||= hasValue
    at = end
  }
  if (hasEquals || pairs.keys.length === 0) return pairs
  return `expected key=value, found ${excerpt(text)}; --from text reads plain lines`
}

function wordEnd(text: string, from: number, isKey: boolean): number | string {
  if (text[from] === '"') {
    const close = closingQuote(text, from + 1, SYNTAX)
    return close < 0 ? `the quote at column ${from + 1} is never closed` : close + 1
  }
  let at = from
  while (text.charCodeAt(at) > SPACE && !(isKey && text.charCodeAt(at) === EQUALS)) at++
  return at
}

/** Python's and Ruby's loggers write these. An apostrophe that encloses no whole value is text. */
function endOfSingleQuotes(text: string, from: number): number | undefined {
  if (text[from] !== "'") return undefined
  const close = closingQuote(text, from + 1, SINGLE_QUOTES)
  return close < 0 || text.charCodeAt(close + 1) > SPACE ? undefined : close + 1
}

function wordValue(word: string): string {
  return word[0] === '"' ? unquoted(word) : word
}

/** Decodes the escapes of JSON, and those that Go adds. Any other backslash is itself. */
function unquoted(word: string): string {
  return word.slice(1, -1).replace(ESCAPE, (escape, code: string | undefined, letter: string) => {
    if (code) return String.fromCodePoint(parseInt(code.slice(1), 16))
    return letter === "'" && word[0] === '"' ? escape : (LETTERS[letter] ?? letter)
  })
}
