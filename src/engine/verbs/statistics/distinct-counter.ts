/**
 * Counts different values in bounded memory. It starts exact, with a set of 53-bit hashes. Once told to estimate
 * it becomes a HyperLogLog sketch of 4 KiB, whose standard error is 1.6%.
 */

const REGISTER_BITS = 12
const REGISTERS = 2 ** REGISTER_BITS

export class DistinctCounter {
  #store: Set<number> | Uint8Array = new Set()

  get isExact(): boolean {
    return this.#store instanceof Set
  }

  /** Whether the counter grew by it. */
  add(identity: string): boolean {
    const hash = hashOf(identity)
    if (this.#store instanceof Set) return this.#store.size < this.#store.add(hash).size
    observe(this.#store, hash)
    return false
  }

  startEstimating(): void {
    if (!(this.#store instanceof Set)) return
    const registers = new Uint8Array(REGISTERS)
    for (const hash of this.#store) observe(registers, hash)
    this.#store = registers
  }

  count(): number {
    if (this.#store instanceof Set) return this.#store.size
    const harmonicSum = this.#store.reduce((sum, rank) => sum + 2 ** -rank, 0)
    const estimate = (0.7213 * REGISTERS ** 2) / harmonicSum
    const empty = this.#store.filter((rank) => rank === 0).length
    // For few values, the share of registers that none has reached says more.
    const isFew = estimate < 2.5 * REGISTERS && empty > 0
    return Math.round(isFew ? REGISTERS * Math.log(REGISTERS / empty) : estimate)
  }
}

/** The hash's high part chooses a register, which keeps the longest run of zeros that began a low part. */
function observe(registers: Uint8Array, hash: number): void {
  const register = Math.floor(hash / 2 ** 32) % REGISTERS
  registers[register] = Math.max(registers[register], Math.clz32(hash) + 1)
}

/** Two multiplicative hashes, each stirred so that every bit depends on all of the text. */
function hashOf(text: string): number {
  let high = 0x811c9dc5
  let low = text.length
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    high = Math.imul(high ^ code, 0x01000193)
    low = Math.imul(low ^ code, 0x9e3779b1)
    low ^= low >>> 15
  }
  return (stirred(high) >>> 11) * 2 ** 32 + (stirred(low) >>> 0)
}

function stirred(hash: number): number {
  const once = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b)
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35)
  return twice ^ (twice >>> 16)
}
