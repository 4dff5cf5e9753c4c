/**
 * Counts different values in bounded memory. It starts exact, with a table of 53-bit hashes. Once told to estimate
 * it becomes a HyperLogLog sketch of 4 KiB, whose standard error is 1.6%.
 */

const REGISTER_BITS = 12
const REGISTERS = 2 ** REGISTER_BITS
const FIRST_SLOTS = 4

export class DistinctCounter {
  /** Open addressing, with a hash's high and low word in each slot. It is at most half full. */
  #table = new Int32Array(2 * FIRST_SLOTS)
  #size = 0
  #registers: Uint8Array | undefined

  get isExact(): boolean {
    return this.#registers === undefined
  }

  /** Takes a hash from value-hash.ts. Gives whether the counter grew by it. */
  add(high: number, low: number): boolean {
    if (this.#registers) observe(this.#registers, high, low)
    else if (insert(this.#table, high, low)) {
      if (4 * ++this.#size > this.#table.length) this.#grow()
      return true
    }
    return false
  }

  startEstimating(): void {
    const registers = (this.#registers ??= new Uint8Array(REGISTERS))
    this.#drain(0, (high, low) => observe(registers, high, low))
  }

  count(): number {
    if (!this.#registers) return this.#size
    const harmonicSum = this.#registers.reduce((sum, rank) => sum + 2 ** -rank, 0)
    const estimate = (0.7213 * REGISTERS ** 2) / harmonicSum
    const empty = this.#registers.filter((rank) => rank === 0).length
    // For few values, the share of registers that none has reached says more.
    const isFew = estimate < 2.5 * REGISTERS && empty > 0
    return Math.round(isFew ? REGISTERS * Math.log(REGISTERS / empty) : estimate)
  }

  #grow(): void {
    this.#drain(2 * this.#table.length, (high, low) => insert(this.#table, high, low))
  }

  /** Replaces the table with an empty one, and hands over what it held. */
  #drain(newLength: number, take: (high: number, low: number) => unknown): void {
    const old = this.#table
    this.#table = new Int32Array(newLength)
    for (let at = 0; at < old.length; at += 2) if (old[at] !== 0) take(old[at], old[at + 1])
  }
}

/** False if the hash was there already. */
function insert(table: Int32Array, high: number, low: number): boolean {
  const mask = table.length - 2
  let at = low & mask
  for (; table[at] !== 0; at = (at + 2) & mask) if (table[at] === high && table[at + 1] === low) return false
  table[at] = high
  table[at + 1] = low
  return true
}

/** The hash's high word chooses a register, which keeps the longest run of zeros that began a low word. */
function observe(registers: Uint8Array, high: number, low: number): void {
  const register = high & (REGISTERS - 1)
  registers[register] = Math.max(registers[register], Math.clz32(low) + 1)
}
