import type { ChunkerDefinition, ReaderSetup } from '../../model/format.ts'
import { BACKSLASH, CLOSE_BRACE, OPEN_BRACE, QUOTE } from '../../system/ascii.ts'
import { HeldBytes } from '../lines/held-bytes.ts'
import { textLimitOf } from '../lines/text-limit.ts'
import { tooLarge } from '../wording.ts'
import { type ChunkBatch, type Cutter, LineCounter, readChunks } from './chunk-batch.ts'

export const jsonObjChunker: ChunkerDefinition = {
  name: 'jsonObj',
  description: 'A chunk for each outermost {...}; the text between them is dropped',
  examples: ['pxi --by jsonObj .msg < mixed.log'],
  open: (reader, setup) => readChunks(reader, setup, (batch) => new ObjectCutter(batch, setup)),
}

class ObjectCutter implements Cutter {
  readonly #batch: ChunkBatch
  readonly #maxRecord: number
  readonly #counter: LineCounter
  readonly #held = new HeldBytes()
  #objectLine = 0
  #dropsObject = false
  #depth = 0
  #inString = false
  #afterBackslash = false

  constructor(batch: ChunkBatch, { options, firstLine }: ReaderSetup) {
    this.#batch = batch
    this.#maxRecord = textLimitOf(options)
    this.#counter = new LineCounter(firstLine)
  }

  read(bytes: Buffer): void {
    for (let from = 0; from < bytes.length;)
      from = this.#depth === 0 ? this.#seekObject(bytes, from) : this.#readObject(bytes, from, from)
  }

  end(cutOff: boolean): void {
    if (this.#depth === 0 || this.#dropsObject || cutOff) return
    const message = 'the input ends inside the object that starts here; look for a missing "}" or quote'
    this.#batch.bad(message, this.#objectLine, this.#held.take())
  }

  #seekObject(bytes: Buffer, from: number): number {
    const start = bytes.indexOf(OPEN_BRACE, from)
    this.#counter.pass(bytes.subarray(from, start < 0 ? bytes.length : start))
    if (start < 0) return bytes.length
    this.#objectLine = this.#counter.line
    this.#dropsObject = false
    this.#depth = 1
    return this.#readObject(bytes, start, start + 1)
  }

  /** Takes the object's bytes from `start`, of which those before `from` have been scanned. */
  #readObject(bytes: Buffer, start: number, from: number): number {
    const end = this.#scan(bytes, from)
    const part = bytes.subarray(start, end)
    this.#counter.pass(part)
    if (this.#dropsObject) return end
    if (this.#held.length + part.length > this.#maxRecord) {
      this.#held.clear()
      this.#dropsObject = true
      this.#batch.bad(tooLarge('object', this.#maxRecord), this.#objectLine)
    } else if (this.#depth === 0) this.#batch.addBytes(this.#held.take(part), this.#objectLine)
    else this.#held.add(part)
    return end
  }

  /** Gives the offset after the object, or after `bytes` if it is still open. */
  #scan(bytes: Buffer, from: number): number {
    let at = from
    while (at < bytes.length && this.#depth > 0) {
      const byte = bytes[at++]
      if (this.#afterBackslash) this.#afterBackslash = false
      else if (byte === QUOTE) this.#inString = !this.#inString
      else if (this.#inString) this.#afterBackslash = byte === BACKSLASH
      else if (byte === OPEN_BRACE) this.#depth++
      else if (byte === CLOSE_BRACE) this.#depth--
    }
    return at
  }
}
