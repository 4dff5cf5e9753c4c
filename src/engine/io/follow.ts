/**
 * `--follow`. The file is polled, which works on every file system. A source ends when its file is truncated or
 * has a successor, and the next one starts from the top, with its own encoding and header.
 */
import fs from 'node:fs'
import type { ByteSource } from '../model/source.ts'
import { LF } from '../system/ascii.ts'
import { readFailure } from './descriptor-sources.ts'
import { NO_BYTES } from './filter.ts'
import { seekableFile } from './seekable.ts'

const POLL_MILLISECONDS = 50
const SAMPLE_LENGTH = 256
/** With `--from-end`, this much is read at each end of a large file: for the header, and to find a record's start. */
const BACKLOG_EDGE = 2 ** 20

export class FollowedFile implements ByteSource {
  readonly #path: string
  readonly #fd: number
  #position = 0
  /** The first and the latest bytes read. A file that was emptied may already be longer than it was. */
  #first = NO_BYTES
  #latest = NO_BYTES
  #closed = false
  #stopWaiting: (() => void) | undefined

  /** Where the bytes end that `--from-end` passes over, and the stretch of them that is not even read. */
  readonly #backlog: number
  #gap: readonly [start: number, end: number] | undefined

  constructor(path: string, fromEnd = false) {
    this.#path = path
    this.#fd = fs.openSync(path, 'r')
    this.#backlog = fromEnd ? fs.fstatSync(this.#fd).size : 0
    if (this.#backlog > 4 * BACKLOG_EDGE) this.#gap = this.#findGap()
  }

  get isInBacklog(): boolean {
    return this.#backlog > 0 && this.#position <= this.#backlog
  }

  read(into: Buffer): number | Promise<number> {
    // That a read has to wait is the sign that the backlog is over.
    if (this.isInBacklog && this.#position === this.#backlog) return this.#wait(into)
    if (this.#position === this.#gap?.[0]) {
      this.#position = this.#gap[1]
      this.#latest = NO_BYTES
      this.#gap = undefined
    }
    const room = this.isInBacklog ? (this.#gap?.[0] ?? this.#backlog) - this.#position : into.length
    return this.#poll(into.subarray(0, room)) ?? this.#wait(into)
  }

  /** From one line's start to another's. In UTF-16, which has NULs, a byte LF need not end a line. */
  #findGap(): [number, number] | undefined {
    const file = seekableFile(this.#fd, this.#backlog)
    const tailStart = this.#backlog - BACKLOG_EDGE
    const head = file.bytesAt(0, BACKLOG_EDGE)
    const [start, end] = [head.lastIndexOf(LF), file.bytesAt(tailStart, BACKLOG_EDGE).indexOf(LF)]
    return start < 0 || end < 0 || head.includes(0) ? undefined : [start + 1, tailStart + end + 1]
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
