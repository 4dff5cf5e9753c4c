/** Finds a table's columns from its header and its first rows. The hard part is a single space between two words. */
import { placeWords } from './placement.ts'
import { type Extent, lineUp, overlap, type Word } from './words.ts'

export interface NamedColumn extends Extent {
  readonly name: string
}

const PREPOSITION = /^(?:on|of|at|by)$/i

type Rows = readonly (readonly Word[])[]

/** What the rows say of two words of the header that are one space apart. */
interface Votes {
  /** Each has a cell that lines up with it. */
  apart: number
  /** Each has a cell, but not in its place. */
  pushed: number
  /** One cell runs on under both. */
  joined: number
}

/** `rule` is the line of dashes under the header, if there is one. */
export function columnsUnder(header: readonly Word[], rule: readonly Word[], rows: Rows): NamedColumn[] {
  const words = hasUnnamedColumn(header[0], rows) ? [UNNAMED, ...header] : header
  const continues = rule.length > 1 ? continuationsByRule(words, rule) : continuationsByRows(words, rows)
  const columns: NamedColumn[] = []
  words.forEach(({ text, start, end }, index) => {
    const before = continues[index] ? columns.pop() : undefined
    columns.push({ name: before ? `${before.name} ${text}` : text, start: before?.start ?? start, end })
  })
  return columns
}

const UNNAMED: Word = { text: '', offset: 0, gap: Infinity, start: 0, end: 1 }

/** As `free` has, for the labels of its rows. */
function hasUnnamedColumn(firstName: Word, rows: Rows): boolean {
  const labelled = rows.filter(
    ([label, ...others]) =>
      label.start === 0 &&
      label.end < firstName.start &&
      others.some((word) => word.gap > 1 && overlap(word, firstName)),
  )
  return labelled.length > rows.length / 2
}

function continuationsByRule(words: readonly Word[], rule: readonly Word[]): boolean[] {
  return words.map(
    (word, index) => index > 0 && rule.some((run) => overlap(run, word) && overlap(run, words[index - 1])),
  )
}

function continuationsByRows(words: readonly Word[], rows: Rows): boolean[] {
  const votes = votesOn(words, rows)
  const isSurelyApart = words.map((word, index) => {
    if (word.gap !== 1 || PREPOSITION.test(word.text)) return false
    const { apart, pushed, joined } = votes[index]
    if (!readsAsPhrase(words[index - 1].text, word.text)) return apart > pushed + joined
    return apart > rows.length / 2
  })
  // `docker` and `kubectl` leave several spaces between columns, so there a single one is always inside a name.
  const isOneToOne = rows.length > 0 && rows.every((row) => row.length === words.length)
  const hasLongRun = words.some((_, index) => [0, 1, 2].every((ahead) => words[index + ahead]?.gap === 1))
  const isTight = isSurelyApart.includes(true) || (isOneToOne && hasLongRun)
  return words.map((word, index) => {
    if (word.gap !== 1 || isSurelyApart[index]) return false
    const { apart, pushed, joined } = votes[index]
    return (
      !isTight || (joined > apart + pushed && !isOneToOne) || readsAsPhrase(words[index - 1].text, word.text)
    )
  })
}

/** `Mounted on`, `Local Address`; but not `TIME COMMAND`. */
function readsAsPhrase(first: string, second: string): boolean {
  if (PREPOSITION.test(second)) return true
  if (/^[a-z]+$/.test(second)) return /[A-Z][a-z]+$/.test(first)
  return /^[A-Z][a-z]+$/.test(first) && /^[A-Z][a-z]{2}/.test(second)
}

function votesOn(words: readonly Word[], rows: Rows): Votes[] {
  const columns = words.map(({ start, end, gap }) => ({ start, end, mayContinue: gap === 1 }))
  const votes = words.map((): Votes => ({ apart: 0, pushed: 0, joined: 0 }))
  for (const row of rows) {
    const { firstWords } = placeWords(row, columns)
    const cells = firstWords.map((first, index) => row.slice(first, firstWords[index + 1]))
    words.forEach((word, index) => {
      if (word.gap !== 1) return
      const isCrossed = row.some(({ start, end }) => start < word.start && end >= word.start)
      const [left, right] = [cells[index - 1], cells[index]]
      if (left.length === 0 || right.length === 0) votes[index].joined += Number(isCrossed)
      else if (areOwnCells(left, right, words[index - 1], word)) votes[index].apart++
      else votes[index].pushed++
    })
  }
  return votes
}

/** Whether the words under two names are two cells, and not one cell that holds a space. */
function areOwnCells(
  left: readonly Word[],
  right: readonly Word[],
  leftName: Word,
  rightName: Word,
): boolean {
  const [first, last, next] = [left[0], left.at(-1)!, right[0]]
  if (next.gap > 1)
    return overlap(last, leftName) && (overlap(next, rightName) || right.at(-1)!.end === rightName.end)
  // As in `648B / 0B`, or with text in the blank between the names.
  if ((next.text === '/' && right.length > 1) || next.start < rightName.start) return false
  // `w` is off by one.
  const isInPlace = lineUp(next, rightName) || (left.length === 1 && next.start === rightName.start + 1)
  return isInPlace && (first.start === leftName.start || last.end === leftName.end)
}

/** Without a header, the places that are blank in every row part the columns. `width` is their number, if known. */
export function columnsBetweenBlanks(rows: Rows, width: number | undefined): Extent[] {
  const runs: { start: number; end: number }[] = []
  for (const { start, end } of rows.flat().sort((one, other) => one.start - other.start)) {
    const last = runs.at(-1)
    if (last && start <= last.end) last.end = Math.max(last.end, end)
    else runs.push({ start, end })
  }
  if (width === undefined) return runs.filter((run, index) => !isRestOfCell(run, runs[index - 1], rows))
  // A row with a cell that is too wide has filled a blank, so the shortest row is a better guide.
  const complete = rows.filter((row) => row.length >= width)
  if (runs.length >= width || complete.length === 0) return runs.slice(0, width)
  return complete
    .reduce((best, row) => (row[width - 1].start < best[width - 1].start ? row : best))
    .slice(0, width)
}

/** Text that only some rows have, and always one space after other text, such as the end of a long file name. */
function isRestOfCell(run: Extent, before: Extent | undefined, rows: Rows): boolean {
  const firsts = rows.flatMap((row) => row.find((word) => overlap(word, run)) ?? [])
  return before !== undefined && firsts.length < rows.length && firsts.every(({ gap }) => gap === 1)
}
