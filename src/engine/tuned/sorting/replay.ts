/**
 * The second half of a sort that has held its records as text. The sorted texts are gathered into blocks, and those
 * are read like input, on all threads, by the stages after the sort. So a record is built only as far as those
 * stages need it, and is often just copied to the output.
 */
import { parseJson } from '../../formats/json/parse.ts'
import type { Boundary } from '../../model/handover.ts'
import type { Held, Place } from '../../model/place.ts'
import type { PlacedText, Replay, Runs } from '../../model/sorting.ts'
import type { Hold } from '../../plan/strategy.ts'
import type { TunedHost } from '../../run/tuned-path.ts'
import { LF } from '../../system/ascii.ts'
import { Bytes, copyBytes } from '../../system/bytes.ts'
import { Queue } from '../../system/queue.ts'
import { MERGE_ENDED, MERGE_MET_RECORD } from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import { dialectOf } from '../reading/dialect.ts'
import type { Assignment, StretchResult } from '../threads/messages.ts'
import type { Pool } from '../threads/pool.ts'
import type { TunedReader } from '../tuned-reader.ts'
import { KernelMerge, type MergedBlock } from './kernel-merge.ts'

/** The most records in a block, and the most that are handled between two pauses. */
const MOST_RECORDS = 8192
/** A worker would take longer to hear of so short a block than the main thread to read it. */
const SHORT_BLOCK = 2048

/** What a replay needs of `TunedRun`. */
export interface ReplayHost {
  readonly run: TunedHost
  readonly kernel: Kernel
  readonly ownSlot: number
  /** The address of the room for a merge's windows. */
  readonly windows: number
  readonly pool: Pool | undefined
  readonly assignment: Assignment | undefined
  replayReaderFor(boundary: Boundary, hold: Hold, relocate: (place: Place) => void): TunedReader
  adopt(
    stretch: StretchResult,
    placeOf: (line: number, index: number) => Pick<Place, 'file' | 'line' | 'index'>,
  ): void
}

/** A block's texts, with where each came from, and then the records that had no text. */
class Gathered implements MergedBlock {
  address = 0
  count = 0
  readonly starts = new Int32Array(MOST_RECORDS + 1)
  readonly lines = new Float64Array(MOST_RECORDS)
  readonly indices = new Float64Array(MOST_RECORDS)
  readonly files: string[] = []
  readonly records: Held[] = []

  placeOf(ordinal: number): Pick<Place, 'file' | 'line' | 'index'> {
    return { file: this.files[ordinal], line: this.lines[ordinal], index: this.indices[ordinal] }
  }
}

export class TextReplay implements Replay {
  readonly #tuned: ReplayHost
  readonly #boundary: Boundary
  readonly #hold: Hold
  readonly #blockSize: number
  readonly #memory: Bytes
  /** The blocks that the pool has, oldest first. */
  readonly #waiting = new Queue<Gathered>()
  readonly #spare: Gathered[] = []
  #filling = new Gathered()
  #reading = this.#filling
  /** The address that the texts must stay below, or 0 while no slot is free. */
  #limit = 0

  constructor(tuned: ReplayHost, boundary: Boundary, hold: Hold, blockSize: number) {
    this.#tuned = tuned
    this.#boundary = boundary
    this.#hold = hold
    this.#blockSize = blockSize
    this.#memory = new Bytes(tuned.kernel.bytes)
    this.#open()
  }

  addText(text: PlacedText): boolean {
    if (!this.#fits(text)) return false
    const block = this.#filling
    const ordinal = block.count++
    const end = copyBytes(text.bytes, text.start, text.end, this.#memory, block.starts[ordinal])
    this.#memory.buffer[end] = LF
    block.starts[ordinal + 1] = end + 1
    block.lines[ordinal] = text.line
    block.indices[ordinal] = text.index
    block.files[ordinal] = text.file
    return true
  }

  addRecord(record: unknown, place: Place): boolean {
    return this.#takesRecord() && this.#filling.records.push({ record, place }) > 0
  }

  merging(runs: Runs): (() => boolean) | undefined {
    const merge = KernelMerge.of(this.#tuned.kernel, runs, this.#tuned.windows)
    if (!merge) return undefined
    return () => {
      const block = this.#filling
      while (this.#takesRecord()) {
        // No text may follow a record, and so none fits any more.
        const reason = merge.addTexts(block, block.records.length > 0 ? 0 : this.#limit, MOST_RECORDS)
        if (reason !== MERGE_MET_RECORD) return reason !== MERGE_ENDED
        block.records.push(merge.takeRecord())
      }
      return true
    }
  }

  advance(): boolean {
    const { count, records } = this.#filling
    const hasWork = count + records.length > 0 || this.#waiting.size > 0
    if (count + records.length > 0) this.#passOn()
    else if (hasWork) this.#takeOldest()
    this.#open()
    return hasWork
  }

  #takesRecord(): boolean {
    return this.#limit > 0 && this.#filling.records.length < MOST_RECORDS / 8
  }

  #fits({ start, end }: PlacedText): boolean {
    const { count, starts, records } = this.#filling
    if (this.#limit === 0 || records.length > 0) return false
    return count === 0 || (count < MOST_RECORDS && starts[count] + end - start < this.#limit)
  }

  #passOn(): void {
    const block = this.#filling
    const tuned = this.#tuned
    if (block.address === tuned.ownSlot) return this.#read(block, undefined, [])
    const bytes = tuned.kernel.bytes.subarray(block.address, block.starts[block.count])
    this.#reader()
    tuned.pool!.add(
      bytes,
      bytes.length >= Math.min(SHORT_BLOCK, this.#blockSize / 2) ? tuned.assignment : undefined,
    )
    this.#waiting.add(block)
    this.#filling = this.#spare.pop() ?? new Gathered()
  }

  #open(): void {
    const { pool, ownSlot } = this.#tuned
    const block = this.#filling
    block.address = block.starts[0] = pool?.usable ? pool.nextAddress : ownSlot
    block.count = block.records.length = 0
    const isFree = !pool?.backlog || (pool.usable && !pool.full)
    this.#limit = isFree ? block.address + (pool?.blockSize(this.#blockSize) ?? this.#blockSize) : 0
  }

  #takeOldest(): void {
    const taken = this.#tuned.pool!.take()
    if (!taken) return
    const block = this.#waiting.take()!
    this.#read(block, taken.assignment, taken.stretches)
    this.#spare.push(block)
  }

  #reader(): TunedReader {
    return this.#tuned.replayReaderFor(this.#boundary, this.#hold, (place) => {
      const { files, lines, indices } = this.#reading
      place.file = files[place.index]
      place.line = lines[place.index]
      place.index = indices[place.index]
    })
  }

  /** While a block is read, `recordsRead` counts its records, so that each one's index is its place in the block. */
  #read(block: Gathered, assignment: Assignment | undefined, [first]: readonly StretchResult[]): void {
    const { run, kernel } = this.#tuned
    const { counts, chain, place } = run
    const { recordsRead } = counts
    const push = chain.tunedEntrance(this.#hold.nextStage)
    this.#reading = block
    counts.recordsRead = 0
    place.path = undefined
    if (assignment && first?.start === block.address && !run.stopped) this.#adopt(block, assignment, first)

    const end = block.starts[block.count]
    kernel.bytes[end] = 0
    while (counts.recordsRead < block.count && !run.stopped) {
      if (this.#reader().read(block.starts[counts.recordsRead], end, 1).records > 0) continue
      // A record is refused the second time only if it has more keys than this reader can note.
      const ordinal = counts.recordsRead++
      const text = kernel.bytes.utf8Slice(block.starts[ordinal], block.starts[ordinal + 1] - 1)
      Object.assign(place, block.placeOf(ordinal), { text: run.plan.keepsText ? text : undefined })
      const { parse, lossy } = dialectOf(this.#boundary, run.plan.options)
      this.#reader().push(parse ? parse(text) : parseJson(text, { lossy }))
    }
    counts.recordsRead = recordsRead

    for (const held of block.records) {
      if (run.stopped) return
      Object.assign(place, held.place)
      push(held.record)
    }
  }

  #adopt(block: Gathered, assignment: Assignment, stretch: StretchResult): void {
    const tuned = this.#tuned
    if (assignment.exchange === 'output') {
      tuned.adopt(stretch, (_, ordinal) => block.placeOf(ordinal))
      tuned.run.counts.recordsRead = stretch.records
      return
    }
    const reader = this.#reader()
    if (tuned.assignment === assignment)
      reader.takeForwarded(stretch.outputStart, stretch.outputEnd, 1, stretch.records)
  }
}
