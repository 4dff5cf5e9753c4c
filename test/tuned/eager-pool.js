// Stands in for the threads, with a worker in this process that reads every block it is offered. Real workers
// would still be starting when a small input ends.
import { BlockWorker } from '../../src/engine/tuned/threads/block-worker.ts'
import { SLOT_SIZE } from '../../src/engine/tuned/blocks.ts'
import { Kernel } from '../../src/engine/tuned/kernel.ts'

const SLOTS = 3

export const tally = { findings: 0 }

export const slotsFor = () => SLOTS

export class Pool {
  usable = true
  #blocks = []
  #added = 0
  #work = Promise.resolve()
  #kernel
  #slots
  #worker
  #route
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

  add(bytes, route, job) {
    const entry = { block: { bytes, slot: this.nextAddress, route }, busy: Boolean(route) }
    this.#blocks.push(entry)
    this.#added++
    if (!route) return
    this.#work = this.#work
      .then(() => this.#read(entry, route, job))
      .catch((error) => (entry.error = error))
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

  async #read(entry, route, job) {
    this.#worker ??= await BlockWorker.prepare(this.#kernel, structuredClone(job))
    if (route !== this.#route) this.#worker.follow(structuredClone(route))
    this.#route = route
    entry.found = structuredClone(this.#worker.read(entry.block.bytes, entry.block.slot, this.#hint))
    tally.findings += entry.found.findings.length
  }
}
