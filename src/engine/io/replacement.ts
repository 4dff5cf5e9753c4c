/**
 * A file that is written whole or not at all: to a temporary file beside it, synced, then renamed over it. A
 * symbolic link is followed, and the mode and, where allowed, the owner carry over.
 */
import fs from 'node:fs'
import path from 'node:path'
import type { Sink } from '../model/sink.ts'
import { serveSignals } from '../system/cleanup.ts'
import { IoError } from '../system/errors.ts'
import { codeOf, reasonOf } from '../system/system-error.ts'
import { createFileIn, type TemporaryFile } from '../system/temporary.ts'
import { writeAll, writeFailure } from './descriptor-sink.ts'

/**
 * Output up to this size waits in memory. Until there is a temporary file there is no signal handler, and so
 * Ctrl+C stops even a stage that is slow or never returns.
 */
const MOST_BYTES_HELD = 4 * 2 ** 20

export interface ReplacementOptions {
  /** What a new file gets, less the umask. */
  readonly newMode?: number
  /** A caller with many files in one folder can sync that once. */
  readonly syncs?: 'fileAndFolder' | 'file' | 'nothing'
}

export class Replacement implements Sink {
  readonly #name: string
  readonly #target: string
  readonly #newMode: number
  readonly #syncs: ReplacementOptions['syncs']
  readonly #held: Buffer[] = []
  #size = 0
  #temporary: TemporaryFile | undefined
  #isInPlace = false

  /** Throws an `IoError` if `name` could not be replaced. */
  constructor(name: string, { newMode = 0o666, syncs = 'fileAndFolder' }: ReplacementOptions = {}) {
    this.#syncs = syncs
    this.#name = name
    this.#newMode = newMode
    this.#target = this.#attempt(() => writableTarget(name))
    try {
      fs.accessSync(path.dirname(this.#target), fs.constants.W_OK)
    } catch (error) {
      throw new IoError(`cannot write ${name}: its folder cannot take the new file (${reasonOf(error)})`)
    }
  }

  write(bytes: Buffer): void {
    this.#size += bytes.length
    if (!this.#temporary && this.#size <= MOST_BYTES_HELD) this.#held.push(Buffer.from(bytes))
    else this.#attempt(() => writeAll(this.#open().fd, bytes))
  }

  /** Syncs, then renames unless `mayRename` has second thoughts. Later writes go on into the renamed file. */
  async commit(mayRename: () => boolean = () => true): Promise<void> {
    const temporary = this.#attempt(() => this.#open())
    if (this.#syncs !== 'nothing') this.#attempt(() => fs.fsyncSync(temporary.fd))
    if (this.#isInPlace) return
    await serveSignals()
    if (!mayRename()) return
    this.#attempt(() => fs.renameSync(temporary.path, this.#target))
    this.#isInPlace = true
    if (this.#syncs === 'fileAndFolder') syncFolder(path.dirname(this.#target))
    // One that came just now would be lost with the handlers.
    await serveSignals()
    temporary.unlink()
  }

  /** Always called last. Without a commit, nothing has changed. */
  close(): void {
    this.#temporary?.remove()
  }

  #open(): TemporaryFile {
    if (this.#temporary) return this.#temporary
    const old = fs.statSync(this.#target, { throwIfNoEntry: false })
    this.#temporary = createFileIn(path.dirname(this.#target), '.pxi', old ? 0o600 : this.#newMode)
    if (old) inherit(this.#temporary.fd, old)
    writeAll(this.#temporary.fd, Buffer.concat(this.#held.splice(0)))
    return this.#temporary
  }

  #attempt<Result>(action: () => Result): Result {
    try {
      return action()
    } catch (error) {
      throw writeFailure(this.#name, error)
    }
  }
}

/** The path that writing to `name` reaches, through links, even one to a file that does not exist yet. */
export function resolveTarget(name: string): string {
  try {
    return fs.realpathSync.native(name)
  } catch (error) {
    if (codeOf(error) !== 'ENOENT' || name === '' || name.endsWith(path.sep)) throw error
  }
  const folder = fs.realpathSync.native(path.dirname(name))
  const isLink = fs.lstatSync(name, { throwIfNoEntry: false })?.isSymbolicLink()
  return isLink
    ? resolveTarget(path.resolve(folder, fs.readlinkSync(name)))
    : path.join(folder, path.basename(name))
}

/** Throws the system's error if `name` can be neither written nor created. A rename would pass over a read-only file. */
export function writableTarget(name: string): string {
  const target = resolveTarget(name)
  fs.accessSync(fs.existsSync(target) ? target : path.dirname(target), fs.constants.W_OK)
  return target
}

function inherit(fd: number, old: fs.Stats): void {
  // Only root may give a file away, and some file systems know neither owners nor modes.
  ifSupported(() => fs.fchownSync(fd, -1, old.gid))
  ifSupported(() => fs.fchownSync(fd, old.uid, -1))
  ifSupported(() => fs.fchmodSync(fd, old.mode & 0o7777))
}

/** Makes the renames in it last through a crash. */
export function syncFolder(folder: string): void {
  ifSupported(() => {
    const fd = fs.openSync(folder, 'r')
    ifSupported(() => fs.fsyncSync(fd))
    fs.closeSync(fd)
  })
}

function ifSupported(action: () => void): void {
  try {
    action()
  } catch {
    // The content is safe without it.
  }
}
