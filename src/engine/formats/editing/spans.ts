/** Places in a text whose lines end in LF, and edits at those places. */
import type { Edit, Span } from '../../model/editing.ts'

/** The text of `span`, or all of it, with `edits` made. They lie inside it, in order, and do not overlap. */
export function edited(
  text: string,
  edits: readonly Edit[],
  span: Span = { start: 0, end: text.length },
): string {
  let result = ''
  let at = span.start
  for (const edit of edits) {
    result += text.slice(at, edit.start) + edit.text
    at = edit.end
  }
  return result + text.slice(at, span.end)
}

export function lineStartOf(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1
}

/** The offset of the LF, or the end of the text. */
export function lineEndOf(text: string, offset: number): number {
  const end = text.indexOf('\n', offset)
  return end < 0 ? text.length : end
}

/** The white space that starts the line of `offset`. */
export function indentAt(text: string, offset: number): string {
  const indent = /[ \t]*/y
  indent.lastIndex = lineStartOf(text, offset)
  return indent.exec(text)![0]
}
