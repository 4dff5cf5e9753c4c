/**
 * `--follow`. The file is polled, which works on every file system. A source ends when its file is truncated or
 * has a successor, and the next one starts from the top, with its own encoding and header.
 */
import fs from 'node:fs'
import type { ByteSource } from '../model/source.ts'
import { readFailure } from './descriptor-sources.ts'
import { NO_BYTES } from './filter.ts'

const POLL_MILLISECONDS = 50
const SAMPLE_LENGTH = 256

export class FollowedFile implements ByteSource {
  readonly #path: string
  readonly #fd: number
  #position = 0
  /** The first and the latest bytes read. A file that was emptied may already be longer than it was. */
  #first = NO_BYTES
  #latest = NO_BYTES
  #closed = false
  #stopWaiting: (() => void) | undefined

  constructor(path: string) {
    this.#path = path
    this.#fd = fs.openSync(path, 'r')
  }

  read(into: Buffer): number | Promise<number> {
    return this.#poll(into) ?? this.#wait(into)
  }

  close(): void {
    if (!this.#closed) fs.closeSync(this.#fd)
    this.#closed = true
    this.#stopWaiting?.()
  }

  async #wait(into: Buffer): Promise<number> {
    for (;;) {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, POLL_MILLISECONDS)
        this.#stopWaiting = () => resolve(clearTimeout(timer))
      })
      const length = this.#poll(into)
      if (length !== undefined) return length
    }
  }

  #poll(into: Buffer): number | undefined {
    if (this.#closed) return 0
    try {
      // Looked at before the read, so that nothing written to the old file until then is missed.
      const isSucceeded = this.#hasSuccessor()
      const length = fs.readSync(this.#fd, into, 0, into.length, this.#position)
      // Looked at after it, so that no bytes from the middle of new content are taken for the old.
      if (this.#wasTruncated()) return 0
      if (length === 0) return isSucceeded ? 0 : undefined
      this.#advance(into.subarray(0, length))
      return length
    } catch (error) {
      throw readFailure(error)
    }
  }

  #advance(bytes: Buffer): void {
    if (this.#position === 0) this.#first = Buffer.from(bytes.subarray(0, SAMPLE_LENGTH))
    this.#latest = Buffer.concat([this.#latest, bytes.subarray(-SAMPLE_LENGTH)]).subarray(-SAMPLE_LENGTH)
    this.#position += bytes.length
  }

  #wasTruncated(): boolean {
    return !this.#holds(this.#first, 0) || !this.#holds(this.#latest, this.#position - this.#latest.length)
  }

  #holds(sample: Buffer, position: number): boolean {
    const found = Buffer.allocUnsafe(sample.length)
    return fs.readSync(this.#fd, found, 0, found.length, position) === found.length && found.equals(sample)
  }

  /** A logger keeps writing to the renamed file until it reopens the name, so an empty successor is none yet. */
  #hasSuccessor(): boolean {
    const named = fs.statSync(this.#path, { throwIfNoEntry: false })
    const open = fs.fstatSync(this.#fd)
    return named !== undefined && named.size > 0 && (named.ino !== open.ino || named.dev !== open.dev)
  }
}
