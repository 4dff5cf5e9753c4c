/** The least and the greatest of a field's values, in the order of `sortBy`. */
import { DOT, MINUS, NINE, ZERO } from '../../system/ascii.ts'
import type { RawText } from '../../system/bytes.ts'
import { detached } from '../../values/copy.ts'
import { EXACT_DIGITS, POWERS_OF_TEN } from '../../values/decimal.ts'
import { shortened } from '../../values/kinds.ts'
import { ASCENDING, compareKeys, DESCENDING, sortKeyOf, type SortKey } from '../../values/order.ts'

const LONGEST_TEXT = 100
const [PLUS, LOWER_E, UPPER_E] = Buffer.from('+eE')

// What `numberIn` gives in place of a number.
const NO_NUMBER = Infinity
const UNSURE = NaN

export class Range {
  min: SortKey = null
  max: SortKey = null

  add(value: unknown): void {
    const { min, max } = this
    const areNumbers = typeof value === 'number' && typeof min === 'number' && typeof max === 'number'
    if (!(areNumbers && value >= min && value <= max)) this.addKey(keepable(sortKeyOf(value)))
  }

  /** Most texts can be seen to lie inside without becoming a string. */
  addText(text: RawText): void {
    const number = numberIn(text)
    if (number < NO_NUMBER) return this.add(number)
    const { min, max } = this
    const fromMin = typeof min === 'string' ? compareStart(text, min) : Number(typeof min === 'number')
    const fromMax = typeof max === 'string' ? compareStart(text, max) : -Number(typeof max === 'boolean')
    if (number !== NO_NUMBER || fromMin <= 0 || fromMax === 0) this.add(text.toString())
    // As each time in a log is.
    else if (fromMax > 0) this.max = keepable(text.toString())
  }

  addKey(key: SortKey): void {
    if (compareKeys(key, this.min, ASCENDING) < 0) this.min = key
    if (compareKeys(key, this.max, DESCENDING) < 0) this.max = key
  }
}

export function keepable<Value>(value: Value): Value | string {
  return typeof value === 'string' ? detached(shortened(value, LONGEST_TEXT)) : value
}

/** What `parseDecimal` would give for a few plain digits. */
function numberIn({ bytes: { buffer }, start, end }: RawText): number {
  const first = buffer[start] === MINUS ? start + 1 : start
  let digits = 0
  let decimals = -1
  for (let at = first; at < end; at++) {
    const byte = buffer[at]
    if (byte >= ZERO && byte <= NINE) digits = digits * 10 + (byte - ZERO)
    else if (byte === DOT && decimals < 0) decimals = end - at - 1
    else return byte === PLUS || (at > first && (byte === LOWER_E || byte === UPPER_E)) ? UNSURE : NO_NUMBER
  }
  if (end - start > EXACT_DIGITS || end - first <= (decimals < 0 ? 0 : 1)) return UNSURE
  return (first > start ? -digits : digits) / POWERS_OF_TEN[Math.max(0, decimals)]
}

/** Gives 0 unless the texts differ early, where at least one has an ASCII character. */
function compareStart({ bytes: { buffer }, start, end }: RawText, other: string): number {
  const length = Math.min(end - start, other.length, LONGEST_TEXT - 1)
  for (let index = 0; index < length; index++) {
    const byte = buffer[start + index]
    const unit = other.charCodeAt(index)
    if (byte > 0x7f && unit > 0x7f) break
    if (byte !== unit) return byte - unit
  }
  return 0
}
