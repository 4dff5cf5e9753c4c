/** Reads single fields of a row for a stage that groups, mostly without making a JavaScript value of them. */
import type { FieldAccess } from '../../model/gathering.ts'
import type { Traits } from '../../model/traits.ts'
import { DOT, MINUS, ZERO } from '../../system/ascii.ts'
import { EXACT_DIGITS, POWERS_OF_TEN } from '../../values/decimal.ts'
import {
  ABSENT,
  CELL_END,
  CELL_KIND,
  CELL_START,
  DOUBLED,
  ESCAPED,
  ODD_NUMBER,
  STRING,
  TYPE,
  WIDE,
} from '../abi.ts'
import { generate } from '../generate.ts'
import type { Kernel } from '../kernel.ts'
import type { CellMap } from './cell-map.ts'
import type { CellValues } from './cell-values.ts'

/** Each field gets code of its own, in which its cell's offset is a constant. */
export function fieldAccess(
  { form, reads }: Traits,
  cells: CellMap,
  kernel: Kernel,
  values: CellValues,
): FieldAccess | undefined {
  const cell = form?.kind === 'field' && form.path.length > 0 ? cells.known(form.path)?.cell : undefined
  if (cell === undefined) return undefined
  // The form holds only where the function's other paths are absent.
  const others = reads.map((path) => cells.known(path)?.cell).filter((other) => other !== cell)
  if (others.includes(undefined)) return undefined

  const { words, bytes } = kernel
  const at = (offset: number): string => `words[(row + ${offset}) >> 2]`
  const [kind, start, end] = [CELL_KIND, CELL_START, CELL_END].map((field) => at(cell + field))
  const isPresent = [
    `${kind} !== ${ABSENT}`,
    ...others.map((other) => `${at(other! + CELL_KIND)} === ${ABSENT}`),
  ].join(' && ')
  return generate<FieldAccess>(
    { words, bytes, view: new DataView(bytes.buffer), value: values.value, decimalAt },
    `{
      isPresent: (row) => ${isPresent},
      value: (row) => value(row + ${cell}),
      number: (row) => (${isPresent} && (${kind} & ${TYPE}) <= ${ODD_NUMBER} ? decimalAt(bytes, ${start}, ${end}) : NaN),
      writeKey(row, key, position) {
        if (!(${isPresent})) return false
        const kind = ${kind}
        if ((kind & ${TYPE | ESCAPED | DOUBLED}) === ${STRING}) key.text(view, ${start}, ${end}, (kind & ${WIDE}) !== 0)
        else key.value(value(row + ${cell}), position)
        return true
      },
    }`,
  )
}

/** Up to fifteen digits and a power of ten are both exact, so one division rounds rightly. NaN for other text. */
function decimalAt(bytes: Buffer, start: number, end: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start
  if (end <= first || end - first > EXACT_DIGITS) return NaN
  let digits = 0
  let decimals = 0
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - ZERO
    if (digit >>> 0 < 10) digits = digits * 10 + digit
    else if (digit === DOT - ZERO && decimals === 0 && at > first && at < end - 1) decimals = end - at - 1
    else return NaN
  }
  if (decimals > 0) digits /= POWERS_OF_TEN[decimals]
  return first > start ? -digits : digits
}
