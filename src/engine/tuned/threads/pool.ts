/** The worker threads, as the main thread sees them: blocks go in, and come back in the same order. */
import type * as Threads from 'node:worker_threads'
import { builtFile } from '../../system/installation.ts'
import { SLOT_SIZE } from '../blocks.ts'
import type { SharedKernel } from '../kernel.ts'
import type { Route } from '../lane.ts'
import type { BlockMessage, HintMessage, Job, RouteMessage, WorkerSetup } from './messages.ts'
import { Ring } from './ring.ts'

/** How long the main thread waits for a worker before it lets the event loop turn. */
const WAIT_MS = 20
/** Workers make only short-lived garbage, and a larger nursery would just cost memory. */
const NURSERY_MB = 6

export interface Block {
  readonly bytes: Buffer
  /** The address of its slot. */
  readonly slot: number
  /** Undefined if the block was not offered to the workers. */
  readonly route: Route | undefined
}

export function slotsFor(threads: number): number {
  return threads > 1 ? 2 * threads + 2 : 0
}

export class Pool {
  readonly #threads = process.getBuiltinModule('node:worker_threads')
  readonly #ring: Ring
  readonly #slots: number
  readonly #workers: Threads.Worker[] = []
  readonly #ports: Threads.MessagePort[] = []
  /** Oldest first. */
  readonly #blocks: Block[] = []
  readonly #messages = new Map<number, BlockMessage>()
  #added = 0
  #routes = 0
  #route: Route | undefined
  #failed = false

  /** `slots` is the address from which `slotsFor(threads)` slots are free. */
  constructor(shared: SharedKernel, threads: number, slots: number) {
    this.#ring = Ring.ofSize(slotsFor(threads))
    this.#slots = slots
    for (let thread = 1; thread < threads; thread++)
      this.#start({ shared, thread, ringFlags: this.#ring.flags, slots })
  }

  get backlog(): boolean {
    return this.#blocks.length > 0
  }

  get full(): boolean {
    return this.#blocks.length === this.#ring.size
  }

  /** After a worker has died its slot may still be in use, so no block goes in any more. */
  get usable(): boolean {
    return !this.#failed
  }

  get nextAddress(): number {
    return this.#slots + (this.#added % this.#ring.size) * SLOT_SIZE
  }

  /** Adds the block that was read to `nextAddress`. With a route, workers may read it. */
  add(bytes: Buffer, route: Route | undefined, job: Job): void {
    this.#blocks.push({ bytes, slot: this.nextAddress, route })
    if (route && route !== this.#route) {
      this.#route = route
      this.tell({ number: ++this.#routes, route, job })
    }
    if (route)
      this.#ring.offer(this.#added, { start: bytes.byteOffset, length: bytes.length, route: this.#routes })
    this.#added++
  }

  tell(message: RouteMessage | HintMessage): void {
    for (const port of this.#ports) port.postMessage(message)
  }

  /** The oldest block and what a worker found in it. Nothing if the worker is not done yet. */
  take(): { block: Block; found: BlockMessage | undefined } | undefined {
    const slot = (this.#added - this.#blocks.length) % this.#ring.size
    const state = this.#ring.takeBack(slot, WAIT_MS)
    if (state === 'busy' && !this.#failed) return undefined
    if (state === 'done') this.#receive()
    const found = state === 'done' ? this.#messages.get(slot) : undefined
    this.#messages.delete(slot)
    return { block: this.#blocks.shift()!, found }
  }

  close(): void {
    this.#ring.close()
    for (const port of this.#ports) port.close()
    for (const worker of this.#workers) void worker.terminate()
  }

  #start(setup: Omit<WorkerSetup, 'port'>): void {
    const { port1, port2 } = new this.#threads.MessageChannel()
    const worker = new this.#threads.Worker(builtFile('worker.cjs'), {
      workerData: { ...setup, port: port2 } satisfies WorkerSetup,
      transferList: [port2],
      execArgv: [],
      // Otherwise Node opens this process's own streams to pass theirs on.
      stdout: true,
      stderr: true,
      resourceLimits: { maxYoungGenerationSizeMb: NURSERY_MB },
    })
    worker.on('error', () => (this.#failed = true))
    worker.unref()
    this.#workers.push(worker)
    this.#ports.push(port1)
  }

  #receive(): void {
    for (const port of this.#ports) {
      for (let received; (received = this.#threads.receiveMessageOnPort(port));) {
        const message = received.message as BlockMessage
        this.#messages.set(message.slot, message)
      }
    }
  }
}
