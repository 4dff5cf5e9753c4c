const FEW = 8
/** Values that defeat the choice of pivots are sorted instead. */
const MOST_ROUNDS = 64

/** Quickselect: the values that a sort would put at rising ranks, among the first `count`. It reorders them. */
export class Ranks {
  readonly #values: Float64Array
  readonly #count: number
  /** No value before this is greater than one from it on. */
  #low = 0

  constructor(values: Float64Array, count: number) {
    this.#values = values
    this.#count = count
  }

  /** Whether 0 or -0 comes at a rank depends on their order, so neither keeps its sign. */
  at(rank: number): number {
    const values = this.#values
    let [low, high] = [this.#low, this.#count]
    for (let rounds = 0; high - low > FEW && rank > low; rounds++) {
      if (rounds === MOST_ROUNDS) {
        values.subarray(low, high).sort()
        low = rank
        break
      }
      const pivot = middleOf(values[low], values[(low + high) >> 1], values[high - 1])
      const below = partition(values, low, high, pivot, 0)
      const above = below > low ? below : partition(values, low, high, pivot, 1)
      if (rank < below) high = below
      else low = Math.min(above, rank)
    }
    for (; low <= rank; low++) moveLeastFirst(values, low, high)
    this.#low = low
    return values[rank] + 0
  }
}

function middleOf(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c))
}

/** Moves the smaller values, and with `equals` 1 the equal ones, to the front, without a branch. Gives their end. */
function partition(values: Float64Array, low: number, high: number, pivot: number, equals: number): number {
  for (let at = low; at < high; at++) {
    const value = values[at]
    values[at] = values[low]
    values[low] = value
    low += Number(value < pivot) | (equals & Number(value <= pivot))
  }
  return low
}

function moveLeastFirst(values: Float64Array, low: number, high: number): void {
  let least = low
  for (let at = low + 1; at < high; at++) if (values[at] < values[least]) least = at
  const value = values[least]
  values[least] = values[low]
  values[low] = value
}
