/** What the tuned path keeps for a whole run: the kernel, the current lane, and the threads. */
import { isDeepStrictEqual } from 'node:util'
import type { SettledWriter } from '../formats/format.ts'
import type { Rest, RowsRest } from '../formats/handover.ts'
import { chooseApplier, chooseWriter } from '../run/choices.ts'
import type { Execution } from '../run/execution.ts'
import type { Sizes } from '../run/run-types.ts'
import { HEADROOM, SLOT_SIZE, outputOf } from './blocks.ts'
import { sharingFor, threadCount, whyResultsAreSeen } from './conditions.ts'
import { createSharedKernel, Kernel, type SharedKernel } from './kernel.ts'
import { Lane, MOST_LISTED, type Route } from './lane.ts'
import type { Job } from './threads/messages.ts'
import { Pool, slotsFor } from './threads/pool.ts'
import type { Sharing } from './strategy.ts'

/** The main thread's own output is written in pieces of this size, which stay in its cache. */
const OUTPUT_BLOCK = 256 * 1024

export class Tuning {
  readonly execution: Execution
  readonly kernel: Kernel
  /** The address of the slot for blocks that the main thread reads at once. */
  readonly ownSlot: number
  pool: Pool | undefined
  /** That of the latest lane. */
  route: Route | undefined

  readonly #shared: SharedKernel
  readonly #sharing: Sharing | undefined
  readonly #sizes: Sizes
  #threads: number
  #lane: Lane | undefined
  #settled: SettledWriter | undefined
  #job: Job | undefined
  #hint: unknown

  /** Throws where WebAssembly or its memory cannot be had. */
  constructor(execution: Execution, sizes: Sizes) {
    const sharing = sharingFor(execution)
    this.execution = execution
    this.#sizes = sizes
    this.#sharing = typeof sharing === 'string' ? undefined : sharing
    this.#threads = this.#sharing ? threadCount(execution) : 1
    this.#shared = createSharedKernel(this.#threads, (1 + slotsFor(this.#threads)) * SLOT_SIZE)
    this.kernel = new Kernel(this.#shared, 0)
    this.ownSlot = this.#shared.free + HEADROOM
    execution.output.flush()
    execution.output.use(this.kernel.bytes, outputOf(this.ownSlot), outputOf(this.ownSlot) + OUTPUT_BLOCK)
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

  /** The lane for what follows this rest, unless the kernel cannot read such rows. */
  laneFor(rest: Rest, firstStage: number): Lane | undefined {
    if (rest.kind === 'rows' && !canScan(rest)) return undefined
    this.#settled ??= this.execution.writer?.settled?.()
    const style = whyResultsAreSeen(this.execution) ? undefined : this.#settled?.style
    const { route } = this
    if (route && route.style === style && route.firstStage === firstStage && isSameRest(route.rest, rest)) {
      return this.#lane
    }
    this.route = { rest, firstStage, style }
    return (this.#lane = new Lane(this.kernel, this.execution, this.route))
  }

  /** Tells the workers what the merging stage has come to rule out. */
  shareHint(): void {
    const merging = this.#job?.mergingStage
    const hint = merging === undefined ? undefined : this.execution.chain.stages[merging].hint?.()
    if (!isDeepStrictEqual(hint, this.#hint)) this.pool?.tell({ hint })
    this.#hint = hint
  }

  /** What workers are to do with each block. Undefined until the writer has settled. */
  job(): Job | undefined {
    const sharing = this.#sharing
    if (this.#job || !sharing || !(sharing.merges || this.#settled)) return this.#job
    const { stages, setup } = this.execution
    const { pipeline, registry, destination } = setup
    // A `head` after the merging stage tells it how much to keep.
    const count =
      stages[sharing.count]?.verb.name === 'head' && !stages[sharing.count].verb.fromPlugin
        ? sharing.count + 1
        : sharing.count
    const { color, terminal } = destination ?? {}
    const applier = chooseApplier(pipeline, registry)
    this.#job = {
      pipeline: {
        inputs: [],
        stages: pipeline.stages.slice(0, stages[count]?.position),
        with: applier.fromPlugin ? undefined : applier.name,
        to: sharing.merges ? undefined : chooseWriter(pipeline, registry, destination?.name).name,
        // Bad records are handed back, and the main thread decides what follows from them.
        options: { ...pipeline.options, ignoreErrors: true },
      },
      mergingStage: sharing.merges ? sharing.count - 1 : undefined,
      writer: sharing.merges ? undefined : { resume: this.#settled?.state, color, terminal },
    }
    return this.#job
  }
}

function canScan({ columns, delimiter, typed }: RowsRest): boolean {
  // The kernel tells a number by where it ends, which a delimiter such as `.` would hide. Zero ends a block.
  return columns.length < MOST_LISTED && delimiter !== '\0' && !(typed && /[\w.+-]/.test(delimiter))
}

export function isSameRest(left: Rest, right: Rest | undefined): boolean {
  return left === right || JSON.stringify(left) === JSON.stringify(right)
}
