/**
 * A worker's part of the run. It reads the ordinary records of a block, which always starts at a record boundary.
 * A record that the kernel refuses is left to the main thread, and a new stretch starts at the next boundary that
 * is certain. Nothing is kept from one stretch to the next, so the main thread may drop any of them.
 */
import { builtinRegistry } from '../../extensions/builtins.ts'
import type { RunningStage } from '../../model/verb.ts'
import { Execution } from '../../run/execution.ts'
import { Room } from '../../system/room.ts'
import { OUTPUT_SIZE } from '../abi.ts'
import { outputOf, prepareBlock } from '../blocks.ts'
import type { Kernel } from '../kernel.ts'
import { findBoundary } from '../reading/boundaries.ts'
import { TunedReader } from '../tuned-reader.ts'
import type { Assignment, BlockResult, StretchResult } from './messages.ts'

/** A block with more refusals than this is mostly not ordinary, and what is left of it goes to the main thread. */
const MOST_REFUSALS = 400

export class BlockWorker {
  readonly #kernel: Kernel
  readonly #assignment: Assignment
  #execution!: Execution
  #reader!: TunedReader
  #faults: StretchResult['faults'][number][] = []
  #overflowed = false

  private constructor(kernel: Kernel, assignment: Assignment) {
    this.#kernel = kernel
    this.#assignment = assignment
  }

  static async prepare(kernel: Kernel, assignment: Assignment): Promise<BlockWorker> {
    const { pipeline, prepared, writer, replacesInput, spec, forwarding } = assignment
    const worker = new BlockWorker(kernel, assignment)
    // The buffer is the slot's own room for output, so it is sent on only when that is full.
    const overflow = (): void => void (worker.#overflowed = true)
    worker.#execution = await Execution.prepare(
      {
        pipeline,
        prepared,
        registry: builtinRegistry(),
        inputs: [],
        replacesInput,
        destination: { color: writer?.color, terminal: writer?.terminal, write: overflow },
        listener: {
          fault: (fault) => worker.#faults.push({ ...fault, outputAt: worker.#outputAt() }),
          note() {},
          printError() {},
        },
      },
      writer?.resume,
    )
    worker.#reader = new TunedReader(kernel, worker.#execution, spec, { forwards: forwarding })
    return worker
  }

  /** `start` and `end` are the block's addresses, and `slot` is the address of its slot. */
  read(start: number, end: number, slot: number, hint: unknown): BlockResult {
    const kernel = this.#kernel
    this.#execution.output.buffer.use(kernel.bytes, outputOf(slot), outputOf(slot) + OUTPUT_SIZE)
    this.#overflowed = false

    const stretches: StretchResult[] = []
    let at = prepareBlock(kernel.bytes, start, end) ? start : end
    for (let refusals = 0; at > 0 && at < end && refusals < MOST_REFUSALS; refusals++) {
      const stretch = this.#readFrom(at, end, hint)
      if (this.#overflowed) return { stretches: [], overflowed: true }
      if (stretch.end > at) stretches.push(stretch)
      if (stretch.end === end || stretch.plainUpTo) break
      at = findBoundary(kernel, this.#assignment.spec.boundary, stretch.end, stretch.end + 1, end)
    }
    return { stretches, overflowed: false }
  }

  #readFrom(start: number, end: number, hint: unknown): StretchResult {
    const { chain, counts, warnings } = this.#execution
    const { gatheringStage } = this.#assignment
    const gathering = gatheringStage === undefined ? undefined : chain.stages[gatheringStage]
    if (hint !== undefined) gathering?.takeHint?.(hint)
    const outputStart = this.#outputAt()
    counts.recordsRead = counts.results = 0
    warnings.keepInputBecause = undefined
    // V8 is slow to add fields after a spread, and this runs for each block.
    return Object.assign(this.#reader.read(start, end, 1), {
      start,
      results: counts.results,
      outputStart,
      outputEnd: this.#outputAt(),
      faults: this.#faults.splice(0),
      partial: gathering && this.#partialOf(gathering),
      keepInputBecause: warnings.keepInputBecause,
    })
  }

  /** The slot's room for output has no other use then. */
  #partialOf(stage: RunningStage): unknown {
    const { buffer } = this.#execution.output
    const room = new Room(buffer.bytes.buffer, buffer.at, buffer.limit)
    const partial = stage.takePartial?.(room)
    buffer.at = room.at
    return partial
  }

  #outputAt(): number {
    const { buffer } = this.#execution.output
    buffer.encodeText()
    return buffer.at
  }
}
