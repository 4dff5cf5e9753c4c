/**
 * Decides under which column each word of a row belongs.
 *
 * Cutting at fixed places fails on real output: numbers are wider than their names, and in `ps` a cell that is too
 * wide pushes the next ones to the right. So each way of dealing the words out to the columns, in order, has a
 * cost for what it must assume, and the cheapest wins. That is found column by column, as in a diff.
 */
import { type Extent, lineUp, overlap, type Word } from './words.ts'

const COST = {
  /** A cell of several words ends where its name does. */
  phraseLinesUp: 0.5,
  /** A cell is under its name or in the blank after it, but shares no edge with it. */
  offCentre: 1,
  /** A cell of several words ends where its name does, but one of its later words starts there too. */
  phraseInDoubt: 1.2,
  /** A cell holds a run of spaces, or goes on after a word that was set to the right. */
  wideGap: 1.5,
  /** A cell follows one that was too wide. */
  pushed: 2,
  /** A cell is beside its name for no reason that can be seen. */
  astray: 4,
  /** A column is empty although there is text under its name, or a word is under a later name than its own. */
  contradiction: 6,
  /** Settles ties. */
  perPlaceAway: 0.02,
}

export interface Column extends Extent {
  /** It may be the second word of the name before it, so text from that cell may run on under it. */
  readonly mayContinue?: boolean
}

export interface Placement {
  /** For each column, the index of its first word. Its words end where the next column's begin. */
  readonly firstWords: readonly number[]
  readonly cost: number
  /** False if it had to assume what no program that aligns columns would do. */
  readonly fits: boolean
}

export function placeWords(allWords: readonly Word[], columns: readonly Column[]): Placement {
  const words = decisiveWords(allWords, columns)
  if (words.length >= columns.length && columns.every((column, index) => lineUp(words[index], column)))
    return { firstWords: columns.map((_, index) => index), cost: 0, fits: true }

  // `costs[taken]` is the least cost of giving the first `taken` words to the columns so far.
  let costs = Array.from({ length: words.length + 1 }, (_, taken) => (taken === 0 ? 0 : Infinity))
  const firstWordsByColumn = columns.map((column, index) => {
    const whenEmpty = costOfEmpty(words, column)
    const next = costs.map((cost) => cost + whenEmpty)
    const firstWords = costs.map((_, taken) => taken)
    let [running, first] = [Infinity, 0]
    words.forEach((word, at) => {
      running += costOfJoining(word, columns[index + 1])
      if (first === at - 1 && isSetRight(words[first], column) && index < columns.length - 1)
        running += COST.wideGap
      const opening = costs[at] + costOfOpening(words, at, column, columns[index + 1])
      if (opening < running) [running, first] = [opening, at]
      if (running < next[at + 1]) [next[at + 1], firstWords[at + 1]] = [running, first]
    })
    costs = next
    return firstWords
  })

  const firstWords: number[] = []
  let taken = words.length
  for (let index = columns.length - 1; index >= 0; index--)
    taken = firstWords[index] = firstWordsByColumn[index][taken]
  return { firstWords, cost: costs[words.length], fits: isPlausible(words, columns, firstWords) }
}

/** Later words are in the last cell, however far the row was pushed. */
function decisiveWords(words: readonly Word[], columns: readonly Column[]): readonly Word[] {
  const underLast = words.findIndex(({ start }) => start >= columns.at(-1)!.start)
  return underLast < 0 ? words : words.slice(0, underLast + columns.length)
}

function costOfEmpty(words: readonly Word[], column: Column): number {
  if (!words.some((word) => overlap(word, column))) return 0
  return column.mayContinue ? COST.offCentre : COST.contradiction
}

function costOfJoining(word: Word, nextColumn: Column | undefined): number {
  if (!nextColumn) return 0
  if (word.end > nextColumn.start) return COST.contradiction
  return word.gap > 1 ? COST.wideGap : 0
}

function isSetRight(word: Word, column: Column): boolean {
  return word.end === column.end && word.start !== column.start
}

function costOfOpening(
  words: readonly Word[],
  at: number,
  column: Column,
  nextColumn: Column | undefined,
): number {
  const word = words[at]
  if (lineUp(word, column)) return 0
  const last = phraseUpTo(words, at, column.end)
  if (words[last].end === column.end) {
    const isSure = word.gap > 1 && !words.slice(at, last + 1).some(({ start }) => start === column.start)
    return isSure ? COST.phraseLinesUp : COST.phraseInDoubt
  }
  const isInBlankAfter = word.gap > 1 && word.start >= column.end && word.end < (nextColumn?.start ?? 0)
  if (overlap(word, column) || isInBlankAfter) return COST.offCentre
  const isPushed = word.start >= column.end && word.gap === 1
  const distance = Math.max(word.start - column.end, column.start - word.end)
  return (isPushed ? COST.pushed : COST.astray) + distance * COST.perPlaceAway
}

/** The index of the word that reaches `end`, or of the last that follows with single spaces. */
function phraseUpTo(words: readonly Word[], from: number, end: number): number {
  let at = from
  while (words[at].end < end && words[at + 1]?.gap === 1) at++
  return at
}

function isPlausible(
  words: readonly Word[],
  columns: readonly Column[],
  firstWords: readonly number[],
): boolean {
  return columns.every((column, index) => {
    const cell = words.slice(firstWords[index], firstWords[index + 1])
    if (cell.length === 0) return costOfEmpty(words, column) < COST.contradiction
    return cell.slice(1).every((word) => costOfJoining(word, columns[index + 1]) < COST.contradiction)
  })
}
