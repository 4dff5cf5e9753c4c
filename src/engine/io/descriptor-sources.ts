/**
 * Reading from a descriptor. A file is read directly. A pipe, socket or terminal must wait in the event loop:
 * a blocking read would stop timers and signals, and one on the thread pool would keep the process from ending.
 */
import fs from 'node:fs'
import type { Socket, SocketConstructorOpts } from 'node:net'
import type { ByteSource } from '../model/source.ts'
import { IoError } from '../system/errors.ts'
import { codeOf, reasonOf } from '../system/system-error.ts'
import { NO_BYTES } from './filter.ts'
import { seekableFile } from './seekable.ts'

export const STDIN = 0

const { O_RDONLY, O_NONBLOCK, O_NOCTTY } = fs.constants
const SOCKET_READ_SIZE = 2 ** 18
/** Major device numbers: of /dev/null and its like, and of /dev/pts. */
const LINUX_MEMORY_DEVICES = 1
const LINUX_PSEUDO_TERMINALS = 136

export const readFailure = (error: unknown): IoError => new IoError(`reading failed: ${reasonOf(error)}`)

export function isTerminal(fd: number): boolean {
  try {
    // Loading `tty` takes milliseconds, and the usual descriptors can be told without it.
    const stats = fs.fstatSync(fd)
    if (!stats.isCharacterDevice()) return false
    const driver = process.platform === 'linux' ? (stats.rdev >> 8) & 0xfff : undefined
    if (driver === LINUX_MEMORY_DEVICES || driver === LINUX_PSEUDO_TERMINALS)
      return driver !== LINUX_MEMORY_DEVICES
    return process.getBuiltinModule('node:tty').isatty(fd)
  } catch {
    return false
  }
}

export function openStdin(): ByteSource {
  const stats = fs.fstatSync(STDIN)
  if (isTerminal(STDIN)) return new WaitingSource(STDIN, 'terminal')
  if (!stats.isFIFO() && !stats.isSocket()) return fileSource(STDIN)
  // On Linux this opens the pipe anew, so it can be non-blocking for us and stay as it is for others.
  if (stats.isFIFO() && process.platform === 'linux') {
    try {
      return new WaitingSource(fs.openSync('/proc/self/fd/0', O_RDONLY | O_NONBLOCK), 'ownPipe')
    } catch {
      // Another user's pipe, or no /proc.
    }
  }
  return new WaitingSource(STDIN, 'shared')
}

export function openPath(path: string): ByteSource {
  const isPipe = fs.statSync(path).isFIFO()
  const fd = fs.openSync(path, O_RDONLY | O_NOCTTY | (isPipe ? O_NONBLOCK : 0))
  if (isPipe) return new WaitingSource(fd, 'namedPipe')
  return isTerminal(fd) ? new WaitingSource(fd, 'terminal') : fileSource(fd)
}

/** For a caller that cannot wait in the event loop, so that even a pipe is read directly. */
export function openBlocking(path: string): ByteSource {
  return fileSource(fs.openSync(path, O_RDONLY | O_NOCTTY))
}

function fileSource(fd: number): ByteSource {
  let closed = false
  return {
    get seekable() {
      // Stdin may have been read from before.
      const stats = fd === STDIN ? undefined : fs.fstatSync(fd)
      return stats?.isFile() ? seekableFile(fd, stats.size) : undefined
    },
    read(into) {
      try {
        return closed ? 0 : fs.readSync(fd, into, 0, into.length, null)
      } catch (error) {
        throw readFailure(error)
      }
    },
    close() {
      if (!closed && fd !== STDIN) fs.closeSync(fd)
      closed = true
    },
  }
}

/**
 * The two kinds of pipe are non-blocking descriptors of our own, which are read directly while they have bytes.
 * A `namedPipe` may still be without its writer, and until then a read looks like the end.
 */
type Kind = 'ownPipe' | 'namedPipe' | 'shared' | 'terminal'

class WaitingSource implements ByteSource {
  readonly #fd: number
  #kind: Kind
  #socket: Socket | undefined
  /** What the socket read when it woke up. */
  #arrived = NO_BYTES
  #ended = false
  #closed = false
  #failure: IoError | undefined
  #wake: (() => void) | undefined

  constructor(fd: number, kind: Kind) {
    this.#fd = fd
    this.#kind = kind
  }

  read(into: Buffer): number | Promise<number> {
    if (this.#closed) return 0
    let length = this.#arrived.copy(into)
    this.#arrived = this.#arrived.subarray(length)
    if (this.#kind === 'ownPipe') length = this.#drain(into, length)
    if (length > 0) return length
    if (this.#failure) throw this.#failure
    if (this.#ended) return 0
    return new Promise<void>((resolve) => {
      this.#wake = resolve
      ;(this.#socket ??= this.#createSocket()).resume()
    }).then(() => this.read(into))
  }

  close(): void {
    if (this.#closed) return
    this.#closed = true
    if (this.#socket) this.#socket.destroy()
    else if (this.#fd !== STDIN) fs.closeSync(this.#fd)
    this.#wake?.()
  }

  #drain(into: Buffer, from: number): number {
    let length = from
    try {
      while (length < into.length && !this.#ended) {
        const count = fs.readSync(this.#fd, into, length, into.length - length, null)
        this.#ended = count === 0
        length += count
      }
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') this.#end(error)
    }
    return length
  }

  #createSocket(): Socket {
    const buffer = Buffer.allocUnsafe(SOCKET_READ_SIZE)
    const callback = (length: number): boolean => {
      this.#arrived = buffer.subarray(0, length)
      if (this.#kind === 'namedPipe') this.#kind = 'ownPipe'
      this.#wake?.()
      return false // Pauses the socket, which then holds nothing up.
    }
    const options = { onread: { buffer, callback }, writable: false } as SocketConstructorOpts
    const socket =
      this.#kind === 'terminal'
        ? new (process.getBuiltinModule('node:tty').ReadStream)(this.#fd, options)
        : new (process.getBuiltinModule('node:net').Socket)({ ...options, fd: this.#fd })
    // Node has made the descriptor non-blocking for all who share it. One read for each wake-up needs no such thing.
    if (this.#kind === 'shared') (socket as WithHandle)._handle?.setBlocking?.(true)
    return socket.on('end', () => this.#end()).on('error', (error) => this.#end(error))
  }

  #end(error?: unknown): void {
    this.#ended = true
    if (error) this.#failure = readFailure(error)
    this.#wake?.()
  }
}

type WithHandle = { _handle?: { setBlocking?(blocking: boolean): void } }
