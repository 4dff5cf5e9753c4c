import type { ByteBuffer } from '../../io/byte-buffer.ts'
import type { RowStyle } from '../../model/handover.ts'
import { LF } from '../../system/ascii.ts'
import { PADDING, RAW_HOLE } from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import { ByteWriter } from './byte-writer.ts'
import { Draft } from './draft.ts'
import { COPY_DELIMITERS } from './template.ts'

/** A draft is filled once it may become this large, while it is still in the cache. */
const FULL_DRAFT = 48 * 1024
/** After this many records in a row that the plain writer had to take, only every so many is tried. */
const PATIENCE = 16

/** Joins a `ByteWriter` to a run's output, which must lie in the kernel's memory. */
export class QuickOutput {
  readonly writer: ByteWriter
  readonly #draft: Draft
  readonly #output: ByteBuffer
  readonly #style: RowStyle | undefined
  /** Whether the output is waiting for the draft. */
  #isOpen = false

  constructor(kernel: Kernel, output: ByteBuffer, style: RowStyle | undefined) {
    this.#draft = new Draft(kernel, 0, delimiterOf(style))
    this.writer = new ByteWriter(kernel.bytes, this.#draft)
    this.#output = output
    this.#style = style
  }

  /** Where the next record may be written. */
  begin(): number {
    if (!this.#isOpen || this.#draft.size > FULL_DRAFT) this.#open()
    return this.#draft.begin()
  }

  /** Keeps the record that ends at `at`. False, and nothing is kept, if that is 0 or a getter has printed meanwhile. */
  endLine(at: number): boolean {
    if (at === 0 || !this.#isOpen) return false
    this.#output.bytes[at] = LF
    this.#draft.keep(at + 1)
    return true
  }

  /** For `Output.writeQuicklyWith`. */
  recordWriter(): ((value: unknown) => boolean) | undefined {
    const style = this.#style
    if (!style || (style.kind === 'delimited' && !COPY_DELIMITERS.includes(style.delimiter))) return undefined
    const { writer } = this
    const write =
      style.kind === 'delimited'
        ? writer.rowsFor(style)
        : (at: number, value: unknown): number =>
            style.raw && typeof value === 'string'
              ? writer.draft.string(at, value, RAW_HOLE)
              : writer.json(at, value, 0)
    let misses = 0
    return (value) => {
      const tries = misses < PATIENCE || misses % PATIENCE ** 2 === 0
      misses = tries && this.endLine(write(this.begin(), value)) ? 0 : misses + 1
      return misses === 0
    }
  }

  #open(): void {
    this.#output.reserveFor(() => this.#fill())
    this.#isOpen = true
  }

  #fill(): void {
    const output = this.#output
    this.#isOpen = false
    if (output.limit - output.at < this.#draft.size + PADDING) output.flush()
    output.at = this.#draft.fill(output.at)
  }
}

/** As the kernel takes it: 0 for JSON. */
export function delimiterOf(style: RowStyle | undefined): number {
  return style?.kind === 'delimited' ? style.delimiter.charCodeAt(0) : 0
}
