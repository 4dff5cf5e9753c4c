/** What the tuned path keeps for a whole run: the kernel, the current lane, and the threads. */
import { isDeepStrictEqual } from 'node:util'
import type { SettledWriter } from '../model/format.ts'
import type { Boundary, RowsBoundary } from '../model/handover.ts'
import type { Scan } from '../plan/scan.ts'
import type { Sizes } from '../plan/sizes.ts'
import { threadCount, type Parallel } from '../plan/threads.ts'
import type { TunedHost } from '../run/tuned-path.ts'
import { HEADROOM, SLOT_SIZE, outputOf } from './blocks.ts'
import { createSharedKernel, Kernel, type SharedKernel } from './kernel.ts'
import { Lane, MOST_LISTED, type Route } from './lane.ts'
import type { Job } from './threads/messages.ts'
import { Pool, slotsFor } from './threads/pool.ts'

/** The main thread's own output is written in pieces of this size, which stay in its cache. */
const OUTPUT_BLOCK = 256 * 1024

export class Tuning {
  readonly run: TunedHost
  readonly kernel: Kernel
  /** The address of the slot for blocks that the main thread reads at once. */
  readonly ownSlot: number
  pool: Pool | undefined
  /** That of the latest lane. */
  route: Route | undefined

  readonly #shared: SharedKernel
  readonly #parallel: Parallel | undefined
  readonly #sizes: Sizes
  #threads: number
  #lane: Lane | undefined
  #settled: SettledWriter | undefined
  #job: Job | undefined
  #hint: unknown

  /** Throws where WebAssembly or its memory cannot be had. */
  constructor(run: TunedHost, sizes: Sizes) {
    const { threads, options } = run.plan
    this.run = run
    this.#sizes = sizes
    this.#parallel = 'notBecause' in threads ? undefined : threads
    this.#threads = this.#parallel ? threadCount(options) : 1
    this.#shared = createSharedKernel(this.#threads, (1 + slotsFor(this.#threads)) * SLOT_SIZE)
    this.kernel = new Kernel(this.#shared, 0)
    this.ownSlot = this.#shared.free + HEADROOM
    run.output.buffer.flush()
    run.output.buffer.use(this.kernel.bytes, outputOf(this.ownSlot), outputOf(this.ownSlot) + OUTPUT_BLOCK)
  }

  /** Starts the workers, if there is enough input to pay for them. */
  considerThreads(expectedBytes: number): void {
    if (this.pool || this.#threads === 1 || expectedBytes < this.#sizes.threadsFrom) return
    try {
      this.pool = new Pool(this.#shared, this.#threads, this.ownSlot + SLOT_SIZE)
    } catch {
      // Threads may be forbidden or exhausted, and one gives the same result.
      this.#threads = 1
    }
  }

  /** The lane for what follows this boundary, unless the kernel cannot read such rows. */
  laneFor(boundary: Boundary, scan: Scan): Lane | undefined {
    if (boundary.kind === 'rows' && !canScan(boundary)) return undefined
    this.#settled ??= this.run.output.writer?.settled?.()
    const style = this.run.plan.writer?.style && this.#settled?.style
    const { firstStage, tuned } = scan
    const { route } = this
    if (
      route &&
      route.style === style &&
      route.firstStage === firstStage &&
      isSameBoundary(route.boundary, boundary)
    ) {
      return this.#lane
    }
    const planned = 'strategies' in tuned ? tuned.strategies : []
    // Bytes can be copied to the output only once the writer has settled on a style.
    const strategies = style ? planned : planned.filter(({ kind }) => kind !== 'copy' && kind !== 'splice')
    this.route = { boundary, firstStage, style, strategies }
    return (this.#lane = new Lane(this.kernel, this.run, this.route))
  }

  /** Tells the workers what the merging stage has come to rule out. */
  shareHint(): void {
    const merging = this.#job?.mergingStage
    const hint = merging === undefined ? undefined : this.run.chain.stages[merging].hint?.()
    if (!isDeepStrictEqual(hint, this.#hint)) this.pool?.tell({ hint })
    this.#hint = hint
  }

  /** What workers are to do with each block. Undefined until the writer has settled. */
  job(): Job | undefined {
    const parallel = this.#parallel
    const merges = parallel?.exchange === 'partials'
    if (this.#job || !parallel || !(merges || this.#settled)) return this.#job
    const { color, terminal } = this.run.plan.writer?.conditions ?? {}
    this.#job = {
      pipeline: parallel.pipeline,
      mergingStage: merges ? parallel.stages - 1 : undefined,
      writer: merges ? undefined : { resume: this.#settled?.state, color, terminal },
    }
    return this.#job
  }
}

function canScan({ columns, delimiter, typed }: RowsBoundary): boolean {
  // The kernel tells a number by where it ends, which a delimiter such as `.` would hide. Zero ends a block.
  return columns.length < MOST_LISTED && delimiter !== '\0' && !(typed && /[\w.+-]/.test(delimiter))
}

export function isSameBoundary(left: Boundary, right: Boundary | undefined): boolean {
  return left === right || JSON.stringify(left) === JSON.stringify(right)
}
