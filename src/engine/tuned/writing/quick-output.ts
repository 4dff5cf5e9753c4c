import type { ByteBuffer } from '../../io/byte-buffer.ts'
import type { WordRecords } from '../../model/gathering.ts'
import type { RowStyle } from '../../model/handover.ts'
import type { QuickWriter } from '../../run/output.ts'
import { COMMA, LF } from '../../system/ascii.ts'
import { copyLong, RawText } from '../../system/bytes.ts'
import { OUT_OF_ROOM, PADDING, ROWS_WRITTEN, SCRATCH_AREA } from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import { ByteWriter } from './byte-writer.ts'
import { Draft } from './draft.ts'
import { COPY_DELIMITERS } from './template.ts'

/** A draft is filled once it may become this large, while it is still in the cache. */
const FULL_DRAFT = 48 * 1024
/** After this many records in a row that the plain writer had to take, only every so many is tried. */
const PATIENCE = 16
/** What words may take of the scratch area, with so much for each of a result's values in the kernel's lists. */
const WORDS_SIZE = 512 * 1024
const LISTED_SIZE = 16

/** Joins a `ByteWriter` to a run's output, which must lie in the kernel's memory. */
export class QuickOutput {
  readonly writer: ByteWriter
  readonly #kernel: Kernel
  readonly #draft: Draft
  readonly #output: ByteBuffer
  readonly #style: RowStyle | undefined
  readonly #writesItems: boolean
  /** Whether the output is waiting for the draft. */
  #isOpen = false

  constructor(kernel: Kernel, output: ByteBuffer, style: RowStyle | undefined) {
    this.#kernel = kernel
    this.#draft = new Draft(kernel, 0, delimiterOf(style))
    this.writer = new ByteWriter(kernel.bytes, this.#draft)
    this.#output = output
    this.#style = style
    this.#writesItems = style?.kind === 'json' && style.isItem === true
  }

  /** Where the next record may be written. */
  begin(): number {
    if (!this.#isOpen || this.#draft.size > FULL_DRAFT) this.#open()
    const at = this.#draft.begin()
    if (!this.#writesItems) return at
    this.#output.bytes[at] = COMMA
    this.#output.bytes[at + 1] = LF
    return at + 2
  }

  /** Keeps the record that ends at `at`. False, and nothing is kept, if that is 0 or a getter has printed meanwhile. */
  endLine(at: number): boolean {
    if (at === 0 || !this.#isOpen) return false
    this.#output.bytes[at] = LF
    this.#draft.keep(this.#writesItems ? at : at + 1)
    return true
  }

  /** For `Output.writeQuicklyWith`. */
  recordWriter(): QuickWriter | undefined {
    const style = this.#style
    if (!style || (style.kind === 'delimited' && !COPY_DELIMITERS.includes(style.delimiter))) return undefined
    const { writer } = this
    const write =
      style.kind === 'delimited'
        ? writer.rowsFor(style)
        : (at: number, value: unknown): number =>
            style.raw && (typeof value === 'string' || value instanceof RawText)
              ? writer.piece(at, value)
              : writer.json(at, value, 0)
    let misses = 0
    return {
      write: (value) => {
        const tries = misses < PATIENCE || misses % PATIENCE ** 2 === 0
        misses = tries && this.endLine(write(this.begin(), value)) ? 0 : misses + 1
        return misses === 0
      },
      writeWords: (results) => (this.#writesItems ? 0 : this.#writeWords(results, write)),
    }
  }

  /** The outline's draft has a hole for each of its numbers, and so serves the kernel as a template. */
  #writeWords(results: WordRecords, write: (at: number, value: unknown) => number): number {
    const { outline, keyCount, valueCount, count, keys, values } = results
    const kernel = this.#kernel
    const output = this.#output
    output.encodeText()
    const template = this.#draft.begin()
    const templateEnd = write(template, outline)
    const size = keys.byteLength + values.byteLength + LISTED_SIZE * (keyCount + valueCount)
    if (templateEnd === 0 || size > WORDS_SIZE) return 0
    const keysAt = kernel.arena + SCRATCH_AREA
    const valuesAt = this.#copy(keys, keysAt)
    kernel.calls.beginWords(
      template,
      templateEnd,
      keysAt,
      keyCount,
      valuesAt,
      valueCount,
      this.#copy(values, valuesAt),
    )
    for (let written = 0; ; output.flush()) {
      output.at = kernel.calls.writeWords(output.at, output.limit, count - written, delimiterOf(this.#style))
      written += kernel.result(ROWS_WRITTEN)
      if (!kernel.result(OUT_OF_ROOM) || output.at === output.start) return written
    }
  }

  /** Gives their end. */
  #copy({ buffer, byteOffset, byteLength }: Int32Array, to: number): number {
    return to + copyLong(Buffer.from(buffer, byteOffset, byteLength), this.#kernel.bytes, to)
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
