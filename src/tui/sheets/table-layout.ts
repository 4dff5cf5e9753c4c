/** Which of a table's columns are in sight, and where. */
import { span, textWidth } from '../terminal/line.ts'
import type { Column } from './columns.ts'

export const GAP = 2
/** While columns compete for room, neither a cell nor a title gets more than this. */
const WIDEST = { cell: 32, title: 20 }
/** Less of a text than this says nothing. */
const NARROWEST = 6

export interface Placed {
  readonly column: number
  /** Its first cell in the row. */
  readonly from: number
  readonly width: number
}

export interface Layout {
  /** The cells for the number of a record. */
  readonly gutter: number
  readonly placed: readonly Placed[]
  /** How many of them stay at the left. */
  readonly pinned: number
  /** How many columns lie beyond each edge. */
  readonly left: number
  readonly right: number
}

export interface Sizing {
  /** With nothing cut, while columns compete for room, and at the least. */
  readonly full: number
  readonly usual: number
  readonly least: number
}

export function sizingOf({ title, width, leastWidth }: Column): Sizing {
  const titleWidth = textWidth(span(title).text)
  const usual = Math.max(Math.min(titleWidth, WIDEST.title), Math.min(width, WIDEST.cell), leastWidth)
  return { full: Math.max(titleWidth, width), usual, least: Math.max(Math.min(usual, NARROWEST), leastWidth) }
}

interface Situation {
  readonly width: number
  readonly numberWidth: number
  /** How many columns, from the first, the user has pinned. */
  readonly pinned: number
  readonly cursor: number
}

export function layoutOf(sizings: readonly Sizing[], situation: Situation): Layout {
  const { width, numberWidth, pinned } = situation
  const spare = width - numberWidth - sizings.reduce((sum, { usual }) => sum + usual + GAP, 0)
  if (spare < 0) return scrolled(sizings, situation)
  return {
    gutter: numberWidth,
    placed: place([...widened(sizings, spare).entries()], numberWidth),
    pinned,
    left: 0,
    right: 0,
  }
}

/** The columns that lack least are served first, so that as many as possible are whole. */
function widened(sizings: readonly Sizing[], spare: number): number[] {
  const widths = sizings.map(({ usual }) => usual)
  const wants = sizings
    .map(({ full, usual }, column) => ({ column, lack: full - usual }))
    .sort((a, b) => a.lack - b.lack)
  for (const [served, { column, lack }] of wants.entries()) {
    const given = Math.min(lack, Math.floor(spare / (wants.length - served)))
    widths[column] += given
    spare -= given
  }
  return widths
}

/** As far to the left as still shows the cursor's column and the next. Each edge keeps room to say what lies beyond. */
function scrolled(sizings: readonly Sizing[], situation: Situation): Layout {
  const { width, numberWidth, cursor } = situation
  const markWidth = String(sizings.length).length + 1
  const gutter = Math.max(numberWidth, markWidth)
  const cellsOf = (column: number): number => sizings[column].usual + GAP
  let room = width - gutter
  const edgeAfter = (column: number): number => (column < sizings.length - 1 ? markWidth + 1 : 0)

  // A pin gives way where it would leave the cursor no room.
  let pinned = 0
  const forCursor = (): number => edgeAfter(cursor) + (cursor > pinned ? sizings[cursor].least + GAP : 0)
  while (pinned < situation.pinned && cellsOf(pinned) + forCursor() <= room) room -= cellsOf(pinned++)
  let first = Math.max(cursor, pinned)
  const roomUpTo = (last: number): number =>
    room - cellsOf(cursor) - (last > cursor ? cellsOf(last) : 0) - edgeAfter(last)
  const showsNext = cursor + 1 < sizings.length && roomUpTo(cursor + 1) >= 0
  let before = cursor < pinned ? 0 : roomUpTo(showsNext ? cursor + 1 : cursor)
  while (first > pinned && cellsOf(first - 1) <= before) before -= cellsOf(--first)

  const widths = sizings.slice(0, pinned).map(({ usual }, column): [number, number] => [column, usual])
  let next = first
  for (; next < sizings.length; next++) {
    const { full, usual, least } = sizings[next]
    const given = Math.min(next === sizings.length - 1 ? full : usual, room - GAP - edgeAfter(next))
    if (given < least && next !== cursor) break
    widths.push([next, Math.max(1, given)])
    room -= given + GAP
  }
  return { gutter, placed: place(widths, gutter), pinned, left: first - pinned, right: sizings.length - next }
}

function place(widths: readonly [column: number, width: number][], gutter: number): Placed[] {
  let end = gutter
  return widths.map(([column, width]) => ({ column, width, from: (end += GAP + width) - width }))
}
