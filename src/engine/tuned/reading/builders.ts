/** Generated readers: functions that make a record of a row, as one object literal. */
import type { FieldPath, Skim } from '../../model/traits.ts'
import type { RawText } from '../../system/bytes.ts'
import { isIndexKey, type Fields } from '../../values/layout.ts'
import { ARRAY, CELL_KIND, FRAGILE, LENGTH_SHIFT, LINE_ITEM, MANY_ITEMS, OBJECT, TYPE } from '../abi.ts'
import { generate, keyLiteral } from '../../system/generate.ts'
import type { Kernel } from '../kernel.ts'
import { RECORD_CELL, type CellMap, type Part } from './cell-map.ts'
import type { CellValues } from './cell-values.ts'

export type Build = (row: number) => unknown

/** An object to build: each key has the value of its cell, or if it has members of its own, an object of them. */
export interface Member {
  readonly key: string
  readonly cell: number
  readonly members?: readonly Member[]
}

export interface BuildSetup {
  readonly words: Int32Array
  readonly values: CellValues
  /** Whether objects need their key order and their numbers' spellings. */
  readonly exact: boolean
  /** Set if the record is an array of this length, whose members' keys are indices. */
  readonly width?: number
  /** Whether this cell's string may be given as `RawText`. */
  isRaw?(cell: number): boolean
  /** By their cells. */
  readonly skims?: ReadonlyMap<number | undefined, Skim>
}

export function builderOf(
  members: readonly Member[] | undefined,
  { words, values, exact, width, isRaw, skims }: BuildSetup,
): Build {
  const isArray = width !== undefined
  const objects: (readonly Member[])[] = []
  const texts: RawText[] = []
  const skimmers: Record<string, (cell: number) => unknown> = {}

  function arrayOf(items: readonly Member[]): string {
    const sources = Array.from({ length: width! }, () => 'undefined')
    for (const { key, cell } of items) sources[Number(key)] = sourceOf(cell, undefined)
    return `[${sources.join()}]`
  }

  function sourceOf(cell: number, inside: readonly Member[] | undefined): string {
    if (!inside && isRaw?.(cell))
      return `rawValue(row + ${cell}, texts[${texts.push(values.newRawText()) - 1}])`
    if (!inside && skims?.has(cell)) {
      skimmers[`skim${cell}`] = values.skimmerFor(skims.get(cell)!)
      return `skim${cell}(row + ${cell})`
    }
    if (!inside) return `value(row + ${cell})`
    const kind = `words[(row + ${cell + CELL_KIND}) >> 2]`
    const entries = inside.map(
      (member) => `${keyLiteral(member.key)}: ${sourceOf(member.cell, member.members)}`,
    )
    let object = isArray ? arrayOf(inside) : `{${entries.join()}}`
    if (exact) {
      const isFragile =
        !isArray && inside.some(({ key }) => isIndexKey(key)) ? 'true' : `${kind} & ${FRAGILE}`
      object = `(object = ${object}, ${isFragile} ? layOut(object, row, ${objects.push(inside) - 1}) : object)`
    }
    let other = `value(row + ${cell})`
    if (inside.length === 1 && inside[0].key === 'length') {
      const length = `${kind} >>> ${LENGTH_SHIFT}`
      other = `(${kind} & ${TYPE}) === ${ARRAY} && ${length} < ${MANY_ITEMS} ? new Array(${length}) : ${other}`
    }
    return `((${kind} & ${TYPE}) === ${OBJECT} ? ${object} : ${other})`
  }

  const source = `row => { let object; return ${sourceOf(RECORD_CELL, members)} }`
  const orders = objects
    .map((inside) => inside.map(({ key }) => key))
    .map((keys) => (!isArray && keys.some(isIndexKey) ? keys : undefined))
  const layOut = (object: Fields, row: number, index: number): Fields =>
    values.layOut(object, row, objects[index], orders[index])

  const { value, rawValue } = values
  return generate<Build>({ words, value, rawValue, texts, layOut, ...skimmers }, source)
}

/** The members that hold just `reads`. Undefined where the whole JSON value is read. */
export function membersFor(reads: readonly FieldPath[], cells: CellMap): Member[] | undefined {
  function within(part: Part, path: FieldPath): Member[] | undefined {
    const below = reads.filter((read) => path.every((key, index) => read[index] === key))
    const keys = [...new Set(below.map((read) => read[path.length]))]
    if (cells.isFixed) {
      const columns = [...part.inside].filter(
        ([key]) => below.some((read) => read.length === 0) || keys.includes(key),
      )
      return columns.map(([key]) => ({ key, cell: cells.partAt([key])!.cell }))
    }
    // An absent key is built as `undefined`, which would hide an inherited one.
    if (keys.some((key) => key === undefined || key in Object.prototype || !key.isWellFormed()))
      return undefined
    return keys.map((key) => {
      const inner = cells.partAt([...path, key])!
      return { key, cell: inner.cell, members: within(inner, [...path, key]) }
    })
  }
  return cells.isWhole ? undefined : within(cells.record, [])
}

/** Builds a result that the scanner has put together, by having the stage itself `expand` the row's line. */
export function assembling(
  { words }: Kernel,
  values: CellValues,
  lineCell: number,
  expand: (record: unknown) => readonly unknown[],
): Build {
  let [line, results]: [string, readonly unknown[]] = ['', []]
  let latestItem = -1
  return (row) => {
    const text = values.text(row + lineCell)
    const item = words[(row + lineCell + LINE_ITEM) >> 2]
    // No result is given twice, since the stages may change it.
    if (item <= latestItem || text !== line) [line, results] = [text, expand(values.value(row + lineCell))]
    return results[(latestItem = item)]
  }
}
