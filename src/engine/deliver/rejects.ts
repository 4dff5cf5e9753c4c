import fs from 'node:fs'
import { writeAll, writeFailure } from '../io/descriptor-sink.ts'
import { wasReadAside } from '../io/inputs.ts'
import { writableTarget } from '../io/replacement.ts'
import type { OriginalText } from '../model/format.ts'
import type { Fault } from '../run/run-types.ts'
import { createScratchFile, type ScratchFile } from '../system/temporary.ts'
import { namedDescriptor, statOf } from './identity.ts'

/** `--rejects`. Each bad record is written as it is found, so the file is of use even if the run is stopped. */
export class Rejects {
  readonly #name: string
  /** Opened late, so that wrong usage leaves an earlier run's file alone. */
  #fd: number | undefined
  #last: Fault | undefined
  /** Takes the records until a run is over, if a stage may yet turn out to read the file. */
  #waiting: ScratchFile | undefined

  constructor(name: string, stagesMayRead: boolean) {
    this.#name = name
    const isSpecial = namedDescriptor(name) !== undefined || statOf(name)?.isFile() === false
    this.#attempt(() => (isSpecial ? this.#open() : writableTarget(name)))
    if (stagesMayRead && !isSpecial && statOf(name)?.size) this.#waiting = createScratchFile('rejects')
  }

  /** Gives false for a record that has no text, such as one past `--max-record`. */
  keep(fault: Fault): boolean {
    const { file, index, text, header } = fault
    const last = this.#last
    if (text === undefined) return false
    if (index !== undefined && index === last?.index && file === last.file && text === last.text) return true
    if (header !== undefined && header !== last?.header) this.#writeLine(header)
    this.#last = fault
    this.#writeLine(text)
    return true
  }

  /** Makes the records safe on disk, before the input that held them is replaced. With none, the file ends up empty. */
  sync(isLastRun: boolean): void {
    if (!this.#last && !isLastRun) return
    this.#attempt(() => {
      const fd = this.#open()
      if (this.#waiting) copyAll(this.#waiting.fd, fd)
      this.#waiting?.remove()
      this.#waiting = undefined
      if (fs.fstatSync(fd).isFile()) fs.fsyncSync(fd)
    })
  }

  close(): void {
    this.#waiting?.remove()
    if (this.#fd !== undefined && namedDescriptor(this.#name) === undefined) fs.closeSync(this.#fd)
  }

  #writeLine(text: OriginalText): void {
    const bytes = Buffer.from(text)
    const line = bytes.at(-1) === 0x0a ? bytes : Buffer.concat([bytes, Buffer.of(0x0a)])
    this.#attempt(() => writeAll(this.#waiting?.fd ?? this.#open(), line))
  }

  #open(): number {
    if (this.#fd === undefined && wasReadAside(this.#name))
      throw new Error('a stage reads it; name another file')
    return (this.#fd ??= namedDescriptor(this.#name) ?? fs.openSync(this.#name, 'w'))
  }

  #attempt(action: () => unknown): void {
    try {
      action()
    } catch (error) {
      throw writeFailure(this.#name, error)
    }
  }
}

function copyAll(from: number, to: number): void {
  const buffer = Buffer.allocUnsafe(2 ** 16)
  for (let at = 0, length; (length = fs.readSync(from, buffer, 0, buffer.length, at)) > 0; at += length)
    writeAll(to, buffer.subarray(0, length))
}
