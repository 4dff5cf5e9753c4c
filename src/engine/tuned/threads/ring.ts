/**
 * The slots through which the main thread offers blocks to the workers, as flags in shared memory.
 *
 * The main thread takes blocks back oldest first, and works on one itself if no worker has. Workers claim the
 * newest. So the two meet rarely, nobody waits while there is work, and a worker that is slow to start or has died
 * costs nothing but speed.
 */
const FREE = 0
const OFFERED = 1
const CLAIMED = 2
const DONE = 3

// The fields of the ring, and then of each slot.
const OFFERS = 0
const CLOSED = 1
const STATE = 2
const START = 3
const END = 4
const ASSIGNMENT = 5
const FIELDS_PER_SLOT = 4

export interface Offer {
  readonly start: number
  readonly end: number
  /** The number of the assignment by which the block is to be read. */
  readonly assignment: number
}

export class Ring {
  readonly flags: Int32Array
  readonly size: number

  static ofSize(size: number): Ring {
    return new Ring(new Int32Array(new SharedArrayBuffer((size + 1) * FIELDS_PER_SLOT * 4)))
  }

  constructor(flags: Int32Array) {
    this.flags = flags
    this.size = flags.length / FIELDS_PER_SLOT - 1
  }

  /** `count` is the number of blocks before this one, and decides its slot. */
  offer(count: number, { start, end, assignment }: Offer): void {
    const fields = (count % this.size) * FIELDS_PER_SLOT
    this.flags[fields + START] = start
    this.flags[fields + END] = end
    this.flags[fields + ASSIGNMENT] = assignment
    Atomics.store(this.flags, fields + STATE, OFFERED)
    Atomics.store(this.flags, OFFERS, count + 1)
    Atomics.notify(this.flags, OFFERS, 1)
  }

  /** Frees a slot, unless a worker is still busy with it after `waitMs`. */
  takeBack(slot: number, waitMs: number): 'untouched' | 'done' | 'busy' {
    const state = slot * FIELDS_PER_SLOT + STATE
    if (Atomics.compareExchange(this.flags, state, OFFERED, FREE) <= OFFERED) return 'untouched'
    Atomics.wait(this.flags, state, CLAIMED, waitMs)
    return Atomics.compareExchange(this.flags, state, DONE, FREE) === DONE ? 'done' : 'busy'
  }

  close(): void {
    Atomics.store(this.flags, CLOSED, 1)
    Atomics.add(this.flags, OFFERS, 1)
    Atomics.notify(this.flags, OFFERS)
  }

  /** For workers. Waits for a block, and gives none once the ring is closed. */
  claim(): (Offer & { readonly slot: number }) | undefined {
    for (;;) {
      const offers = Atomics.load(this.flags, OFFERS)
      if (Atomics.load(this.flags, CLOSED)) return undefined
      for (let age = 1; age <= Math.min(this.size, offers); age++) {
        const slot = (offers - age) % this.size
        const fields = slot * FIELDS_PER_SLOT
        if (Atomics.compareExchange(this.flags, fields + STATE, OFFERED, CLAIMED) !== OFFERED) continue
        const { flags } = this
        return {
          slot,
          start: flags[fields + START],
          end: flags[fields + END],
          assignment: flags[fields + ASSIGNMENT],
        }
      }
      Atomics.wait(this.flags, OFFERS, offers)
    }
  }

  finish(slot: number): void {
    Atomics.store(this.flags, slot * FIELDS_PER_SLOT + STATE, DONE)
    Atomics.notify(this.flags, slot * FIELDS_PER_SLOT + STATE)
  }
}
