/** Reads single fields of a row for a stage that groups, mostly without making a JavaScript value of them. */
import type { FieldAccess, RowAccess, RowMemo } from '../../model/gathering.ts'
import { givesRecord, type FieldPath, type Traits } from '../../model/traits.ts'
import * as abi from '../abi.ts'
import { generate } from '../../system/generate.ts'
import type { Kernel } from '../kernel.ts'
import { membersFor, type Build, type Member } from './builders.ts'
import { RECORD_CELL, type CellMap } from './cell-map.ts'
import type { CellValues } from './cell-values.ts'

/** The memo is judged after every so many rows, and given up if nearly all of them were new to it. */
const TRIAL_ROWS = 2 ** 17
const MOST_MISSES = 0.9 * TRIAL_ROWS
/** A call is slower than the memo only while that stays in the cache. */
const FEW_VALUES = 2048

const LISTED_ROWS = new Int32Array(abi.COMPUTED_AREA / abi.ROW_CELLS)

const wordAt = (offset: number): string => `words[(row + ${offset}) >> 2]`

/** Each field gets code of its own, in which its cell's offset is a constant. */
export class TunedRowAccess implements RowAccess {
  readonly build: Build
  countAfter: RowAccess['countAfter']
  from: RowAccess['from']

  readonly #kernel: Kernel
  readonly #cells: CellMap
  readonly #values: CellValues
  readonly #edit: Traits | undefined
  readonly #numberCells = new Set<number>()
  #memo: KernelMemo | undefined
  #rowsEnd = 0

  /** `cells` has all that the stage reads. Where `build` also does an `edit`, the memo tells rows apart by what that reads. */
  constructor(kernel: Kernel, cells: CellMap, values: CellValues, build: Build, edit?: Traits) {
    this.#edit = edit
    this.#kernel = kernel
    this.#cells = cells
    this.#values = values
    this.build = build
  }

  get columns(): readonly string[] | undefined {
    const { isFixed, isArray, record } = this.#cells
    return isFixed && !isArray ? [...record.inside.keys()] : undefined
  }

  /** Where no filter comes before the stage. Rows with only listed cells are all of one size. */
  takesEveryRow(): void {
    const { words } = this.#kernel
    this.countAfter = (row) => (this.#rowsEnd - row) / (words[(row + abi.ROW_NEXT) >> 2] - row) - 1
    this.from = (row) => {
      const all = this.upTo(this.#rowsEnd)
      return all.subarray(all.indexOf(row))
    }
  }

  /** The batch's rows, up to the first that fails `test`. Any next call overwrites them. */
  upTo(rowsEnd: number, test?: (row: number) => boolean): Int32Array {
    const { words, arena } = this.#kernel
    let count = 0
    for (
      let row = arena + abi.ROWS_AREA;
      row < rowsEnd && (!test || test(row));
      row = words[(row + abi.ROW_NEXT) >> 2]
    )
      LISTED_ROWS[count++] = row
    return LISTED_ROWS.subarray(0, count)
  }

  /** Has the kernel do its part for a batch of rows. */
  prepare(rowsEnd: number): void {
    this.#rowsEnd = rowsEnd
    for (const cell of this.#numberCells) this.#kernel.calls.readNumbers(rowsEnd, cell)
    this.#memo?.prepare(rowsEnd)
  }

  fieldFor(traits: Traits): FieldAccess | undefined {
    const field = this.#find(traits)
    if (!field) return undefined
    const { words, bytes } = this.#kernel
    const { cell, isAlone } = field
    const [kind, start, end] = [abi.CELL_KIND, abi.CELL_START, abi.CELL_END].map((at) => wordAt(cell + at))
    const isPresent = `${kind} !== ${abi.ABSENT} && ${isAlone}`
    return generate<FieldAccess>(
      { words, view: new DataView(bytes.buffer), value: this.#values.value },
      `{
        isPresent: (row) => ${isPresent},
        value: (row) => value(row + ${cell}),
        writeKey(row, key, position) {
          if (!(${isPresent})) return false
          const kind = ${kind}
          if ((kind & ${abi.TYPE | abi.ESCAPED | abi.DOUBLED}) === ${abi.STRING})
            key.text(view, ${start}, ${end}, (kind & ${abi.WIDE}) !== 0)
          else key.value(value(row + ${cell}), position)
          return true
        },
      }`,
    )
  }

  numberFor(traits: Traits): ((row: number) => number) | undefined {
    const field = this.#find(traits)
    if (!field) return undefined
    const { words } = this.#kernel
    this.#numberCells.add(field.cell)
    return generate(
      { words, doubles: new Float64Array(words.buffer) },
      `(row) => (${field.isAlone} ? doubles[(row + ${field.cell + abi.CELL_NUMBER}) >> 3] : NaN)`,
    )
  }

  recalls(row: number): boolean {
    return this.#memo !== undefined && this.#memo.recall(row) >= 0
  }

  /** Where the work `isCheap`, as arithmetic is, the memo is given up unless the values are few. */
  memoFor(given: readonly Traits[], isCheap = false): RowMemo | undefined {
    // Lines that a function takes apart are seldom alike.
    if (this.#cells.isWhole && !given.every(givesRecord)) return undefined
    const hasNumbers = !this.#edit && given.some(({ skims }) => skims?.some(({ kind }) => kind === 'number'))
    const mostMisses = isCheap || hasNumbers ? FEW_VALUES : MOST_MISSES
    const functions = this.#edit ? [this.#edit, ...given] : given
    const cellsFor = (some: readonly Traits[]): number[] =>
      listed(
        RECORD_CELL,
        membersFor(
          some.flatMap(({ reads }) => reads),
          this.#cells,
        ),
      )
    // A text is a branch where only its `length` is read.
    const exact = cellsFor(functions.filter(({ ignoresSeconds }) => !ignoresSeconds)).map(
      (cell) => cell & ~abi.MEMO_BRANCH,
    )
    const times = functions.flatMap(({ ignoresSeconds, reads }) => (ignoresSeconds ? reads : []))
    const timeCells = times
      .map((path) => this.#cells.known(path)?.cell)
      .filter((cell) => !exact.includes(cell!))
    // A delimited row is always an object.
    const cells = cellsFor(functions)
      .slice(this.#cells.isFixed ? 1 : 0)
      .map((cell) => (timeCells.includes(cell) ? cell + abi.MEMO_MINUTE : cell))
    return (this.#memo =
      cells.length <= abi.MOST_MEMO_CELLS ? new KernelMemo(this.#kernel, cells, mostMisses) : undefined)
  }

  /** The function gives the cell's value only where its other paths are absent, which the code `isAlone` tests. */
  #find(traits: Traits): { readonly cell: number; readonly isAlone: string } | undefined {
    const { form, reads } = traits
    if (this.#cells.isWhole)
      return givesRecord(traits) && !this.#edit ? { cell: RECORD_CELL, isAlone: 'true' } : undefined
    if (reads.some(([key]) => this.#edit?.changedKeys?.includes(key))) return undefined
    const cellOf = (path: FieldPath): number | undefined => this.#cells.known(path)?.cell
    const cell = form?.kind === 'field' && form.path.length > 0 ? cellOf(form.path) : undefined
    const others = reads.map(cellOf).filter((other) => other !== cell)
    if (cell === undefined || others.includes(undefined)) return undefined
    const tests = others.map((other) => `${wordAt(other! + abi.CELL_KIND)} === ${abi.ABSENT}`)
    return { cell, isAlone: tests.join(' && ') || 'true' }
  }
}

function listed(cell: number, members: readonly Member[] | undefined): number[] {
  return members
    ? [cell + abi.MEMO_BRANCH, ...members.flatMap((each) => listed(each.cell, each.members))]
    : [cell]
}

/** See kernel/memo.ts. An entry holds its number plus one. The address 0, which stands for no entry, always holds 0. */
class KernelMemo implements RowMemo {
  readonly #kernel: Kernel
  readonly #words: Int32Array
  readonly #cells: number
  readonly #mostMisses: number
  #isGivenUp = false
  #rows = 0
  #misses = 0

  constructor(kernel: Kernel, cells: readonly number[], mostMisses: number) {
    this.#mostMisses = mostMisses
    this.#kernel = kernel
    this.#words = kernel.words
    this.#cells = cells.length
    kernel.words.set(cells, (kernel.arena + abi.MEMO_CELLS_AREA) >> 2)
    this.forget(true)
  }

  prepare(rowsEnd: number): void {
    this.#isGivenUp ||= this.#misses > this.#mostMisses
    if (this.#rows >= TRIAL_ROWS) this.#rows = this.#misses = 0
    if (this.#isGivenUp) return
    this.#misses += this.#kernel.calls.recallRows(rowsEnd, this.#cells)
    this.#rows += this.#kernel.result(abi.ROW_COUNT)
  }

  recall(row: number): number {
    return this.#isGivenUp ? -1 : this.#words[this.#words[(row + abi.ROW_MEMO) >> 2] >> 2] - 1
  }

  remember(row: number, number: number): void {
    const entry = this.#words[(row + abi.ROW_MEMO) >> 2]
    if (entry !== 0 && !this.#isGivenUp) this.#words[entry >> 2] = number + 1
  }

  forget(goesOn: boolean): void {
    this.#rows = this.#misses = 0
    this.#isGivenUp = !goesOn
    if (goesOn) this.#kernel.calls.clearMemo()
  }
}
