/** The tuned path's way in. An input begins on the plain path, and moves to the kernel and to threads as it grows. */
import type { Reader } from '../formats/format.ts'
import type { Input } from '../input/source.ts'
import type { Execution } from '../run/execution.ts'
import type { Intake } from '../run/intake.ts'
import type { Sizes } from '../run/run-types.ts'
import { BlockReader } from './block-reader.ts'
import type { Pool } from './pool.ts'
import { Tuning } from './tuning.ts'

/** Gives each input of a run its intake. */
export class TunedPath {
  readonly execution: Execution
  readonly sizes: Sizes
  #tuning: Tuning | 'unavailable' | undefined
  #bytesTaken = 0
  readonly #knownSize: number

  constructor(execution: Execution, sizes: Sizes) {
    this.#knownSize = execution.setup.inputs.reduce((sum, { size = 0 }) => sum + size, 0)
    this.execution = execution
    this.sizes = sizes
  }

  intake(input: Input, reader: Reader, firstStage: number): Intake {
    return new TunedIntake(this, input, reader, firstStage)
  }

  /** Notes that bytes have been taken. Gives the tuning, which is loaded at the first call. */
  tuningAfter(bytes: number): Tuning | undefined {
    try {
      this.#tuning ??= new Tuning(this.execution, this.sizes)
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
  readonly #path: TunedPath
  readonly #input: Input
  readonly #reader: Reader
  readonly #firstStage: number
  readonly #plainBuffer: Buffer
  #tuned: { readonly tuning: Tuning; readonly blocks: BlockReader } | undefined
  /** The pool whose slot the last buffer was. */
  #filling: Pool | undefined
  #bytesTaken = 0

  constructor(path: TunedPath, input: Input, reader: Reader, firstStage: number) {
    this.#path = path
    this.#input = input
    this.#reader = reader
    this.#firstStage = firstStage
    this.#plainBuffer = Buffer.allocUnsafeSlow(path.sizes.plainBlock)
  }

  get gathers(): boolean {
    return this.#filling !== undefined
  }

  get backlog(): boolean {
    return this.#tuned?.tuning.pool?.backlog ?? false
  }

  get full(): boolean {
    const pool = this.#tuned?.tuning.pool
    return pool !== undefined && (pool.full || (pool.backlog && !pool.usable))
  }

  buffer(): Buffer {
    if (!this.#tuned) return this.#plainBuffer
    const { kernel, pool, ownSlot, route } = this.#tuned.tuning
    this.#filling = pool?.usable && route ? pool : undefined
    const address = this.#filling?.nextAddress ?? ownSlot
    return kernel.bytes.subarray(address, address + this.#path.sizes.tunedBlock)
  }

  take(bytes: Buffer): void {
    if (!this.#filling || !this.#tuned) return this.takeNow(bytes)
    const { route } = this.#tuned.tuning
    const job = this.#tuned.tuning.job()
    this.#filling.add(
      bytes.length,
      job && route?.firstStage === this.#firstStage ? { route, job } : undefined,
    )
  }

  takeNow(bytes: Buffer): void {
    if (!this.#tuned) this.#reader.read(bytes)
    else {
      const { kernel, ownSlot } = this.#tuned.tuning
      if (bytes.byteOffset !== ownSlot || bytes.buffer !== kernel.bytes.buffer)
        bytes.copy(kernel.bytes, ownSlot)
      this.#tuned.blocks.read(kernel.bytes.subarray(ownSlot, ownSlot + bytes.length))
    }
    this.#bytesTaken += bytes.length
    const { handover } = this.#reader
    if (!handover || this.#bytesTaken < this.#path.sizes.tunedFrom || this.#path.execution.stopped) return
    const tuning = this.#path.tuningAfter(bytes.length)
    this.#tuned ??= tuning && {
      tuning,
      blocks: new BlockReader(tuning, handover, this.#firstStage, this.#input.name),
    }
  }

  advance(): void {
    const { tuning, blocks } = this.#tuned!
    const taken = tuning.pool!.take()
    if (!taken) return
    const { address, length, route } = taken.block
    const block = tuning.kernel.bytes.subarray(address, address + length)
    if (route && taken.found) blocks.readWith(block, route, taken.found)
    else blocks.read(block)
  }
}
