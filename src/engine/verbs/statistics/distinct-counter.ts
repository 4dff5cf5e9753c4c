/**
 * Counts different values in bounded memory. It starts exact, with a table of 53-bit hashes. Once told to estimate
 * it becomes a HyperLogLog sketch of 4 KiB, whose standard error is 1.6%.
 */

const REGISTER_BITS = 12
const REGISTERS = 2 ** REGISTER_BITS
const FIRST_SLOTS = 4
/** Set in the high word of each hash in the table, so that 0 means an empty slot. */
const TAKEN = 1 << 21

export class DistinctCounter {
  /** Open addressing, with a hash's high and low word in each slot. It is at most half full. */
  #table = new Int32Array(2 * FIRST_SLOTS)
  #size = 0
  #registers: Uint8Array | undefined

  get isExact(): boolean {
    return this.#registers === undefined
  }

  /**
   * Whether the counter grew by it. `mark` is the code of a character that counts as standing before the text.
   * There are two multiplicative hashes, each stirred so that every bit depends on all of the text.
   */
  add(text: string, mark?: number): boolean {
    const { length } = text
    let high = 0x811c9dc5 | 0
    let low = length
    if (mark !== undefined) {
      high = Math.imul(high ^ mark, 0x01000193)
      low = Math.imul((length + 1) ^ mark, 0x9e3779b1)
      low ^= low >>> 15
    }
    for (let at = 0; at < length; at++) {
      const code = text.charCodeAt(at)
      high = Math.imul(high ^ code, 0x01000193)
      low = Math.imul(low ^ code, 0x9e3779b1)
      low ^= low >>> 15
    }
    high = (stirred(high) >>> 11) | TAKEN
    low = stirred(low)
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

function stirred(hash: number): number {
  const once = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35)
  return twice ^ (twice >>> 16)
}
