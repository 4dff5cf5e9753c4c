/** The part of a line that is in sight while it is edited. */
import type { Entry } from '../state/state.ts'
import { clip, slice, span, textWidth, type Line } from '../terminal/line.ts'
import { THEME } from '../terminal/style.ts'

/** Where the cursor stands in a field of this width, and how many cells have scrolled out to the left. */
export function cursorIn({ text, cursor }: Entry, width: number): { cell: number; scrolled: number } {
  const before = textWidth(span(text.slice(0, cursor)).text)
  const step = Math.max(1, width >> 2)
  const scrolled = Math.max(0, Math.ceil((before - width + 2) / step) * step)
  return { cell: before - scrolled, scrolled }
}

export function lineInSight(entry: Entry, line: Line, width: number): Line {
  const { scrolled } = cursorIn(entry, width)
  const start = scrolled > 0 ? [span('…', THEME.quiet)] : []
  return clip([...start, ...slice(line, scrolled + start.length, scrolled + width + 2)], width)
}
