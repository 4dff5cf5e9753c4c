/** INI has no standard. This follows Python's configparser, but also takes quotes, keys alone, and keys above the sections. */
import type { Span } from '../../model/editing.ts'
import { lineEndOf } from '../editing/spans.ts'
import type { Entry, Fault } from '../settings/entries.ts'
import { excerpt } from '../wording.ts'

export const COMMENT = /^\s*[;#]/

const HEADING = /^\[(.+?)\]\s*(?:[;#].*)?$/s
/** A colon parts key and value only where it is not likely to belong to the key, as it does in a URL. */
const SEPARATOR = /=|:(?=\s|$)/
const QUOTED = /^(?:"[^"]*"|'[^']*')(?=\s*(?:[;#]|$))/
const PLAIN_ENTRY = /^[\w.-]+\s*=(?!=)/

export interface Section extends Span {
  readonly key: string
  readonly headingEnd: number
  readonly entries: Entry[]
}

export interface IniFile {
  /** Those above the first section. */
  readonly entries: Entry[]
  readonly sections: Section[]
  readonly hasComments: boolean
}

/** Lines end in LF. */
export function parseIni(text: string): IniFile | Fault {
  const top: Entry[] = []
  const topKeys = new Set<string>()
  const headings: Omit<Section, 'end'>[] = []
  let entries = top
  let hasComments = false
  /** The indent of the last entry, while it can be continued; and the blank lines since. */
  let open: { indent: number; isList: boolean } | undefined
  let blanks = 0

  for (let lineStart = 0; lineStart < text.length; lineStart = lineEndOf(text, lineStart) + 1) {
    const end = lineEndOf(text, lineStart)
    const whole = text.slice(lineStart, end)
    const line = whole.trim()
    const indent = whole.length - whole.trimStart().length
    const start = lineStart + indent
    if (line === '' || COMMENT.test(line)) {
      if (line === '') blanks++
      else hasComments = true
      continue
    }
    if (open && indent > open.indent && (open.isList || !(PLAIN_ENTRY.test(line) || HEADING.test(line)))) {
      const last = entries.pop()!
      // Quotes around only the first line are text.
      const value =
        (open.isList ? last.value : text.slice(last.written.start, last.end).trimEnd()) +
        '\n'.repeat(blanks + 1) +
        line
      entries.push({ ...last, value, end, written: { start: last.written.start, end: start + line.length } })
      open.isList = true
    } else if (line[0] === '[') {
      const key = HEADING.exec(line)?.[1].trim()
      if (!key)
        return { message: `expected a heading such as [server], found ${excerpt(line)}`, offset: start }
      if (topKeys.has(key))
        return { message: `${excerpt(key)} is both a key and a section; rename one`, offset: start }
      hasComments ||= !line.endsWith(']')
      headings.push({ key, start, headingEnd: end, entries: (entries = []) })
      open = undefined
    } else {
      const entry = entryOf(line, start, end)
      if (!entry)
        return {
          message: `expected key = value, found ${excerpt(line)}; a comment starts with ; or #`,
          offset: start,
        }
      entries.push(entry)
      if (entries === top) topKeys.add(entry.key)
      open = entry.key === line ? undefined : { indent, isList: entry.written.start === entry.written.end }
    }
    blanks = 0
  }
  const sections = headings.map((each) => ({ ...each, end: each.entries.at(-1)?.end ?? each.headingEnd }))
  return { entries: top, sections, hasComments }
}

function entryOf(line: string, start: number, end: number): Entry | undefined {
  const at = SEPARATOR.exec(line)?.index ?? line.indexOf(':')
  const valueEnd = start + line.length
  // MySQL has switches without a value, and directives such as `!includedir /etc/mysql`.
  if (at < 0 && /^!|^[\w./*-]+$/.test(line))
    return { key: line, value: '', start, end, written: { start: valueEnd, end: valueEnd } }
  if (at <= 0) return undefined
  const rest = line.slice(at + 1).trimStart()
  const quoted = QUOTED.exec(rest)?.[0]
  const from = valueEnd - rest.length
  const written = { start: from, end: from + (quoted ?? rest).length }
  return { key: line.slice(0, at).trimEnd(), value: quoted?.slice(1, -1) ?? rest, start, end, written }
}

/** The quote around an entry's value, or nothing. */
export function quoteOf(text: string, { value, written }: Entry): string {
  return written.end - written.start === value.length + 2 && !value.includes('\n') ? text[written.start] : ''
}
