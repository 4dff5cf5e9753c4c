/** Reads values as the dotenv package does, but knows where each stands, and which lines hold none. */
import { lineEndOf } from '../editing/spans.ts'
import type { Entry, Fault } from '../settings/entries.ts'
import { excerpt } from '../wording.ts'

export const COMMENT = /^\s*#/

const ASSIGNMENT = /(?:export[ \t]+)?([\w.-]+)(?:[ \t]*=|:[ \t])/y
const NOTHING_MORE = /[^\S\n]*(?:[#\n]|$)/y

export interface EnvEntry extends Entry {
  readonly keyStart: number
}

export interface EnvFile {
  readonly entries: EnvEntry[]
  /** The first line that is no assignment. */
  readonly stray: Fault | undefined
}

/** Lines end in LF. */
export function parseEnv(text: string): EnvFile {
  const entries: EnvEntry[] = []
  let stray: Fault | undefined
  for (let lineStart = 0; lineStart < text.length;) {
    const line = text.slice(lineStart, lineEndOf(text, lineStart))
    const start = lineStart + line.length - line.trimStart().length
    const entry = entryAt(text, start)
    if (entry) entries.push(entry)
    else if (line.trim() !== '' && !COMMENT.test(line))
      stray ??= { message: `expected NAME=value, found ${excerpt(line)}`, offset: start }
    lineStart = (entry?.end ?? lineStart + line.length) + 1
  }
  return { entries, stray }
}

function entryAt(text: string, start: number): EnvEntry | undefined {
  ASSIGNMENT.lastIndex = start
  const head = ASSIGNMENT.exec(text)
  if (!head) return undefined
  const key = head[1]
  const afterSign = ASSIGNMENT.lastIndex
  const [bare] = text.slice(afterSign, lineEndOf(text, afterSign)).split('#', 1)
  const from = bare.trim() === '' ? afterSign : afterSign + bare.length - bare.trimStart().length
  const to = quotedEnd(text, from) ?? from + bare.trim().length
  const keyStart = start + head[0].lastIndexOf(key)
  return {
    key,
    value: valueOf(text.slice(from, to)),
    start,
    end: lineEndOf(text, to),
    keyStart,
    written: { start: from, end: to },
  }
}

/** After the furthest quote that ends a line, up to the first one without a backslash before it. */
function quotedEnd(text: string, from: number): number | undefined {
  const quote = text[from]
  if (quote !== '"' && quote !== "'" && quote !== '`') return undefined
  let end: number | undefined
  for (let at = text.indexOf(quote, from + 1); at >= 0; at = text.indexOf(quote, at + 1)) {
    NOTHING_MORE.lastIndex = at + 1
    if (NOTHING_MORE.test(text)) end = at + 1
    if (text[at - 1] !== '\\') break
  }
  return end
}

function valueOf(written: string): string {
  const inner = /^(['"`]).*\1$/s.test(written) ? written.slice(1, -1) : written
  return written[0] === '"' ? inner.replaceAll('\\n', '\n').replaceAll('\\r', '\r') : inner
}
