/** `variance` and `stddev` as three exact sums: of the values, of their squares, and of what rounding took from those. */
import type { Room } from '../../system/room.ts'
import type { Numeric } from '../../values/decimal.ts'
import { errorOfMultiplying, ExactSum } from '../../values/exact-sum.ts'
import { varianceOf } from '../aggregation/spread.ts'
import type { Column, SavedColumn } from './columns.ts'
import { SumColumn } from './sum-column.ts'

export class VarianceColumn implements Column<Numeric> {
  readonly #values = new SumColumn(true)
  readonly #squares = new SumColumn(false)
  readonly #errors = new SumColumn(false)
  readonly #sums = [this.#values, this.#squares, this.#errors]
  readonly #takesRoot: boolean
  readonly bytesPerGroup = this.#sums.reduce((total, sum) => total + sum.bytesPerGroup, 0)

  constructor(takesRoot: boolean) {
    this.#takesRoot = takesRoot
  }

  reserve(groups: number): void {
    for (const sum of this.#sums) sum.reserve(groups)
  }
  add(group: number, value: Numeric): void {
    this.#values.add(group, value)
    if (typeof value === 'bigint') return this.#squares.addBigSquare(group, value)
    const square = value * value
    const error = errorOfMultiplying(value, value, square)
    this.#squares.add(group, square)
    if (error !== 0 && Number.isFinite(error)) this.#errors.add(group, error)
  }
  result(group: number): number | null {
    const count = this.#values.countOf(group)
    if (count < 2) return null
    const squares = this.#errors.addTo(this.#squares.addTo(new ExactSum(), group), group)
    const variance = varianceOf(this.#values.addTo(new ExactSum(), group), squares, count)
    return this.#takesRoot ? Math.sqrt(variance) : variance
  }
  save(groups: number, room: Room): SavedColumn {
    const saved = this.#sums.map((sum) => sum.save(groups, room))
    return {
      arrays: saved.flatMap(({ arrays }) => arrays),
      values: saved.map(({ arrays, values }) => [arrays.length, values ?? null]),
    }
  }
  merge({ arrays, values: saved }: SavedColumn, targets: Int32Array): void {
    const left = [...arrays]
    for (const [at, [count, values]] of (saved as [number, unknown][]).entries())
      this.#sums[at].merge({ arrays: left.splice(0, count), values }, targets)
  }
}
