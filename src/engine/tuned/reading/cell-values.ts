/** Makes JavaScript values of cells. A cell is given as its address. */
import { NestedValues } from './nested-values.ts'
import { cellTyperFor } from '../../formats/cell-numbers.ts'
import { parseJson } from '../../formats/json/parse.ts'
import type { Skim } from '../../model/traits.ts'
import { DOT, MINUS, NINE, ZERO } from '../../system/ascii.ts'
import type { RawText } from '../../system/bytes.ts'
import { exactNumber } from '../../values/assembler.ts'
import { detached } from '../../values/copy.ts'
import { EXACT_DIGITS, POWERS_OF_TEN } from '../../values/decimal.ts'
import { setField, setLayout, type Fields } from '../../values/layout.ts'
import * as abi from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import { CarriedText, TextRoom } from './carried-text.ts'
import { typingOf, type Dialect } from './dialect.ts'
import { LONGEST_RECALLED, ShortStrings } from './short-strings.ts'

/** From about this length, `JSON.parse` makes up for the cost of calling it, unless it would alter something. */
const SHORT_NESTED = 1024
const LONGEST_NESTED = 2 ** 16
/** Making one string by a call into Node takes about as long as decoding this many bytes of a batch. */
const BYTES_PER_CALL = 1024

/** A key, or an index, and the offset of its cell in a row. */
export interface Placed {
  readonly key: string
  readonly cell: number
}

export interface CellValues {
  /** Must be called for each batch of rows, with the bytes that it covers. */
  beginBatch(start: number, end: number, rowsEnd: number): void
  value(cell: number): unknown
  /** The same, but most strings are given as `text`, which comes from `newRawText`. */
  rawValue(cell: number, text: RawText): unknown
  newRawText(): RawText
  /** Gives a function like `value`, which makes no more than the skim needs. */
  skimmerFor(skim: Skim): (cell: number) => unknown
  /** The kernel's table of keys is new. */
  forgetKeys(): void
  /** Gives an object, built of these cells, the spellings of its numbers and this order of keys. */
  layOut(
    object: Fields,
    row: number,
    members: readonly Placed[],
    order: readonly string[] | undefined,
  ): Fields
  /** The width of the quotes around a record's cell that are part of its text. */
  quoteOf(cell: number): 0 | 1
  /** As it stands in the input. */
  text(cell: number): string
}

export interface ValueRules extends Dialect {
  /** Whether each string gets its own storage. A slice that is kept holds on to its whole batch. */
  readonly detaches: boolean
}

export function cellValues(kernel: Kernel, rules: ValueRules): CellValues {
  const { lossy, detaches, isJson, parse } = rules
  const typeCells = cellTyperFor({ numbers: true })!
  const { bytes, words } = kernel
  const texts = new TextRoom(kernel)
  const decodedArea = kernel.arena + abi.DECODED_AREA
  const batch = { start: 0, end: 0, rowsEnd: 0, ascii: '', decoded: '', strings: 0, mostCalls: 0 }

  function sliceOf(text: string, start: number, end: number): string {
    return detaches ? detached(text.substring(start, end)) : text.substring(start, end)
  }

  // A call into Node for each string would cost more than all the rest, so strings are slices of one per batch,
  // unless the batch needs only a few.
  function asciiAt(start: number, end: number): string {
    if (batch.strings++ < batch.mostCalls) return bytes.latin1Slice(start, end)
    if (batch.ascii === '') batch.ascii = bytes.latin1Slice(batch.start, batch.end)
    return sliceOf(batch.ascii, start - batch.start, end - batch.start)
  }

  const shortStrings = new ShortStrings(bytes, asciiAt)

  function decodedAt(cell: number): string {
    if (batch.decoded === '')
      batch.decoded = bytes.ucs2Slice(decodedArea, kernel.calls.decodeStrings(batch.rowsEnd))
    const start = words[(cell + abi.CELL_DECODED_START) >> 2]
    return sliceOf(batch.decoded, start, words[(cell + abi.CELL_DECODED_END) >> 2])
  }

  /** Up to fifteen digits and a power of ten are both exact, so one division rounds rightly. NaN for other text. */
  function numberAt(start: number, end: number): number {
    const negative = bytes[start] === MINUS
    const first = negative ? start + 1 : start
    let digits = 0
    let decimals = 0
    for (let at = first; at < end; at++) {
      const byte = bytes[at]
      if (byte >= ZERO && byte <= NINE) digits = digits * 10 + (byte - ZERO)
      else if (byte === DOT && decimals === 0 && at > first && at < end - 1) decimals = end - at - 1
      else return NaN
    }
    if (first >= end) return NaN
    if (decimals > 0) digits /= POWERS_OF_TEN[decimals]
    return negative ? -digits : digits
  }

  /** Most are odd only in a last zero, such as `1.0` and `9.50`. */
  function oddNumberAt(start: number, end: number): number | bigint {
    let at = start
    while (at < end && bytes[at] <= NINE) at++
    const hasExponent = at < end
    if (!hasExponent && end - start <= EXACT_DIGITS) return numberAt(start, end)
    return lossy ? Number(asciiAt(start, end)) : exactNumber(asciiAt(start, end))
  }

  function nestedAt(start: number, end: number, kind: number): unknown {
    const isShort = end - start < (kind & abi.FRAGILE && !lossy ? LONGEST_NESTED : SHORT_NESTED)
    const built = isShort ? nested.at(start) : undefined
    if (built) return built
    const text = kind & abi.WIDE ? bytes.utf8Slice(start, end) : asciiAt(start, end)
    return kind & abi.FRAGILE && !lossy ? parseJson(text) : JSON.parse(text)
  }

  function pairsAt(start: number, end: number): unknown {
    const built = end - start < LONGEST_NESTED ? nested.pairsAt(start, typingOf(rules)) : undefined
    return built ?? parse!(bytes.utf8Slice(start, end))
  }

  function otherValue(cell: number, start: number, end: number, kind: number): unknown {
    switch (kind & abi.TYPE) {
      case abi.ABSENT:
        return undefined
      case abi.STRING:
        return kind & abi.ENCODED ? decodedAt(cell) : asciiAt(start, end)
      case abi.TRUE:
        return true
      case abi.FALSE:
        return false
      case abi.NULL:
        return null
      case abi.ODD_NUMBER:
        return oddNumberAt(start, end)
      case abi.UNSURE:
        return rules.readUnsure(asciiAt(start, end))
      default:
        return parse ? pairsAt(start, end) : nestedAt(start, end, kind)
    }
  }

  function layOut(
    object: Fields,
    row: number,
    members: readonly Placed[],
    order: readonly string[] | undefined,
  ): Fields {
    let spellings: Map<string | number, string> | undefined
    let hasLooseNumber = false
    for (const { key, cell } of members) {
      const kind = words[(row + cell + abi.CELL_KIND) >> 2]
      if (!(kind & abi.FRAGILE) || typeof object[key] === 'object') continue
      const text = asciiAt(words[(row + cell + abi.CELL_START) >> 2], words[(row + cell + abi.CELL_END) >> 2])
      hasLooseNumber ||= (kind & abi.TYPE) === abi.UNSURE
      if (typeof object[key] === 'number' && String(object[key]) !== text)
        (spellings ??= new Map()).set(Array.isArray(object) ? Number(key) : key, text)
    }
    if (spellings || order) setLayout(object, { order, spellings: hasLooseNumber ? undefined : spellings })
    if (!hasLooseNumber) return object
    // A spelling that JSON lacks, such as `.097`, is left to the plain rule.
    for (const { key, cell } of members)
      if (words[(row + cell + abi.CELL_KIND) >> 2] & abi.FRAGILE)
        setField(
          object,
          key,
          asciiAt(words[(row + cell + abi.CELL_START) >> 2], words[(row + cell + abi.CELL_END) >> 2]),
        )
    return typeCells(object)
  }

  function quoteOf(cell: number): 0 | 1 {
    return isJson && (words[(cell + abi.CELL_KIND) >> 2] & abi.TYPE) === abi.STRING ? 1 : 0
  }

  function value(cell: number): unknown {
    const kind = words[(cell + abi.CELL_KIND) >> 2]
    const start = words[(cell + abi.CELL_START) >> 2]
    const end = words[(cell + abi.CELL_END) >> 2]
    if ((kind & ~abi.QUOTED) === abi.STRING)
      return end - start <= LONGEST_RECALLED ? shortStrings.at(start, end) : asciiAt(start, end)
    if (kind === abi.INTEGER || kind === abi.DECIMAL) return numberAt(start, end)
    return otherValue(cell, start, end, kind)
  }

  /** Any text but a plain number stays a string, and so does `-0`, whose sign `parseFloat` would drop. */
  function asNumber(cell: number): unknown {
    const start = words[(cell + abi.CELL_START) >> 2]
    const end = words[(cell + abi.CELL_END) >> 2]
    const isText = (words[(cell + abi.CELL_KIND) >> 2] & ~abi.QUOTED) === abi.STRING
    const number = isText && end - start <= EXACT_DIGITS ? numberAt(start, end) : NaN
    return number === number && !Object.is(number, -0) ? number : value(cell)
  }

  function skimmerFor(skim: Skim): (cell: number) => unknown {
    if (skim.kind === 'number') return asNumber
    const itemsAt = nested.skimming(skim.keys)
    return (cell) => {
      const start = words[(cell + abi.CELL_START) >> 2]
      const isList = (words[(cell + abi.CELL_KIND) >> 2] & abi.TYPE) === abi.ARRAY
      const fits = isList && words[(cell + abi.CELL_END) >> 2] - start < LONGEST_NESTED
      return (fits && itemsAt(start)) || value(cell)
    }
  }

  /** A token is like a cell, but its string is not among those that are decoded for the whole batch. */
  function scalar(token: number): unknown {
    const kind = words[(token + abi.CELL_KIND) >> 2]
    if (!(kind & abi.ENCODED)) return value(token)
    const start = words[(token + abi.CELL_START) >> 2]
    const end = words[(token + abi.CELL_END) >> 2]
    return kind & abi.ESCAPED ? JSON.parse(bytes.utf8Slice(start - 1, end + 1)) : bytes.utf8Slice(start, end)
  }

  const nested = new NestedValues(
    kernel,
    {
      scalar,
      layOut: (holder, keys, tokens, order) =>
        layOut(
          holder,
          0,
          keys.map((key, index) => ({ key, cell: tokens[index] })),
          order,
        ),
    },
    !lossy,
  )

  return {
    beginBatch(start, end, rowsEnd) {
      // A batch is taken to need as many strings as the one before.
      const worthCalls = Math.floor((end - start) / BYTES_PER_CALL)
      batch.mostCalls = batch.strings <= worthCalls ? worthCalls : 0
      batch.strings = 0
      texts.clear()
      batch.start = start
      batch.end = end
      batch.rowsEnd = rowsEnd
      batch.ascii = batch.decoded = ''
    },
    value,
    rawValue(cell, text) {
      const kind =
        words[(cell + abi.CELL_KIND) >> 2] & ~(abi.QUOTED | abi.WIDE | abi.REWRITTEN | abi.UNESCAPED)
      const start = words[(cell + abi.CELL_START) >> 2]
      const end = words[(cell + abi.CELL_END) >> 2]
      if (kind === abi.STRING) return text.spanning(start, end)
      const isEscaped = (kind & ~abi.LOOSE) === (abi.STRING | abi.ESCAPED)
      return isEscaped && texts.unescape(start, end, text) ? text : value(cell)
    },
    newRawText: () => new CarriedText(texts),
    skimmerFor,
    forgetKeys: () => nested.forget(),
    layOut,
    quoteOf,
    text(cell) {
      const quote = quoteOf(cell)
      return bytes.utf8Slice(
        words[(cell + abi.CELL_START) >> 2] - quote,
        words[(cell + abi.CELL_END) >> 2] + quote,
      )
    },
  }
}
