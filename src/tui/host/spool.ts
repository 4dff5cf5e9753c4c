import fs from 'node:fs'
import { identityOf } from '../../engine/deliver/identity.ts'
import { STDIN } from '../../engine/io/descriptor-sources.ts'
import type { ByteSource } from '../../engine/model/source.ts'
import { IoError, messageOf } from '../../engine/system/errors.ts'
import { Waiter } from '../../engine/system/waiter.ts'
import { endMarkOf } from '../preview/spooled.ts'

const BLOCK = 256 * 1024

/** An input that another process reads from `file`. */
export interface Spooled {
  readonly file: string
  readonly size: number
  readonly state: 'open' | 'paused' | 'ended'
  /** False once a part of a pipe has been read that the file does not hold. */
  readonly isWhole: boolean
  /** All of the input, from its start. */
  replay(): AsyncIterable<Buffer>
}

/** A file that the shell has opened as stdin need not be copied, if Linux tells where it is and that none is read. */
export function linkToStdin(file: string): Spooled | undefined {
  try {
    const target = fs.readlinkSync('/proc/self/fd/0')
    const isUnread = /^pos:\s*0$/m.test(fs.readFileSync('/proc/self/fdinfo/0', 'utf8'))
    if (!isUnread || !identityOf(target) || identityOf(target) !== identityOf(STDIN)) return undefined
    fs.symlinkSync(target, file)
    fs.writeFileSync(endMarkOf(file), '')
    return {
      file,
      size: fs.statSync(file).size,
      state: 'ended',
      isWhole: true,
      replay: () => fs.createReadStream(file),
    }
  } catch {
    return undefined
  }
}

/** Copies a pipe to a file, from which it can be read again and again. It pauses when the file is full. */
export class Spool implements Spooled {
  readonly file: string
  size = 0
  state: Spooled['state'] = 'open'

  readonly #source: ByteSource
  readonly #capacity: number
  readonly #fd: number
  readonly #moved = new Waiter()
  /** What was read but found no room on the disk. */
  #unwritten: Buffer | undefined
  #failure: unknown
  #isRestTaken = false

  constructor(source: ByteSource, file: string, capacity: number) {
    this.file = file
    this.#source = source
    this.#capacity = capacity
    this.#fd = fs.openSync(file, 'wx+', 0o600)
    void this.#fill()
  }

  get isWhole(): boolean {
    return !this.#isRestTaken
  }

  /** The file, and then the rest of the pipe. */
  async *replay(): AsyncGenerator<Buffer> {
    if (this.#isRestTaken) throw new IoError('the rest of the pipe has already been read')
    for (let offset = 0; offset < this.size || this.state === 'open';) {
      if (offset === this.size) await this.#moved.wait()
      else {
        const block = Buffer.allocUnsafe(Math.min(BLOCK, this.size - offset))
        offset += fs.readSync(this.#fd, block, 0, block.length, offset)
        yield block
      }
    }
    if (this.#failure) throw this.#failure
    if (this.state === 'ended') return
    this.#isRestTaken = true
    if (this.#unwritten) yield this.#unwritten
    for (;;) {
      const block = Buffer.allocUnsafe(BLOCK)
      const length = await this.#source.read(block)
      if (length === 0) return
      yield block.subarray(0, length)
    }
  }

  async #fill(): Promise<void> {
    const block = Buffer.allocUnsafe(BLOCK)
    while (this.state === 'open') {
      try {
        const length = await this.#source.read(block)
        if (length > 0) this.#append(block.subarray(0, length))
        else this.#end()
      } catch (error) {
        this.#failure = new IoError(messageOf(error))
        this.#end()
      }
      this.#moved.wake()
      // A fast pipe always has more, and keys must not wait for it.
      await new Promise(setImmediate)
    }
  }

  #append(bytes: Buffer): void {
    let written = 0
    try {
      while (written < bytes.length) written += fs.writeSync(this.#fd, bytes, written)
    } catch {
      this.#unwritten = bytes.subarray(written)
    }
    this.size += written
    if (this.#unwritten || this.size >= this.#capacity) this.state = 'paused'
  }

  #end(): void {
    this.state = 'ended'
    try {
      // Not in the background, where it could be made while the folder is being removed.
      fs.writeFileSync(endMarkOf(this.file), '')
    } catch {
      // The folder has gone, and the preview with it.
    }
  }
}
