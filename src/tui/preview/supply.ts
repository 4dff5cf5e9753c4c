/** The input of one order, whole or in part. */
import type { Pipeline } from '../../engine/model/pipeline.ts'
import type { ByteSource, Input } from '../../engine/model/source.ts'
import { IoError } from '../../engine/system/errors.ts'
import type { SpoolFiles } from '../model/protocol.ts'
import { hasEnded, inputsOf, pause, spooledInput } from './spooled.ts'

// Small reads let the first records out, and a newer order in, sooner.
const PART_READ = 32 * 1024

export interface Part {
  readonly inputs: readonly Input[]
  /** Whether there was more than it gave. */
  readonly isCut: boolean
}

export class Supply {
  readonly inputs: readonly Input[]
  readonly #spools: readonly string[]

  /** Throws a `UsageError` if a file has gone. */
  constructor(pipeline: Pipeline, spools: SpoolFiles) {
    this.#spools = Object.values(spools)
    this.inputs = inputsOf(
      pipeline,
      (name) => Object.hasOwn(spools, name) && spooledInput(name, spools[name]),
    )
  }

  get size(): number {
    return this.inputs.reduce((sum, input) => sum + (input.size ?? 0), 0)
  }

  /** Whether a pipe may still bring more. */
  get isLive(): boolean {
    return !this.#spools.every(hasEnded)
  }

  /** All of the input that is there now. */
  soFar(): Part {
    const { size, isLive, inputs } = this
    return isLive ? this.part((bytes) => bytes >= size) : { inputs, isCut: false }
  }

  /** Waits until there is more than `size`, or will never be. */
  async grownPast(size: number, signal: AbortSignal): Promise<void> {
    do await pause()
    while (this.size <= size && this.isLive && !signal.aborted)
  }

  /**
   * The input until `isEnough` says so, or until it would have to wait for a pipe. It ends as a failed read does,
   * so that a record which is cut in two is dropped, and stages still give what they have gathered.
   */
  part(isEnough: (bytes: number) => boolean): Part {
    let bytes = 0
    const part = { isCut: false, inputs: [] as Input[] }
    const cut = (): never => {
      part.isCut = true
      throw new IoError('only a part was read')
    }
    const limited = (source: ByteSource): ByteSource => ({
      ...source,
      read(into) {
        const length = part.isCut ? cut() : source.read(into.subarray(0, Math.max(PART_READ, bytes / 4)))
        if (typeof length !== 'number' || (length > 0 && isEnough(bytes))) return cut()
        bytes += length
        return length
      },
      close: () => source.close(),
    })
    const partOf = (input: Input): Input => ({
      ...input,
      size: undefined,
      open: () => limited(input.open()),
      members: input.members && ((isWanted) => input.members!(isWanted).map(partOf)),
    })
    part.inputs = this.inputs.map(partOf)
    return part
  }
}
