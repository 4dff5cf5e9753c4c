/**
 * Reads one input's blocks on the main thread, in order. Two readers take turns. The plain reader reads up to a
 * record boundary. From there the tuned reader takes records for as long as they are ordinary. Whatever stopped it,
 * such as a bad line, goes to the plain reader, which so has the last word on everything unusual.
 */
import type { Handover } from '../model/format.ts'
import type { Scan } from '../plan/scan.ts'
import { prepareBlock } from './blocks.ts'
import { isSameBoundary } from './reading/boundaries.ts'
import type { Assignment, StretchResult } from './threads/messages.ts'
import type { TunedRun } from './tuned-run.ts'

/** A stretch with fewer values than this did not pay for the change of readers. */
const SHORT_STRETCH = 4
const FIRST_DETOUR = 64
const LONGEST_DETOUR = 256 * 1024
/** How much the plain reader takes at a time while there is no tuned reader, as during the sample for warnings. */
const PLAIN_STEP = 16 * 1024

export class BlockReader {
  readonly #tuned: TunedRun
  readonly #handover: Handover
  readonly #scan: Scan
  /** How many bytes the plain reader takes before the tuned one is tried again. It grows while that one fails. */
  #detour = 0

  constructor(tuned: TunedRun, handover: Handover, scan: Scan) {
    this.#tuned = tuned
    this.#handover = handover
    this.#scan = scan
  }

  /** `block` lies in the kernel's memory, with room for a byte after it. */
  read(block: Buffer, from: number = 0): void {
    const { run, kernel } = this.#tuned
    const handover = this.#handover
    const address = block.byteOffset
    let isValid: boolean | undefined

    for (let at = from; at < block.length && !run.stopped;) {
      const boundary = handover.boundary()
      const reader = boundary && this.#tuned.readerFor(boundary, this.#scan)
      let plainUpTo = at + (boundary ? PLAIN_STEP : 1)
      if (reader) {
        isValid ??= prepareBlock(kernel.bytes, address + at, address + block.length)
        if (!isValid) return void handover.readToBoundary(block, at, block.length)
        this.#enterFile()
        const stretch = reader.read(address + at, address + block.length, handover.line())
        const { end, lines, values } = stretch
        if (values > 0) handover.skip(block.subarray(at, end - address), lines, values)
        at = end - address
        this.#detour = values < SHORT_STRETCH ? Math.min(2 * this.#detour || FIRST_DETOUR, LONGEST_DETOUR) : 0
        plainUpTo = stretch.plainUpTo ? stretch.plainUpTo - address : at + 1 + this.#detour
      }
      if (at < block.length && !run.stopped)
        at = handover.readToBoundary(block, at, Math.min(plainUpTo, block.length))
    }
  }

  /** Like `read`, but takes what a worker made of each stretch, where the plain reader agrees on its start. */
  readWith(block: Buffer, assignment: Assignment, stretches: readonly StretchResult[]): void {
    const { run } = this.#tuned
    const handover = this.#handover
    const address = block.byteOffset
    let at = 0

    for (const stretch of stretches) {
      const start = stretch.start - address
      if (at < start) at = handover.readToBoundary(block, at, start)
      if (run.stopped) return
      const boundary = handover.boundary()
      if (at !== start || !isSameBoundary(assignment.spec.boundary, boundary)) {
        // A long stretch that does not count leaves much to read, which the tuned reader does faster.
        if (stretch.end - address - at > block.length / 8) break
        continue
      }
      this.#enterFile()
      if (assignment.exchange !== 'rows') this.#adopt(stretch, assignment)
      else {
        // Rows are laid out for one reader, which may have given way to another.
        const reader = this.#tuned.readerFor(boundary!, this.#scan)
        if (!reader || this.#tuned.assignment !== assignment) break
        reader.takeForwarded(stretch.outputStart, stretch.outputEnd, handover.line(), stretch.records)
      }
      at = stretch.end - address
      handover.skip(block.subarray(start, at), stretch.lines, stretch.values)
    }
    this.read(block, at)
  }

  #adopt(stretch: StretchResult, assignment: Assignment): void {
    const { recordsRead } = this.#tuned.run.counts
    const lineOffset = this.#handover.line() - 1
    const file = this.#scan.input.name
    this.#tuned.adopt(stretch, (line, index) => ({
      file,
      line: line + lineOffset,
      index: index + recordsRead,
    }))
    const { chain, counts } = this.#tuned.run
    if (assignment.gatheringStage !== undefined && !chain.stopped)
      chain.stages[assignment.gatheringStage].merge?.(stretch.partial, lineOffset, recordsRead)
    counts.recordsRead += stretch.records
  }

  #enterFile(): void {
    const { place } = this.#tuned.run
    place.file = this.#scan.input.name
    place.path = undefined
  }
}
