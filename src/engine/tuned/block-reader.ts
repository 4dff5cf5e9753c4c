/**
 * Reads one input's blocks on the main thread, in order. The plain reader has the last word on everything: it
 * reads up to a boundary, the lane takes the ordinary records from there, and the plain reader takes whatever stopped
 * the lane, such as a bad line or the record that the block cuts.
 */
import type { Handover } from '../model/format.ts'
import type { Scan } from '../plan/scan.ts'
import { outputOf, prepareBlock } from './blocks.ts'
import type { BlockMessage, Finding } from './threads/messages.ts'
import type { Block } from './threads/pool.ts'
import { isSameBoundary, type Tuning } from './tuning.ts'

/** A stretch with fewer values than this did not pay for the change of readers. */
const SHORT_STRETCH = 4
const FIRST_DETOUR = 64
const LONGEST_DETOUR = 256 * 1024

export class BlockReader {
  readonly #tuning: Tuning
  readonly #handover: Handover
  readonly #scan: Scan
  readonly #file: string
  /** How many bytes the plain reader takes before the lane is tried again. It grows while the lane fails. */
  #detour = 0

  constructor(tuning: Tuning, handover: Handover, scan: Scan) {
    this.#tuning = tuning
    this.#handover = handover
    this.#scan = scan
    this.#file = scan.input.name
  }

  /** `block` lies in the kernel's memory, with room for a byte after it. */
  read(block: Buffer, from: number = 0): void {
    const tuning = this.#tuning
    const { run, kernel } = tuning
    const handover = this.#handover
    const address = block.byteOffset
    let isValid: boolean | undefined

    for (let at = from; at < block.length && !run.stopped;) {
      const boundary = handover.boundary()
      const lane = boundary && tuning.laneFor(boundary, this.#scan)
      if (boundary) isValid ??= prepareBlock(kernel.bytes, address + at, address + block.length)
      if (boundary && !(lane && isValid)) return void handover.readToBoundary(block, at, block.length)
      if (lane) {
        this.#enterFile()
        const { end, lines, values } = lane.read(address + at, address + block.length, handover.line())
        if (values > 0) handover.skip(block.subarray(at, end - address), lines, values)
        at = end - address
        this.#detour = values < SHORT_STRETCH ? Math.min(2 * this.#detour || FIRST_DETOUR, LONGEST_DETOUR) : 0
      }
      if (at < block.length && !run.stopped) {
        at = handover.readToBoundary(block, at, Math.min(at + 1 + (lane ? this.#detour : 0), block.length))
      }
    }
  }

  /** Like `read`, but takes what a worker found wherever the plain reader agrees on where it starts. */
  readWith({ bytes: block, slot, route }: Block, found: BlockMessage): void {
    const { run, kernel } = this.#tuning
    const handover = this.#handover
    const address = block.byteOffset
    const { overflow } = found
    const output = overflow
      ? Buffer.from(overflow.buffer, overflow.byteOffset, overflow.length)
      : kernel.bytes.subarray(outputOf(slot))
    let at = 0

    for (const finding of found.findings) {
      const start = finding.start - address
      if (at < start) at = handover.readToBoundary(block, at, start)
      if (run.stopped) return
      if (at !== start || !isSameBoundary(route!.boundary, handover.boundary())) {
        // A long finding that does not count leaves much to read, which the lane does faster.
        if (finding.end - address - at > block.length / 8) break
        continue
      }
      this.#adopt(finding, output)
      at = finding.end - address
      handover.skip(block.subarray(start, at), finding.lines, finding.values)
    }
    this.read(block, at)
  }

  #adopt(finding: Finding, output: Buffer): void {
    const { run } = this.#tuning
    const lineOffset = this.#handover.line() - 1
    let written = finding.outputStart
    for (const { message, line, index = 0, text, stage, outputAt } of finding.faults) {
      run.output.buffer.writeBytes(output.subarray(written, outputAt))
      written = outputAt
      run.report(
        message,
        { file: this.#file, line: line + lineOffset, index: index + run.counts.recordsRead, text },
        stage,
      )
      if (run.stopped) return
    }
    run.output.buffer.writeBytes(output.subarray(written, finding.outputEnd))

    const merging = this.#tuning.job()?.mergingStage
    this.#enterFile()
    if (merging !== undefined)
      run.chain.stages[merging].merge?.(finding.partial, lineOffset, run.counts.recordsRead)
    run.counts.recordsRead += finding.records
    run.counts.results += finding.results
  }

  #enterFile(): void {
    const { place } = this.#tuning.run
    place.file = this.#file
    place.path = undefined
  }
}
