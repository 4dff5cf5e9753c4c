/**
 * Rearranges entries that have lines of their own: YAML's block collections, and the keys and sections of TOML or
 * INI. An entry owns its lines and the comments directly above it. Blank lines, and comments that they set apart,
 * belong to the place and stay there.
 */
import type { Edit, Span } from '../../model/editing.ts'
import { lineEndOf, lineStartOf } from './spans.ts'

/** One entry of the list that is wanted. */
export interface Wanted {
  /** Its index among the old entries. Absent for a new one. */
  readonly from?: number
  /** What stands in the place of the old entry's span, or the new entry without the indent of its first line. */
  readonly text: string
}

export interface LineRules {
  /** Matches a line that holds only a comment. */
  readonly comment: RegExp
  /** No line that starts before this offset is above an entry: it is the parent's, or opens the file. */
  readonly floor: number
  /** Whether blank lines set the entries apart, as they do sections. They then come and go with the entry below them. */
  readonly isSpaced?: boolean
}

/** The end of the comment that opens the text, which belongs to no entry. */
export function openingEnd(text: string, comment: RegExp, from = 0): number {
  const blank = /(?:[ \t]*\n)*/y
  blank.lastIndex = from
  let at = from + blank.exec(text)![0].length
  while (at < text.length && comment.test(text.slice(at, lineEndOf(text, at)))) at = lineEndOf(text, at) + 1
  return Math.min(at, text.length)
}

/** The start of the comment lines directly above the line that starts at `lineStart`. */
export function commentsStart(text: string, lineStart: number, { comment, floor }: LineRules): number {
  let start = lineStart
  while (start > floor) {
    const above = lineStartOf(text, start - 1)
    if (above < floor || !comment.test(text.slice(above, start - 1))) break
    start = above
  }
  return start
}

/**
 * Each of `entries`, of which there is at least one, runs from its first character to the end of its last line,
 * without the LF. The first may begin inside a line, as after YAML's dash. The edit takes in the last LF.
 */
export function relistLines(
  text: string,
  entries: readonly Span[],
  wanted: readonly Wanted[],
  rules: LineRules,
): Edit {
  const blocks = entries.map(({ start, end }, index) => {
    const lineStart = lineStartOf(text, start)
    const before = text.slice(lineStart, start)
    if (before.trim() !== '') return { start, end, lead: ' '.repeat(before.length), isInsideLine: true }
    const floor = index === 0 ? rules.floor : entries[index - 1].end + 1
    const top = commentsStart(text, lineStart, { ...rules, floor })
    return { start: top, end, lead: text.slice(top, start), isInsideLine: false }
  })
  const indentOf = (index: number): string =>
    blocks[index].lead.slice(blocks[index].lead.lastIndexOf('\n') + 1)
  const kept = new Set(wanted.map(({ from }) => from))
  const gaps = blocks.map(({ start }, index) =>
    index === 0 ? '' : text.slice(blocks[index - 1].end + 1, start),
  )
  const travels = (index: number): boolean => Boolean(rules.isSpaced) && gaps[index].trim() === ''
  let slot = 0

  /** What stays in its place, up to the next entry that is not gone. */
  function takeLoose(): string {
    let loose = ''
    for (let isKept = false; slot < blocks.length && !isKept; isKept = kept.has(slot++))
      if (!travels(slot)) loose += gaps[slot]
    return loose
  }

  let result = ''
  let neighbour = 0
  wanted.forEach(({ from, text: own }, index) => {
    const loose = from === undefined ? '' : takeLoose()
    const spacing = from && travels(from) ? gaps[from] : '\n'
    neighbour = from ?? neighbour
    result += loose || (rules.isSpaced && index > 0 ? spacing : '')
    result += `${from === undefined ? indentOf(neighbour) : blocks[from].lead}${own}\n`
  })
  result += takeLoose()
  const [{ start, isInsideLine }] = blocks
  return { start, end: blocks.at(-1)!.end + 1, text: isInsideLine ? result.trimStart() : result }
}
