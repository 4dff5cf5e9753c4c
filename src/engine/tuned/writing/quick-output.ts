import type { ByteBuffer } from '../../io/byte-buffer.ts'
import type { RowStyle } from '../../model/handover.ts'
import { LF } from '../../system/ascii.ts'
import { PADDING } from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import { ByteWriter } from './byte-writer.ts'
import { COPY_DELIMITERS } from './template.ts'

/** With less room than this, the output is flushed before the next record. */
const LEAST_ROOM = 16 * 1024
/** After this many records in a row that the plain writer had to take, only every so many is tried. */
const PATIENCE = 16

/** Joins a `ByteWriter` to a run's output, which must lie in the kernel's memory. */
export class QuickOutput {
  readonly writer: ByteWriter
  readonly #output: ByteBuffer

  constructor(kernel: Kernel, output: ByteBuffer) {
    this.writer = new ByteWriter(kernel.bytes)
    this.#output = output
  }

  /** Where the next record may be written. */
  begin(): number {
    const output = this.#output
    output.encodeText()
    if (output.limit - output.at < LEAST_ROOM) output.flush()
    this.writer.limit = output.limit - PADDING
    return output.at
  }

  /** Keeps the record that ends at `at`. False, and nothing is kept, if that is 0. */
  endLine(at: number): boolean {
    if (at === 0) return false
    this.#output.bytes[at] = LF
    this.#output.at = at + 1
    return true
  }

  /** For `Output.writeQuicklyWith`. */
  recordsAs(style: RowStyle): ((value: unknown) => boolean) | undefined {
    if (style.kind === 'delimited' && !COPY_DELIMITERS.includes(style.delimiter)) return undefined
    const { writer } = this
    const write =
      style.kind === 'delimited'
        ? writer.rowsFor(style)
        : (at: number, value: unknown): number =>
            style.raw && typeof value === 'string' ? writer.raw(at, value) : writer.json(at, value, 0)
    let misses = 0
    return (value) => {
      const tries = misses < PATIENCE || misses % PATIENCE ** 2 === 0
      misses = tries && this.endLine(write(this.begin(), value)) ? 0 : misses + 1
      return misses === 0
    }
  }
}
