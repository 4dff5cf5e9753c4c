/** The tuned path's way in. An input begins on the plain path, and moves to the kernel and to threads as it grows. */
import type { Reader } from '../model/format.ts'
import type { Scan } from '../plan/scan.ts'
import type { Sizes } from '../plan/sizes.ts'
import type { Intake } from '../run/intake.ts'
import type { TunedHost, TunedPath } from '../run/tuned-path.ts'
import { BlockReader } from './block-reader.ts'
import { Carry } from './carry.ts'
import type { Pool } from './threads/pool.ts'
import { Tuning } from './tuning.ts'

/** The first read of an input that is known to be large. The plain reader needs little to come to boundary. */
const OPENING = 8 * 1024

/** Gives each input of a run its intake. */
export class TunedInputs implements TunedPath {
  readonly run: TunedHost
  readonly sizes: Sizes
  #tuning: Tuning | 'unavailable' | undefined
  #bytesTaken = 0
  readonly #knownSize: number

  constructor(run: TunedHost, sizes: Sizes) {
    this.#knownSize = run.plan.scans.reduce((sum, { input }) => sum + (input.size ?? 0), 0)
    this.run = run
    this.sizes = sizes
  }

  intake(scan: Scan, reader: Reader): Intake {
    return new TunedIntake(this, scan, reader)
  }

  /** Notes that bytes have been taken. Gives the tuning, which is loaded at the first call. */
  tuningAfter(bytes: number): Tuning | undefined {
    try {
      this.#tuning ??= new Tuning(this.run, this.sizes)
    } catch {
      // WebAssembly can be switched off, and a limit on address space forbids its memory.
      this.#tuning = 'unavailable'
    }
    if (this.#tuning === 'unavailable') return undefined
    this.#bytesTaken += bytes
    this.#tuning.considerThreads(Math.max(this.#knownSize, this.#bytesTaken))
    return this.#tuning
  }

  close(): void {
    if (this.#tuning !== 'unavailable') this.#tuning?.pool?.close()
  }
}

class TunedIntake implements Intake {
  readonly #path: TunedInputs
  readonly #scan: Scan
  readonly #reader: Reader
  readonly #isLarge: boolean
  readonly #plainBuffer: Buffer
  #tuned: { readonly tuning: Tuning; readonly blocks: BlockReader; readonly carry: Carry } | undefined
  /** The pool whose slot the last buffer was. */
  #filling: Pool | undefined
  #bufferLength = 0
  #bytesTaken = 0

  constructor(path: TunedInputs, scan: Scan, reader: Reader) {
    this.#path = path
    this.#scan = scan
    this.#reader = reader
    this.#isLarge = (scan.input.size ?? 0) > path.sizes.tunedFrom
    this.#plainBuffer = Buffer.allocUnsafeSlow(path.sizes.plainBlock)
  }

  get gathers(): boolean {
    return this.#filling !== undefined
  }

  get backlog(): boolean {
    return Boolean(this.#tuned?.tuning.pool?.backlog || this.#tuned?.carry.length)
  }

  get full(): boolean {
    const pool = this.#tuned?.tuning.pool
    return pool !== undefined && (pool.full || (pool.backlog && !pool.usable))
  }

  buffer(): Buffer {
    if (!this.#tuned) {
      const isOpening = this.#isLarge && this.#bytesTaken === 0
      return isOpening ? this.#plainBuffer.subarray(0, OPENING) : this.#plainBuffer
    }
    const { tuning } = this.#tuned
    const { tunedBlock } = this.#path.sizes
    this.#filling = tuning.pool?.usable && tuning.route && tuning.job() ? tuning.pool : undefined
    // Early blocks are short, since a lane is chosen anew only between them, once the writer has settled.
    this.#bufferLength = this.#filling ? tunedBlock : Math.min(tunedBlock, OPENING + this.#bytesTaken)
    const address = this.#filling?.nextAddress ?? tuning.ownSlot
    return tuning.kernel.bytes.subarray(address, address + this.#bufferLength)
  }

  take(bytes: Buffer): void {
    if (!this.#tuned) return this.takeNow(bytes)
    const { tuning, blocks, carry } = this.#tuned
    const { route } = tuning
    const isCut = bytes.length === this.#bufferLength && route?.boundary.kind !== 'jsonElements'
    const block = carry.join(tuning.kernel.bytes, bytes, isCut)
    if (this.#filling)
      return this.#filling.add(
        block,
        route?.firstStage === this.#scan.firstStage ? route : undefined,
        tuning.job()!,
      )
    blocks.read(block)
    this.#noteTaken(bytes.length)
  }

  takeNow(bytes: Buffer): void {
    if (!this.#tuned) this.#reader.read(bytes)
    else {
      const { kernel, ownSlot } = this.#tuned.tuning
      bytes.copy(kernel.bytes, ownSlot)
      this.#tuned.blocks.read(kernel.bytes.subarray(ownSlot, ownSlot + bytes.length))
    }
    this.#noteTaken(bytes.length)
  }

  advance(): void {
    const { tuning, blocks, carry } = this.#tuned!
    // Not through a slot, which a read may be filling.
    if (!tuning.pool?.backlog) return this.#reader.read(carry.release())
    const taken = tuning.pool.take()
    if (!taken) return
    const { block, found } = taken
    if (block.route && found) blocks.readWith(block, found)
    else blocks.read(block.bytes)
    tuning.shareHint()
  }

  #noteTaken(length: number): void {
    this.#bytesTaken += length
    const { handover } = this.#reader
    const pays = this.#isLarge || this.#bytesTaken >= this.#path.sizes.tunedFrom
    if (!handover || !pays || this.#path.run.stopped) return
    const tuning = this.#path.tuningAfter(length)
    this.#tuned ??= tuning && {
      tuning,
      blocks: new BlockReader(tuning, handover, this.#scan),
      carry: new Carry(),
    }
  }
}
