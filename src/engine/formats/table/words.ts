/** The words of a line, and where each stands on the screen. */
import { displayWidth } from './display-width.ts'

const TAB_STOP = 8

/** Places on the screen, from `start` up to but not including `end`. */
export interface Extent {
  readonly start: number
  readonly end: number
}

export interface Word extends Extent {
  readonly text: string
  /** Its offset in the line. */
  readonly offset: number
  /** The blank places before it. Infinite for the first. */
  readonly gap: number
}

/** Gives only the first `limit`. */
export function wordsOf(
  line: string,
  limit: number,
  widthOf: (text: string) => number = displayWidth,
): Word[] {
  const words: Word[] = []
  let place = 0
  for (let at = 0; at < line.length && words.length < limit;) {
    if (line[at] === ' ' || line[at] === '\t') {
      place += line[at++] === ' ' ? 1 : TAB_STOP - (place % TAB_STOP)
      continue
    }
    const offset = at
    while (at < line.length && line[at] !== ' ' && line[at] !== '\t') at++
    const text = line.slice(offset, at)
    const gap = place - (words.at(-1)?.end ?? -Infinity)
    words.push({ text, offset, gap, start: place, end: (place += widthOf(text)) })
  }
  return words
}

export function overlap(one: Extent, other: Extent): boolean {
  return one.start < other.end && other.start < one.end
}

/** Whether they share their left or their right edge. */
export function lineUp(one: Extent, other: Extent): boolean {
  return one.start === other.start || one.end === other.end
}
