import fs from 'node:fs'
import type { Sink } from '../model/sink.ts'
import { signalsAreHandled } from '../system/cleanup.ts'
import { IoError, ReaderLeft } from '../system/errors.ts'
import { codeOf, reasonOf } from '../system/system-error.ts'
import { WriteBehind } from './write-behind.ts'

export const STDOUT = 1
export const STDERR = 2

const RETRY_MILLISECONDS = 1

export function writeFailure(name: string, error: unknown): Error {
  if (error instanceof IoError) return error
  const readerLeft = codeOf(error) === 'EPIPE' || codeOf(error) === 'ECONNRESET'
  return readerLeft ? new ReaderLeft() : new IoError(`cannot write ${name}: ${reasonOf(error)}`)
}

/** Returns only when all is written, however slow the reader. Throws the system's own error. */
export function writeAll(fd: number, data: Uint8Array | string): void {
  const bytes = typeof data === 'string' ? Buffer.from(data) : data
  for (let at = writeAvailable(fd, bytes, 0); at < bytes.length; at = writeAvailable(fd, bytes, at))
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS)
}

/** Gives the offset reached, which is short of the end if a non-blocking descriptor is full. */
function writeAvailable(fd: number, bytes: Uint8Array, from: number): number {
  let at = from
  try {
    while (at < bytes.length) at += fs.writeSync(fd, bytes, at)
  } catch (error) {
    if (codeOf(error) !== 'EAGAIN') throw error
  }
  return at
}

/** Writes to stdout, a pipe or a device. Blocking is the cheapest back-pressure, so it blocks where it may. */
export class DescriptorSink implements Sink {
  readonly #fd: number
  readonly #name: string

  constructor(fd: number, name: string) {
    this.#fd = fd
    this.#name = name
  }

  write(bytes: Buffer): void | Promise<void> {
    try {
      const written = signalsAreHandled() ? 0 : writeAvailable(this.#fd, bytes, 0)
      if (written < bytes.length) return this.#writeInBackground(Buffer.from(bytes.subarray(written)))
    } catch (error) {
      throw writeFailure(this.#name, error)
    }
  }

  behind(): Sink {
    return new WriteBehind(this, (bytes) => this.#writeInBackground(bytes))
  }

  async #writeInBackground(bytes: Buffer): Promise<void> {
    for (let rest = bytes; rest.length > 0;) {
      const written = await this.#writeOnThreadPool(rest)
        .catch((error) => (codeOf(error) === 'EAGAIN' ? this.#writeWhenReady(rest) : Promise.reject(error)))
        .catch((error) => Promise.reject(writeFailure(this.#name, error)))
      rest = rest.subarray(written)
    }
  }

  #writeOnThreadPool(bytes: Buffer): Promise<number> {
    return new Promise((resolve, reject) =>
      fs.write(this.#fd, bytes, (error, written) => (error ? reject(error) : resolve(written))),
    )
  }

  /** Someone has made the descriptor non-blocking. Only Node's own stream can wait for it to have room. */
  #writeWhenReady(bytes: Buffer): Promise<number> {
    return new Promise((resolve, reject) => {
      if (this.#fd !== STDOUT) return void setTimeout(resolve, RETRY_MILLISECONDS, 0)
      process.stdout.once('error', reject).write(bytes, (error) => {
        if (error) return reject(error)
        process.stdout.off('error', reject)
        resolve(bytes.length)
      })
    })
  }
}
