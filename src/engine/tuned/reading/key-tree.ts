/** Tells the kernel which key fills which cell, and for rows of items what it must check. See kernel/keys.ts. */
import { spreadsItem, type FieldPath, type Moved, type Unnesting } from '../../model/traits.ts'
import * as abi from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import { RECORD_CELL, type CellMap, type Part } from './cell-map.ts'
import type { ItemsPath } from './path-lines.ts'

/** What becomes of a key that the cells lack: nothing, a cell at the row's end, or the flag `UNLISTED`. */
export type OtherKeys = 'ignored' | 'appended' | 'flagged'

/** A key, and a bit for each type that its value may have. */
type Check = readonly [key: number, allowed: number]

const bitsOf = (...types: number[]): number => types.reduce((bits, type) => bits | (1 << type), 0)
const ANY_TYPE = (2 << abi.TYPE) - 1
const ONLY_ABSENT = bitsOf(abi.ABSENT)
/** A function that moves a number drops its spelling, which the cell would keep. */
const MOVABLE = (ANY_TYPE & ~ONLY_ABSENT) | abi.CHECK_STURDY

/** Making one empties the kernel's table. One of its `list` methods must then be called, which gives the key that owns a record's keys. */
export class KeyTree {
  /** The key of the array whose items get the rows. */
  itemList = 0
  /** How many cells a row has, and with those that only the row of an item's line has. */
  rowCells: number
  lineCells: number

  readonly #kernel: Kernel
  readonly #cells: CellMap
  readonly #otherKeys: OtherKeys
  readonly #root: number
  readonly #cellsByKey = new Map<number, number>()

  constructor(kernel: Kernel, cells: CellMap, otherKeys: OtherKeys) {
    this.#kernel = kernel
    this.#cells = cells
    this.#otherKeys = otherKeys
    this.#root = kernel.calls.resetKeys()
    this.rowCells = this.lineCells = cells.count
  }

  listRecords(path: FieldPath): number {
    return this.#listRecord(this.#keyAt(this.#root, path))
  }

  /** A path finds the members of an object too, which the kernel cannot. */
  listItems({ prefix, suffix }: ItemsPath): number {
    const record = this.#listRecord(this.#keyAt(this.#itemsAt(prefix), suffix))
    this.#writeChecks([[this.itemList, ANY_TYPE & ~bitsOf(abi.OBJECT)]], [])
    return record
  }

  listUnnested(how: Unnesting): number {
    const { list, result, skips, absent } = how
    const item = this.#itemsAt(list)
    if (result === 'item') this.#listRecord(item)
    else if (result === 'record') this.#list(this.#root, this.#cells.record)
    else this.#listMembers(how, result, item)

    const members = typeof result === 'object' ? result : []
    const named = members.filter(({ name }) => name !== undefined)
    const checksOf = (side: Moved['from'], owner: number): Check[] =>
      named.filter(({ from }) => from === side).map(({ path }) => [this.#keyAt(owner, path), MOVABLE])
    const skipped = skips.map((each) => (each === 'null' ? abi.NULL : abi.ABSENT))
    const spreadChecks: Check[] = spreadsItem(how)
      ? [
          [item, bitsOf(abi.OBJECT)],
          ...named.map(({ name }): Check => [this.#keyAt(item, [name!]), ONLY_ABSENT]),
        ]
      : []
    this.#writeChecks(
      [
        [this.itemList, bitsOf(abi.ARRAY, ...skipped)],
        [this.#root, bitsOf(abi.OBJECT)],
        ...absent.map((path): Check => [this.#keyAt(this.#root, path), ONLY_ABSENT]),
        ...checksOf('record', this.#root),
      ],
      [...checksOf('item', item), ...spreadChecks],
    )
    return this.#root
  }

  #listRecord(key: number): number {
    this.#list(key, this.#cells.record)
    if (this.#otherKeys === 'appended') this.#kernel.calls.setNewKeys(key, abi.NEXT_CELL, 0)
    return key
  }

  #listMembers(how: Unnesting, members: readonly Moved[], item: number): void {
    const { record, lineCell } = this.#cells
    const isSpread = spreadsItem(how)
    const own = [...record.inside].filter(([key]) => !members.some(({ name }) => name === key))
    if (isSpread) this.#list(item, { cell: RECORD_CELL, inside: new Map(own) }, true)
    this.#setCell(this.#root, lineCell)
    for (const { name, from, path } of members) {
      const part = name === undefined ? undefined : record.inside.get(name)
      if (part) this.#list(this.#keyAt(from === 'item' ? item : this.#root, path), part)
    }
  }

  #list(key: number, { cell, inside }: Part, isBranch = inside.size > 0): void {
    const { calls } = this.#kernel
    const isInPlaceOfList = key === this.itemList && this.#cells.unnesting?.result === 'record'
    const holder = isInPlaceOfList ? calls.itemsOf(key) : key
    this.#setCell(holder, cell)
    if (this.#otherKeys === 'flagged' && isBranch) calls.setNewKeys(holder, abi.NO_CELL, abi.UNLISTED)
    for (const [name, inner] of inside) this.#list(this.#kernel.listKey(holder, name), inner)
  }

  #keyAt(from: number, path: FieldPath): number {
    return path.reduce((owner, name) => this.#kernel.listKey(owner, name), from)
  }

  #itemsAt(path: FieldPath): number {
    return this.#kernel.calls.itemsOf((this.itemList = this.#keyAt(this.#root, path)))
  }

  #setCell(key: number, cell: number): number {
    this.#cellsByKey.set(key, cell)
    this.#kernel.calls.setCell(key, (cell - RECORD_CELL) / abi.CELL_SIZE)
    return cell
  }

  /** A checked key that has no cell gets one after all others. */
  #writeChecks(ofLine: readonly Check[], ofItem: readonly Check[]): void {
    const wordsOf = (checks: readonly Check[]): number[] => [
      ...checks.flatMap(([key, allowed]) => [
        this.#cellsByKey.get(key) ?? this.#setCell(key, RECORD_CELL + this.lineCells++ * abi.CELL_SIZE),
        allowed,
      ]),
      0,
      0,
    ]
    const itemWords = wordsOf(ofItem)
    this.rowCells = this.lineCells
    this.#kernel.words.set([...wordsOf(ofLine), ...itemWords], (this.#kernel.arena + abi.CHECKS_AREA) >> 2)
  }
}
