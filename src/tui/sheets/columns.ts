/** The columns that records have, and how much room each would like. */
import type { Step } from '../../engine/model/path.ts'
import { isMissing } from '../../engine/values/kinds.ts'
import { isFields } from '../../engine/values/layout.ts'
import { isNumeric } from '../model/measures.ts'
import { span, widthOf, type Line } from '../terminal/line.ts'
import { childOf, isScalar, plainTextOf, stepsOf, summaryOf, type Found } from './values.ts'

const DEEPEST = 4
const MOST_COLUMNS = 2000
/** Beyond these rows a text is taken to be as wide as it is long, which is far quicker to tell. */
const MEASURED_ROWS = 200
const LONGEST_CELL = 4000
/** An object keeps to one column if it has more keys than this in all, and their columns would be mostly empty. */
const FEW_KEYS = 8
const DICTIONARY_WIDTH = 24
const FLAT_SHARE = 0.75

export interface Column {
  readonly path: readonly Step[]
  readonly title: string
  /** That of its widest cell. */
  readonly width: number
  /** That of its widest number, since a number that is cut reads as another. */
  readonly leastWidth: number
  readonly isNumeric: boolean
}

/** All that was seen at one path. */
class Seen {
  readonly below = new Map<Step, Seen>()
  /** A key that the first records lack goes after the one that it follows, so that a filter seldom moves a column. */
  readonly order: Step[] = []
  /** How often it was spread over the columns below it, and how many values that gave. */
  spread = 0
  entries = 0
  hasOwnValues = false
  width = 0
  leastWidth = 0
  isNumeric = true

  add(found: Found, depth: number, measures: boolean): void {
    const { value } = found
    const steps = (isFields(value) ? depth < DEEPEST : depth === 0) ? stepsOf(value) : []
    if (steps.length === 0) return this.#measure(found, measures)
    this.spread++
    this.entries += steps.length
    for (const [at, step] of steps.slice(0, MOST_COLUMNS).entries()) {
      if (!this.below.has(step) && this.below.size < MOST_COLUMNS) {
        this.below.set(step, new Seen())
        this.order.splice(this.order.lastIndexOf(steps[at - 1]) + 1 || this.order.length, 0, step)
      }
      this.below.get(step)?.add(childOf(value, step)!, depth + 1, measures)
    }
  }

  columns(path: readonly Step[], rows: number): Column[] {
    const { below, width, leastWidth } = this
    const own = {
      path,
      title: path.length > 0 ? path.join('.') || '""' : 'value',
      width,
      leastWidth,
      isNumeric: this.isNumeric,
    }
    const isSparse = below.size * this.spread > 3 * this.entries || rows > 10 * this.spread
    const isDictionary = path.length > 0 && below.size > FEW_KEYS && isSparse
    if (isDictionary) return [{ ...own, width: Math.max(width, DICTIONARY_WIDTH), isNumeric: false }]
    const inner = this.order.flatMap((step) => below.get(step)!.columns([...path, step], rows))
    return this.hasOwnValues || inner.length === 0 ? [own, ...inner] : inner
  }

  #measure(found: Found, measures: boolean): void {
    const { value } = found
    const isNumber = isNumeric(value)
    const width =
      isScalar(value) && (isNumber || !measures) ? plainTextOf(found).length : widthOf(cellOf(found), 400)
    this.hasOwnValues ||= value !== null && !(isFields(value) && stepsOf(value).length === 0)
    this.width = Math.max(this.width, width)
    if (isNumber) this.leastWidth = Math.max(this.leastWidth, width)
    this.isNumeric &&= isNumber || isMissing(value)
  }
}

/** Nested objects are spread over dotted columns. */
export function columnsOf(records: readonly unknown[]): Column[] {
  const seen = new Seen()
  records.forEach((value, row) => seen.add({ value }, 0, row < MEASURED_ROWS))
  return records.length === 0 ? [] : seen.columns([], records.length).slice(0, MOST_COLUMNS)
}

export function cellOf(found: Found | undefined): Line {
  if (!found) return []
  return typeof found.value === 'string' ? [span(found.value.slice(0, LONGEST_CELL))] : summaryOf(found)
}

/** Whether a table would show nearly all that is in these records. */
export function areMostlyFlat(records: readonly unknown[]): boolean {
  const fitsCell = (value: unknown): boolean =>
    isScalar(value) || (Array.isArray(value) && value.every(isScalar))
  const isFlat = (value: unknown): boolean =>
    fitsCell(value) || (isFields(value) && Object.values(value).every(fitsCell))
  const values = records.flatMap((record) => (isScalar(record) ? [record] : Object.values(record as object)))
  return values.filter(isFlat).length >= FLAT_SHARE * values.length
}
