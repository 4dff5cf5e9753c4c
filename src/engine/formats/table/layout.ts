/** Tells from the first lines of a table where its header is, and how its rows are cut into cells. */
import { displayWidth, isNarrow } from './display-width.ts'
import { columnsBetweenBlanks, columnsUnder } from './find-columns.ts'
import { placeWords } from './placement.ts'
import { type Extent, lineUp, type Word, wordsOf } from './words.ts'

/** These bound the work for one line. Words beyond them stay in the last cell. */
const MAX_COLUMNS = 500
const MAX_WORDS = 2000

/** A line that is only drawn: dashes under a header, or the edge of a box. */
export const isRule = (line: string): boolean =>
  /[-=─━═]{2}/.test(line) && !/[^-=+|:\s\u2500-\u257f]/.test(line)

export interface Cells {
  readonly cells: string[]
  /** False if the row does not line up with the header, so that the cells are a guess. */
  readonly fits: boolean
}

export interface TableLayout {
  /** Empty if there is no header. */
  readonly names: readonly string[]
  readonly width: number
  readonly isBoxed: boolean
  cut(line: string): Cells
}

/** `lines` are not blank, and the first is the header. */
export function layoutUnderHeader([header, ...lines]: readonly string[]): TableLayout {
  const rule = lines.length > 0 && isRule(lines[0]) ? lines.shift()! : ''
  const divided = dividedLayout(header, rule, lines)
  if (divided) return divided
  const columns = columnsUnder(wordsOf(header, MAX_COLUMNS), wordsOf(rule, MAX_COLUMNS), lines.map(rowWords))
  return alignedLayout(
    columns.map(({ name }) => name),
    columns,
  )
}

export function layoutWithoutHeader(lines: readonly string[], width: number | undefined): TableLayout {
  return alignedLayout([], columnsBetweenBlanks(lines.map(rowWords), width).slice(0, MAX_COLUMNS))
}

/** The share of a line's words that words of the rows below line up with. Prose has a low one. */
export function alignmentOf(line: string, rows: readonly string[]): number {
  const words = wordsOf(line, MAX_COLUMNS).slice(1)
  const below = rows.map(rowWords)
  const isLinedUp = (word: Word): boolean =>
    below.filter((row) => row.some((other) => lineUp(word, other))).length >= below.length / 2
  return words.length === 0 ? 0 : words.filter(isLinedUp).length / words.length
}

function rowWords(line: string): Word[] {
  return wordsOf(line, MAX_WORDS)
}

/** For the boxes of database clients, and for cells with a tab after each. */
function dividedLayout(header: string, rule: string, rows: readonly string[]): TableLayout | undefined {
  const isBoxed = /[│┃║]/.test(header) || (rule !== '' && header.includes('|'))
  const tabsIn = (line: string): number => line.split('\t').length - 1
  const isTabbed =
    tabsIn(header) > 0 && !header.includes('\t\t') && rows.every((row) => tabsIn(row) === tabsIn(header))
  if (!isBoxed && !isTabbed) return undefined
  const divider = isBoxed ? /[│┃║|]/.exec(header)![0] : '\t'
  const hasEdges = isBoxed && header.trim().startsWith(divider)
  const split = (line: string): string[] => {
    const cells = line.split(divider === '|' ? /(?<![^ ])\|(?![^ ])/ : isBoxed ? /[│┃║]/ : divider)
    return (hasEdges ? cells.slice(1, -1) : cells).map((cell) => cell.trim())
  }
  const names = split(header)
  if (names.length === 0) return undefined
  return {
    names,
    width: names.length,
    isBoxed,
    cut(line) {
      const cells = split(line)
      if (cells.length === names.length) return { cells, fits: true }
      const last = cells.splice(names.length - 1).join(` ${divider} `)
      return { cells: cells.length === 0 && last === '' ? [line.trim()] : [...cells, last], fits: false }
    },
  }
}

function alignedLayout(names: readonly string[], columns: readonly Extent[]): TableLayout {
  const isSpacious = columns.every(
    (column, index) => index === 0 || column.start - columns[index - 1].end > 1,
  )

  function cutBy(line: string, widthOf: (text: string) => number): Cells & { cost: number } {
    const words = wordsOf(line, MAX_WORDS, widthOf)
    const placement = placeWords(words, columns)
    // A row that is far out of line is still clear if it falls into as many parts as there are columns.
    const phrases = placement.cost > 2 ? phraseStarts(words, isSpacious ? 2 : 1) : []
    const usesPhrases = phrases.length === columns.length
    const firstWords = usesPhrases ? phrases : placement.firstWords
    const offsets = firstWords.map((first) => words[first]?.offset ?? line.length)
    const cells = offsets.map((offset, index) => line.slice(offset, offsets[index + 1]).trimEnd())
    return { cells, fits: usesPhrases || placement.fits, cost: placement.cost }
  }

  return {
    names,
    width: columns.length,
    isBoxed: false,
    cut(line) {
      const asShown = cutBy(line, displayWidth)
      if (asShown.cost === 0 || isNarrow(line)) return asShown
      // Go's programs count characters and C's count bytes, however wide they are shown.
      const others = [(text: string) => [...text].length, (text: string) => Buffer.byteLength(text)]
      return others
        .map((widthOf) => cutBy(line, widthOf))
        .reduce((best, each) => (each.cost < best.cost ? each : best), asShown)
    },
  }
}

function phraseStarts(words: readonly Word[], leastGap: number): number[] {
  return words.flatMap(({ gap }, index) => (gap >= leastGap ? [index] : []))
}
