/** `variance`, `stddev` and `corr` as exact sums: of the values, of their products, and of what rounding took from those. */
import type { Room } from '../../system/room.ts'
import type { Numeric } from '../../values/decimal.ts'
import { errorOfMultiplying, ExactSum } from '../../values/exact-sum.ts'
import { correlationOf, varianceOf, type Pair } from '../aggregation/spread.ts'
import type { Column, SavedColumn } from './columns.ts'
import { SumColumn } from './sum-column.ts'

class Products {
  readonly rounded = new SumColumn(false)
  readonly errors = new SumColumn(false)

  add(group: number, a: Numeric, b: Numeric): void {
    if (typeof a !== 'number' || typeof b !== 'number') return this.rounded.addBigProduct(group, a, b)
    const product = a * b
    const error = errorOfMultiplying(a, b, product)
    this.rounded.add(group, product)
    if (error !== 0 && Number.isFinite(error)) this.errors.add(group, error)
  }
  sumOf(group: number): ExactSum {
    return this.errors.addTo(sumOf(this.rounded, group), group)
  }
}

function sumOf(column: SumColumn, group: number): ExactSum {
  return column.addTo(new ExactSum(), group)
}

abstract class SeveralSums {
  readonly #sums: SumColumn[] = []

  get bytesPerGroup(): number {
    return this.#sums.reduce((total, sum) => total + sum.bytesPerGroup, 0)
  }

  reserve(groups: number, before: number): void {
    for (const sum of this.#sums) sum.reserve(groups, before)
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

  protected newSum(counts: boolean): SumColumn {
    this.#sums.push(new SumColumn(counts))
    return this.#sums.at(-1)!
  }
  protected newProducts(): Products {
    const products = new Products()
    this.#sums.push(products.rounded, products.errors)
    return products
  }
}

export class VarianceColumn extends SeveralSums implements Column<Numeric> {
  readonly #values = this.newSum(true)
  readonly #squares = this.newProducts()
  readonly #takesRoot: boolean

  constructor(takesRoot: boolean) {
    super()
    this.#takesRoot = takesRoot
  }

  add(group: number, value: Numeric): void {
    this.#values.add(group, value)
    this.#squares.add(group, value, value)
  }
  result(group: number): number | null {
    const count = this.#values.countOf(group)
    if (count < 2) return null
    const variance = varianceOf(sumOf(this.#values, group), this.#squares.sumOf(group), count)
    return this.#takesRoot ? Math.sqrt(variance) : variance
  }
}

export class CorrelationColumn extends SeveralSums implements Column<Pair> {
  readonly #a = this.newSum(true)
  readonly #b = this.newSum(false)
  readonly #aa = this.newProducts()
  readonly #bb = this.newProducts()
  readonly #ab = this.newProducts()

  add(group: number, pair: Pair): void {
    const a = pair[0]
    const b = pair[1]
    this.#a.add(group, a)
    this.#b.add(group, b)
    this.#aa.add(group, a, a)
    this.#bb.add(group, b, b)
    this.#ab.add(group, a, b)
  }
  result(group: number): number | null {
    const products = [this.#aa, this.#bb, this.#ab].map((each) => each.sumOf(group))
    return correlationOf([sumOf(this.#a, group), sumOf(this.#b, group), ...products], this.#a.countOf(group))
  }
}
