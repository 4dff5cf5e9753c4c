/** The worker threads, as the main thread sees them: blocks go in, and come back in the same order. */
import { SLOT_SIZE } from '../abi.ts'
import type { SharedKernel } from '../kernel.ts'
import type {
  Assignment,
  AssignmentMessage,
  BlockMessage,
  HintMessage,
  StretchResult,
  WorkerSetup,
} from './messages.ts'
import { setPatience } from './optimiser.ts'
import { Ring } from './ring.ts'
import { Thread } from './thread.ts'

/** How long the main thread waits for a worker before it lets the event loop turn. */
const WAIT_MS = 20

const SMALLEST_BLOCK = 2048

export interface Block {
  readonly bytes: Buffer
  /** Undefined if the block was not offered to the workers. */
  readonly assignment: Assignment | undefined
}

export function slotsFor(threads: number): number {
  return threads > 1 ? 2 * threads + 8 : 0
}

export class Pool {
  readonly #ring: Ring
  readonly #slots: number
  readonly #workers: Thread[] = []
  /** Oldest first. */
  readonly #blocks: Block[] = []
  readonly #messages = new Map<number, BlockMessage>()
  /** Those that have sent nothing yet, and so may still be starting. */
  readonly #unheard = new Set<Thread>()
  #added = 0
  #assignments = 0
  #assignment: Assignment | undefined
  #largestBlock = Infinity

  /** `slots` is the address from which `slotsFor(threads)` slots are free. */
  constructor(shared: SharedKernel, threads: number, slots: number) {
    this.#ring = Ring.ofSize(slotsFor(threads))
    this.#slots = slots
    for (let thread = 1; thread < threads; thread++) {
      const worker = Thread.obtain()
      worker.tell({ shared, thread, ringFlags: this.#ring.flags, slots } satisfies WorkerSetup)
      this.#workers.push(worker)
      this.#unheard.add(worker)
    }
  }

  get backlog(): boolean {
    return this.#blocks.length > 0
  }

  get full(): boolean {
    return this.#blocks.length === this.#ring.size
  }

  /** After a worker has died its slot may still be in use, so no block goes in any more. */
  get usable(): boolean {
    return !this.#workers.some(({ hasFailed }) => hasFailed)
  }

  get nextAddress(): number {
    return this.#slots + (this.#added % this.#ring.size) * SLOT_SIZE
  }

  /** `wanted`, or less once the output of a block has not fitted into its slot. */
  blockSize(wanted: number): number {
    return Math.min(wanted, this.#largestBlock)
  }

  /** Adds a block that lies at `nextAddress` or after. With an assignment, workers may read it. */
  add(bytes: Buffer, assignment: Assignment | undefined): void {
    this.#blocks.push({ bytes, assignment })
    if (assignment && assignment !== this.#assignment) {
      this.#assignment = assignment
      this.tell({ number: ++this.#assignments, assignment })
    }
    const start = bytes.byteOffset
    if (assignment)
      this.#ring.offer(this.#added, { start, end: start + bytes.length, assignment: this.#assignments })
    this.#added++
  }

  tell(message: AssignmentMessage | HintMessage): void {
    for (const worker of this.#workers) worker.tell(message)
  }

  /** The oldest block and what a worker made of it. Nothing if the worker is not done yet. */
  take(): (Block & { readonly stretches: readonly StretchResult[] }) | undefined {
    const slot = (this.#added - this.#blocks.length) % this.#ring.size
    const state = this.#ring.takeBack(slot, WAIT_MS)
    if (state === 'busy' && this.usable) return undefined
    if (state === 'done') this.#receive()
    const result = state === 'done' ? this.#messages.get(slot) : undefined
    this.#messages.delete(slot)
    const { bytes, assignment } = this.#blocks.shift()!
    if (result?.overflowed) this.#largestBlock = this.blockSize(Math.max(SMALLEST_BLOCK, bytes.length >> 1))
    return { bytes, assignment, stretches: result?.stretches ?? [] }
  }

  close(): void {
    this.#ring.close()
    for (const worker of this.#workers) worker.close()
    setPatience(false)
  }

  #receive(): void {
    for (const worker of this.#workers)
      for (let message; (message = worker.receive() as BlockMessage | undefined);) {
        this.#messages.set(message.slot, message)
        if (this.#unheard.delete(worker) && this.#unheard.size === 0) setPatience(true)
      }
  }
}
