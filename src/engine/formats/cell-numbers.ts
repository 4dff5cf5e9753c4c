/** `--numbers`, for the formats whose values are all text. */
import type { OptionDefinition } from '../model/definition.ts'
import type { Options } from '../model/pipeline.ts'
import { NINE } from '../system/ascii.ts'
import { type Numeric, parseDecimal } from '../values/decimal.ts'
import { type Fields, layoutOf, setField, setLayout } from '../values/layout.ts'
import { typedCell, TYPES_OPTION } from './delimited/typed-cell.ts'
import { addLiterals, type Literal } from './documents/literals.ts'

export const NUMBERS_OPTION: OptionDefinition = {
  name: 'numbers',
  kind: 'switch',
  yields: true,
  description: 'Read a value that looks like a number as one, and an empty one as null',
  details:
    'Digits with a leading zero, such as 007, stay text. A number that no stage changes is written as it was read, so 4.50 stays 4.50.',
}

export const CELL_OPTIONS: readonly OptionDefinition[] = [NUMBERS_OPTION, TYPES_OPTION]

const LEADING_ZERO = /^[+-]?0\d/

/** A cell under `--numbers`: a JSON number, which may also have a leading `+`, or a bare point at either end. */
export function numberCell(text: string): string | Numeric | null {
  if (text === '') return null
  if (text.charCodeAt(0) > NINE || LEADING_ZERO.test(text)) return text
  return parseDecimal(text) ?? text
}

/** The nearest that JSON allows to a number's text: `0.50` for `+.50`. */
export function jsonSpelling(text: string): string {
  return text
    .replace(/^\+/, '')
    .replace(/^(-?)\./, (_, sign: string) => `${sign}0.`)
    .replace(/\.(?!\d)/, '')
}

/** Changes the strings directly inside an object or array, and gives it back. */
export type CellTyper = <Holder extends object>(holder: Holder) => Holder

/** What `--numbers` and `--types` do to a record of cells. Nothing if neither is given. */
export function cellTyperFor({ numbers, types }: Options): CellTyper | undefined {
  if (numbers !== true && types !== true) return undefined
  const valueOf = numbers !== true ? typedCell : types !== true ? numberCell : numberOrBoolean
  return (holder) => typeCells(holder, valueOf)
}

function numberOrBoolean(text: string): unknown {
  return text === 'true' || text === 'false' ? typedCell(text) : numberCell(text)
}

function typeCells<Holder extends object>(holder: Holder, valueOf: (text: string) => unknown): Holder {
  const cells = holder as Fields
  let spellings: Map<string | number, string> | undefined
  const literals: Literal[] = []
  for (const key of Array.isArray(holder) ? holder.keys() : Object.keys(holder)) {
    const text = cells[key]
    if (typeof text !== 'string') continue
    const value = valueOf(text)
    if (value === text) continue
    setField(cells, key as string, value)
    if (value === null || String(value) === text) continue
    const spelling = jsonSpelling(text)
    if (typeof value === 'number' && spelling !== String(value)) (spellings ??= new Map()).set(key, spelling)
    if (spelling !== text) literals.push({ kind: 'cell', key, value, text })
  }
  if (spellings) setLayout(holder, { ...layoutOf(holder), spellings })
  addLiterals(holder, literals)
  return holder
}
