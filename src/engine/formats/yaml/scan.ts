/** Finds where a scalar ends and what it says. Each function starts at the cursor, and leaves it after the scalar. */
import { COLON, LF, SPACE, TAB } from '../../system/ascii.ts'
import { type Cursor, HASH, isBlank, isFlowMark } from './cursor.ts'

/** An action of Helm, Jinja and the like. As YAML it would be a mapping whose key is a mapping, which nobody means. */
const TEMPLATE = /\{\{[^{}\n]*\}\}/y
const FOLD = /(?<![ \t])[ \t]*\n[ \t\n]*/g
const ESCAPE_OR_FOLD =
  /\\\n[ \t\n]*|\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[^])|(?<![ \t])[ \t]*\n[ \t\n]*|\n[ \t\n]*/g
const ESCAPES: Readonly<Record<string, string | undefined>> = {
  0: '\0',
  a: '\x07',
  b: '\b',
  t: '\t',
  '\t': '\t',
  n: '\n',
  v: '\v',
  f: '\f',
  r: '\r',
  e: '\x1b',
  ' ': ' ',
  '"': '"',
  '/': '/',
  '\\': '\\',
  N: '\x85',
  _: '\xa0',
  L: '\u2028',
  P: '\u2029',
}

export const BLOCK_HEADER = /[|>](?:[+-][1-9]?|[1-9][+-]?)?/y

export function templateEnd(text: string, at: number): number | undefined {
  TEMPLATE.lastIndex = at
  return TEMPLATE.test(text) ? TEMPLATE.lastIndex : undefined
}

/** The end of the plain text that starts at `from`, within its line and without white space after it. */
export function plainEnd(text: string, from: number, inFlow: boolean): number {
  const isTemplate = text[from] === '{'
  let end = from
  for (let at = from; ; at++) {
    const code = text.charCodeAt(at)
    if (code === SPACE || code === TAB) continue
    if (code === LF) return end
    if (code === COLON) {
      const next = text.charCodeAt(at + 1)
      if (isBlank(next) || (inFlow && isFlowMark(next))) return end
    } else if (code === HASH) {
      if (at === from || end < at) return end
    } else if (isTemplate && templateEnd(text, at)) at = templateEnd(text, at)! - 1
    else if (inFlow && isFlowMark(code)) return end
    end = at + 1
  }
}

/** It goes on in lines that are indented by more than `parentIndent`. */
export function scanPlain(cursor: Cursor, parentIndent: number, inFlow: boolean): string {
  const { text, at: start } = cursor
  const firstEnd = plainEnd(text, start, inFlow)
  let end = firstEnd
  for (;;) {
    let [at, lineStart] = [end, -1]
    for (let code; (code = text.charCodeAt(at)) === SPACE || code === LF || code === TAB; at++)
      if (code === LF) lineStart = at + 1
    if (lineStart < 0 || at === text.length) break
    if (!inFlow && (at - lineStart <= parentIndent || spacesAt(text, lineStart) <= parentIndent)) break
    const nextEnd = plainEnd(text, at, inFlow)
    if (nextEnd === at) break
    end = nextEnd
  }
  cursor.moveTo(end)
  return end === firstEnd ? text.slice(start, end) : text.slice(start, end).replace(FOLD, folded)
}

/** The offset after the closing quote, or -1. */
export function quotedEnd(text: string, start: number): number {
  const quote = text[start]
  for (let at = text.indexOf(quote, start + 1); at >= 0; at = text.indexOf(quote, at + 1)) {
    let backslashes = 0
    while (quote === '"' && text[at - backslashes - 1] === '\\') backslashes++
    if (quote === "'" && text[at + 1] === "'") at++
    else if (backslashes % 2 === 0) return at + 1
  }
  return -1
}

export function scanQuoted(cursor: Cursor): string {
  const { text, at: start } = cursor
  const end = quotedEnd(text, start)
  if (end < 0) cursor.fail(`the quote ${text[start]} is never closed`)
  cursor.moveTo(end)
  const inside = text.slice(start + 1, end - 1)
  if (!/['\\\n]/.test(inside)) return inside
  if (text[start] === "'") return inside.replace(FOLD, folded).replaceAll("''", "'")
  return inside.replace(ESCAPE_OR_FOLD, (match, offset: number) => {
    if (match[0] !== '\\') return folded(match)
    if (match[1] === '\n') return '\n'.repeat(match.split('\n').length - 2)
    const code = /^\\(?:x..|u....|U.{8})$/.test(match) ? parseInt(match.slice(2), 16) : Infinity
    const character = code <= 0x10ffff ? String.fromCodePoint(code) : ESCAPES[match.slice(1)]
    const advice = 'write a backslash as \\\\, or use single quotes'
    return character ?? cursor.fail(`unknown escape ${match}; ${advice}`, start + 1 + offset)
  })
}

/** One line end is a space. Of more, all but the first count. */
function folded(space: string): string {
  return '\n'.repeat(space.split('\n').length - 2) || ' '
}

/** Text under `|` or `>`. The cursor is left at the end of the last line that is part of the value. */
export function scanBlock(cursor: Cursor, parentIndent: number): string {
  const { text } = cursor
  BLOCK_HEADER.lastIndex = cursor.at
  const [header] = BLOCK_HEADER.exec(text)!
  const headerEnd = cursor.at + header.length
  let end = text.indexOf('\n', headerEnd)
  const rest = text.slice(headerEnd, end)
  if (!/^(?:[ \t]+#|[ \t]*$)/.test(rest))
    cursor.fail(
      `the text after "${header}" must start on the next line; quote a value that starts so`,
      headerEnd,
    )
  cursor.sawComment ||= rest.includes('#')

  const keeps = header.includes('+')
  const stated = Number(/\d/.exec(header)?.[0])
  let indent = stated ? Math.max(parentIndent, 0) + stated : undefined
  const lines: string[] = []
  let filled = 0
  let lastEnd = end
  for (let at = end + 1; at < text.length; at = lastEnd + 1) {
    const spaces = spacesAt(text, at)
    const isEmpty = text[at + spaces] === '\n' && (indent === undefined || spaces <= indent)
    if (!isEmpty && spaces < (indent ??= Math.max(spaces, parentIndent + 1))) break
    lastEnd = text.indexOf('\n', at + spaces)
    lines.push(isEmpty ? '' : text.slice(at + indent!, lastEnd))
    if (!isEmpty) [filled, end] = [lines.length, lastEnd]
  }
  cursor.moveTo(keeps ? lastEnd : end)
  const lineEnds = keeps
    ? lines.length - filled + Math.min(filled, 1)
    : Number(filled > 0 && !header.includes('-'))
  lines.length = filled
  return (header[0] === '|' ? lines.join('\n') : joinFolded(lines)) + '\n'.repeat(lineEnds)
}

/** Line ends beside a line that is indented further are kept. */
function joinFolded(lines: readonly string[]): string {
  let text = ''
  let previous: string | undefined
  let empties = 0
  for (const line of lines) {
    if (line === '') {
      empties++
      continue
    }
    if (previous === undefined) text += '\n'.repeat(empties)
    else if (/^[ \t]/.test(previous) || /^[ \t]/.test(line)) text += '\n'.repeat(empties + 1)
    else text += '\n'.repeat(empties) || ' '
    text += previous = line
    empties = 0
  }
  return text
}

export function spacesAt(text: string, from: number): number {
  let at = from
  while (text.charCodeAt(at) === SPACE) at++
  return at - from
}
