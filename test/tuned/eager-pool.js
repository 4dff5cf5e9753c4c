// Stands in for the threads, with a worker in this process that reads every block it is offered. Real workers
// would still be starting when a small input ends.
import { SLOT_SIZE } from '../../src/engine/tuned/abi.ts'
import { Kernel } from '../../src/engine/tuned/kernel.ts'
import { BlockWorker } from '../../src/engine/tuned/threads/block-worker.ts'
import { CannotPack } from '../../src/engine/values/pack.ts'

const SLOTS = 3

/** The records that the worker read, by the kind of exchange. */
export const tally = { output: 0, partials: 0, rows: 0 }

export const slotsFor = () => SLOTS

export class Pool {
  usable = true
  #blocks = []
  #added = 0
  #work = Promise.resolve()
  #kernel
  #slots
  #worker
  #assignment
  #hint

  constructor(shared, _threads, slots) {
    this.#kernel = new Kernel(shared, 1)
    this.#slots = slots
  }

  get backlog() {
    return this.#blocks.length > 0
  }

  get full() {
    return this.#blocks.length === SLOTS
  }

  get nextAddress() {
    return this.#slots + (this.#added % SLOTS) * SLOT_SIZE
  }

  blockSize(wanted) {
    return wanted
  }

  add(bytes, assignment) {
    const entry = { bytes, assignment, stretches: [], slot: this.nextAddress, busy: Boolean(assignment) }
    this.#blocks.push(entry)
    this.#added++
    if (!assignment) return
    this.#work = this.#work
      .then(() => this.#read(entry))
      .catch((error) => (error instanceof CannotPack ? (this.usable = false) : (entry.error = error)))
      .then(() => (entry.busy = false))
  }

  take() {
    const [{ busy, error }] = this.#blocks
    if (error) throw error
    return busy ? undefined : this.#blocks.shift()
  }

  tell({ hint }) {
    this.#hint = structuredClone(hint)
  }

  close() {}

  async #read(entry) {
    const { bytes, assignment, slot } = entry
    if (!this.usable) return
    if (assignment !== this.#assignment)
      this.#worker = await BlockWorker.prepare(this.#kernel, structuredClone(assignment))
    this.#assignment = assignment
    const { stretches } = this.#worker.read(
      bytes.byteOffset,
      bytes.byteOffset + bytes.length,
      slot,
      this.#hint,
    )
    entry.stretches = structuredClone(stretches)
    for (const { values } of stretches) tally[assignment.exchange] += values
  }
}
