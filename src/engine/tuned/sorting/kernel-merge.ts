/** Drives the kernel's merge (../kernel/merge.ts): it keeps each run's window filled, and works out the texts' places. */
import type { Held } from '../../model/place.ts'
import type { Runs } from '../../model/sorting.ts'
import { Bytes } from '../../system/bytes.ts'
import * as abi from '../abi.ts'
import type { Kernel } from '../kernel.ts'

/** Small, so that the windows of many runs stay in the processor's last cache. */
const SMALLEST_WINDOW = 2 ** 14

/** The block that is being filled. */
export interface MergedBlock {
  count: number
  /** Where each text starts, and last where they end. */
  readonly starts: Int32Array
  readonly lines: Float64Array
  readonly indices: Float64Array
  readonly files: string[]
}

export class KernelMerge {
  readonly #kernel: Kernel
  readonly #memory: Bytes
  readonly #doubles: Float64Array
  readonly #runs: Runs
  readonly #windows: number
  readonly #windowSize: number

  /** `windows` is the address of `WINDOWS_SIZE` free bytes. */
  static of(kernel: Kernel, runs: Runs, windows: number): KernelMerge | undefined {
    const { length } = runs.shifts
    const size = Math.max(SMALLEST_WINDOW, runs.largestEntry)
    const fits = length > 0 && length <= abi.MOST_RUNS && length * size <= abi.WINDOWS_SIZE - abi.PADDING
    return fits && runs.largestEntry <= abi.RUN_SIZE
      ? new KernelMerge(kernel, runs, windows, size)
      : undefined
  }

  private constructor(kernel: Kernel, runs: Runs, windows: number, windowSize: number) {
    this.#kernel = kernel
    this.#memory = new Bytes(kernel.bytes)
    this.#doubles = new Float64Array(kernel.bytes.buffer)
    this.#runs = runs
    this.#windows = windows
    this.#windowSize = windowSize
    kernel.bytes.fill(0, kernel.arena + abi.HEADS_AREA, kernel.arena + abi.TREE_AREA)
    runs.shifts.forEach((_, run) => this.#fill(run))
    kernel.calls.beginMerge(runs.shifts.length, runs.sharedLength)
  }

  /** Adds texts to the block while it has fewer than `most`, and they stay below `limit`. Gives why it has stopped. */
  addTexts(block: MergedBlock, limit: number, most: number): number {
    const { calls } = this.#kernel
    for (;;) {
      const { count, starts } = block
      const reason = calls.mergeTexts(starts[count], limit, most - count, Number(count === 0 && limit > 0))
      this.#addPlaces(block, this.#kernel.result(abi.ROW_COUNT))
      if (reason !== abi.MERGE_NEEDS_BYTES) return reason
      this.#fill(calls.winningRun())
    }
  }

  /** After `MERGE_MET_RECORD`: takes that record. */
  takeRecord(): Held {
    const { calls, words, arena } = this.#kernel
    const run = calls.winningRun()
    const entry = words[(arena + abi.HEADS_AREA + run * abi.HEAD_SIZE + abi.HEAD_ENTRY) >> 2]
    calls.skipEntry()
    return this.#runs.recordAt(run, this.#memory, entry)
  }

  #addPlaces(block: MergedBlock, count: number): void {
    const { words, arena } = this.#kernel
    const { starts, lines, indices, files } = block
    const { shifts, files: origins } = this.#runs
    const doubles = this.#doubles
    for (
      let place = arena + abi.PLACES_AREA, last = block.count + count;
      block.count < last;
      place += abi.PLACE_SIZE
    ) {
      const ordinal = block.count++
      const shift = shifts[words[(place + abi.PLACE_RUN) >> 2]]
      starts[ordinal + 1] = words[(place + abi.PLACE_END) >> 2]
      lines[ordinal] = doubles[(place + abi.PLACE_LINE) >> 3] + (shift?.line ?? 0)
      indices[ordinal] = doubles[(place + abi.PLACE_INDEX) >> 3] + (shift?.index ?? 0)
      files[ordinal] = shift?.file ?? origins[words[(place + abi.PLACE_ORIGIN) >> 2] >> 1]
    }
  }

  /** What is left in the window moves to its start. */
  #fill(run: number): void {
    const { words, bytes, arena } = this.#kernel
    const head = (arena + abi.HEADS_AREA + run * abi.HEAD_SIZE) >> 2
    const [entry, filled] = [head + (abi.HEAD_ENTRY >> 2), head + (abi.HEAD_FILLED >> 2)]
    const start = this.#windows + run * this.#windowSize
    const end = start + this.#windowSize
    let at = start + bytes.copy(bytes, start, words[entry], words[filled])
    for (let length = 1; length > 0 && at < end; at += length) length = this.#runs.read(run, bytes, at, end)
    words[entry] = start
    words[filled] = at
    words[head + (abi.HEAD_IS_LAST >> 2)] = Number(at < end)
  }
}
