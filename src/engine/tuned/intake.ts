/**
 * Takes the bytes of each input. An input begins on the plain path, moves to the kernel once it proves large, and
 * to the workers once it proves very large.
 *
 * Workers get only blocks that start at a record boundary. The plain reader names the first. Each block is then cut
 * at its last certain boundary, and the unfinished record behind it begins the next block. Where no boundary is
 * certain, the main thread first catches up, so that the plain reader can name one again.
 */
import type { Handover, Reader } from '../model/format.ts'
import type { Scan } from '../plan/scan.ts'
import type { Sizes } from '../plan/sizes.ts'
import type { Intake } from '../run/intake.ts'
import type { TunedHost, TunedPath } from '../run/tuned-path.ts'
import { LF } from '../system/ascii.ts'
import { CELL_SIZE, LARGEST_BLOCK, ROW_CELLS } from './abi.ts'
import { BlockReader } from './block-reader.ts'
import { findBoundary, isSameBoundary } from './reading/boundaries.ts'
import type { Assignment } from './threads/messages.ts'
import { setPatience } from './threads/optimiser.ts'
import type { Pool } from './threads/pool.ts'
import { TunedRun } from './tuned-run.ts'
import { UnfinishedRecord } from './unfinished-record.ts'

/** The first read of an input that is known to be large. The plain reader needs little to reach a boundary. */
const OPENING = 8 * 1024
const RESULTS_WORTH_KERNEL = 1000
/** A longer unfinished record would leave the next read too little room. */
const LONGEST_UNFINISHED = (3 * LARGEST_BLOCK) / 4

/** Gives each input of a run its intake. */
export class TunedInputs implements TunedPath {
  readonly run: TunedHost
  readonly sizes: Sizes
  #tuned: TunedRun | 'unavailable' | undefined

  constructor(run: TunedHost, sizes: Sizes) {
    this.run = run
    this.sizes = sizes
  }

  intake(scan: Scan, reader: Reader): Intake {
    return new TunedIntake(this, scan, reader)
  }

  speedUpWriter(): void {
    const { plan, counts } = this.run
    if (plan.writer?.style && !plan.options.noOptimize && counts.results >= RESULTS_WORTH_KERNEL)
      this.#start()?.speedUpWriter()
  }

  /** Notes that bytes have been taken. Gives the tuned run, whose kernel is loaded at the first call. */
  tunedAfter(bytes: number): TunedRun | undefined {
    const tuned = this.#start()
    tuned?.considerThreads(bytes)
    return tuned
  }

  #start(): TunedRun | undefined {
    try {
      this.#tuned ??= new TunedRun(this.run, this.sizes)
    } catch {
      // WebAssembly can be switched off, and a limit on address space forbids its memory.
      this.#tuned = 'unavailable'
    }
    return this.#tuned === 'unavailable' ? undefined : this.#tuned
  }

  endInput(): void {
    // Unless a sort's texts are to be read, the workers leave their cores to the compiler, and new code is about to run.
    if (!this.run.plan.threads.afterwards) setPatience(false)
  }

  close(): void {
    if (this.#tuned !== 'unavailable') this.#tuned?.pool?.close()
  }
}

interface Started {
  readonly tuned: TunedRun
  readonly handover: Handover
  readonly blocks: BlockReader
  readonly unfinished: UnfinishedRecord
}

class TunedIntake implements Intake {
  readonly #inputs: TunedInputs
  readonly #scan: Scan
  readonly #reader: Reader
  readonly #isLarge: boolean
  readonly #plainBuffer: Buffer
  #started: Started | undefined
  /** The pool whose slot the last buffer was. */
  #filling: Pool | undefined
  /** Whether the last block given to the pool was cut at a boundary. */
  #endedAtBoundary = false
  #bufferLength = 0
  #bytesTaken = 0

  constructor(inputs: TunedInputs, scan: Scan, reader: Reader) {
    this.#inputs = inputs
    this.#scan = scan
    this.#reader = reader
    this.#isLarge = (scan.input.size ?? 0) > inputs.sizes.tunedFrom
    this.#plainBuffer = Buffer.allocUnsafeSlow(inputs.sizes.plainBlock)
  }

  get gathers(): boolean {
    return this.#filling !== undefined
  }

  get backlog(): boolean {
    return Boolean(this.#started?.tuned.pool?.backlog || this.#started?.unfinished.length)
  }

  get full(): boolean {
    const pool = this.#started?.tuned.pool
    return pool !== undefined && pool.backlog && (pool.full || !pool.usable || !this.#endedAtBoundary)
  }

  buffer(): Buffer {
    if (!this.#started) {
      const isOpening = this.#isLarge && this.#bytesTaken === 0
      return isOpening ? this.#plainBuffer.subarray(0, OPENING) : this.#plainBuffer
    }
    const { tuned, unfinished } = this.#started
    const { tunedBlock } = this.#inputs.sizes
    const pool = (this.#filling = tuned.pool?.usable && tuned.assignment ? tuned.pool : undefined)
    const wanted = pool?.blockSize(tunedBlock) ?? tunedBlock
    this.#bufferLength = Math.min(wanted, LARGEST_BLOCK - unfinished.length)
    const address = (pool?.nextAddress ?? tuned.ownSlot) + unfinished.length
    return tuned.kernel.bytes.subarray(address, address + this.#bufferLength)
  }

  take(bytes: Buffer): void {
    if (!this.#started) return this.takeNow(bytes)
    const { tuned, blocks, unfinished } = this.#started
    const block = unfinished.prependTo(bytes, tuned.kernel.bytes)
    const goesOn = bytes.length === this.#bufferLength
    if (this.#filling) return this.#offer(block, goesOn, this.#filling)
    // On one thread a guess will do. It is for speed alone: on ordinary input the plain reader then never runs.
    const cuts = goesOn && tuned.assignment?.spec.boundary.kind !== 'jsonElements'
    blocks.read(this.#cutAt(block, cuts ? block.lastIndexOf(LF) + 1 : 0))
    this.#noteTaken(bytes.length)
  }

  takeNow(bytes: Buffer): void {
    if (!this.#started) this.#reader.read(bytes)
    else {
      const { kernel, ownSlot } = this.#started.tuned
      bytes.copy(kernel.bytes, ownSlot)
      this.#started.blocks.read(kernel.bytes.subarray(ownSlot, ownSlot + bytes.length))
    }
    this.#noteTaken(bytes.length)
  }

  advance(): void {
    const { tuned, blocks, unfinished } = this.#started!
    // Not through a slot, which a read may be filling.
    if (!tuned.pool?.backlog) return this.#reader.read(unfinished.release())
    const taken = tuned.pool.take()
    if (!taken) return
    const { bytes, assignment, stretches } = taken
    if (assignment && stretches.length > 0) blocks.readWith(bytes, assignment, stretches)
    else blocks.read(bytes)
    tuned.shareHint()
  }

  #offer(bytes: Buffer, goesOn: boolean, pool: Pool): void {
    const { tuned, handover, blocks } = this.#started!
    let block = bytes
    if (!pool.backlog) {
      if (!handover.boundary()) block = block.subarray(handover.readToBoundary(block, 0, 1))
      const boundary = handover.boundary()
      const isReadable = boundary && tuned.readerFor(boundary, this.#scan)
      if (!isReadable || !isSameBoundary(tuned.assignment!.spec.boundary, boundary)) return blocks.read(block)
    }
    const assignment = tuned.assignment!
    const [start, end] = [block.byteOffset, block.byteOffset + block.length]
    const cut = goesOn ? findBoundary(tuned.kernel, assignment.spec.boundary, start, end, end) : 0
    const whole = this.#cutAt(block, cut && cut - start)
    this.#endedAtBoundary = whole.length === cut - start
    pool.add(whole, isWorthSharing(whole, assignment) ? assignment : undefined)
  }

  /** Holds back what lies from `length` on, unless that is 0 or too much. Gives what is not held. */
  #cutAt(block: Buffer, length: number): Buffer {
    if (length === 0 || block.length - length > LONGEST_UNFINISHED) return block
    this.#started!.unfinished.hold(block.subarray(length))
    return block.subarray(0, length)
  }

  #noteTaken(length: number): void {
    this.#bytesTaken += length
    const { handover } = this.#reader
    const pays = this.#isLarge || this.#bytesTaken >= this.#inputs.sizes.tunedFrom
    if (!handover || !pays || this.#inputs.run.stopped) return
    const tuned = this.#inputs.tunedAfter(length)
    this.#started ??= tuned && {
      tuned,
      handover,
      blocks: new BlockReader(tuned, handover, this.#scan),
      unfinished: new UnfinishedRecord(),
    }
  }
}

/** Lines, and delimited records that are shorter than their rows, are sooner scanned than fetched from another core. */
function isWorthSharing(
  block: Buffer,
  { forwarding, gatheringStage, spec: { boundary } }: Assignment,
): boolean {
  if (!forwarding || gatheringStage !== undefined) return true
  if (boundary.kind !== 'rows' || forwarding.tests > 0) return boundary.kind !== 'lines'
  return block.indexOf(LF) > ROW_CELLS + forwarding.layout.cells.count * CELL_SIZE
}
