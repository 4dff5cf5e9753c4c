/**
 * A bundle's V8 code cache in the user's cache folder. V8 runs whatever such a file holds, and checks little more than
 * its own version and the source's length. So a file counts only if nobody else could have written it, if its label
 * names this very bundle and Node, and if it is undamaged. To show that, it holds the code twice: comparing the halves
 * takes a tenth of the time that loading a hash function would.
 *
 *   label as JSON, padded with spaces | code | code
 *
 * Nothing here may fail a run: without the cache, pxi only starts later.
 */
import fs from 'node:fs'
import path from 'node:path'
import { fill, room } from './read.ts'

/** A file that has not been written for this long may be of an install that is gone. If not, it is made again. */
const KEPT_MILLISECONDS = 30 * 24 * 3600 * 1000

const LABEL_SIZE = 2 ** 13
/** The second copy passes through this little memory. */
const PIECE_SIZE = 2 ** 16

export interface Cached {
  readonly code: Buffer
  /** How often it has been written. */
  readonly saves: number
  /** The modules whose code it holds, of those that load at first use. */
  readonly modules: readonly number[]
}

export class UserCache {
  readonly #bundle: string
  readonly #file: string | undefined
  #identity: string | undefined

  constructor(name: string, bundle: string) {
    const { env, execPath, execArgv } = process
    // V8 refuses a cache that was made under other flags, so each set of them has a file.
    const place = `${bundle} ${execPath} ${env.NODE_OPTIONS ?? ''} ${execArgv}`
    const base = [env.XDG_CACHE_HOME, env.LOCALAPPDATA, env.HOME && `${env.HOME}/.cache`].find(
      (folder) => folder && path.isAbsolute(folder),
    )
    this.#bundle = bundle
    this.#file = base && `${base}/pxi/${name}-${hashOf(place)}.cache`
  }

  load(): Cached | undefined {
    if (!this.#file || !fs.existsSync(this.#file)) return undefined
    let fd: number | undefined
    try {
      fd = fs.openSync(this.#file, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK)
      const stats = fs.fstatSync(fd)
      if (!stats.isFile() || !isPrivate(stats)) return undefined
      const { identity, saves, modules } = JSON.parse(fill(fd, room.subarray(0, LABEL_SIZE)).toString())
      if (identity !== this.identify() || !Array.isArray(modules)) return undefined
      const code = fill(fd, room.subarray(PIECE_SIZE, PIECE_SIZE + (stats.size - LABEL_SIZE) / 2))
      return code.length > 0 && goesOnWith(fd, code) ? { code, saves, modules } : undefined
    } catch {
      return undefined
    } finally {
      if (fd !== undefined) fs.closeSync(fd)
    }
  }

  /** Changes with Node and with the bundle's file. It is kept, since an upgrade may replace that during a run. */
  identify(): string {
    if (this.#identity) return this.#identity
    const { ino, size, mtimeMs, ctimeMs } = fs.statSync(this.#bundle)
    return (this.#identity = [process.version, process.arch, this.#bundle, ino, size, mtimeMs, ctimeMs].join(
      ' ',
    ))
  }

  /** The file appears whole, so of several runs that save at once the last wins. */
  save(makeCode: () => Buffer, label: Omit<Cached, 'code'>): void {
    if (!this.#file) return
    const folder = path.dirname(this.#file)
    const draft = `${this.#file}.${process.pid}-${Math.random().toString(36).slice(2)}`
    try {
      for (const each of [path.dirname(folder), folder]) makeOwnFolder(each)
      if (!isPrivate(fs.statSync(folder))) return
      fs.accessSync(folder, fs.constants.W_OK)
      const code = makeCode()
      const head = Buffer.alloc(LABEL_SIZE, ' ')
      head.write(JSON.stringify({ identity: this.identify(), ...label }))
      fs.writeFileSync(draft, Buffer.concat([head, code, code]), { flag: 'wx', mode: 0o600 })
      fs.renameSync(draft, this.#file)
      removeOldFiles(folder)
    } catch {
      removeIfThere(draft)
    }
  }
}

/** Whether the rest of the file is exactly these bytes. */
function goesOnWith(fd: number, bytes: Buffer): boolean {
  for (let at = 0; at < bytes.length; at += PIECE_SIZE)
    if (!fill(fd, room.subarray(0, PIECE_SIZE)).equals(bytes.subarray(at, at + PIECE_SIZE))) return false
  return true
}

function hashOf(text: string): string {
  let hash = 0
  for (let at = 0; at < text.length; at++) hash = (Math.imul(hash, 31) + text.charCodeAt(at)) >>> 0
  return hash.toString(36)
}

/** Windows has no owner to ask for, and keeps a user's folders private by itself. */
function isOwn({ uid }: fs.Stats): boolean {
  return uid === (process.geteuid?.() ?? uid)
}

function isPrivate(stats: fs.Stats): boolean {
  return isOwn(stats) && (process.platform === 'win32' || (stats.mode & 0o022) === 0)
}

/** Under sudo the home may be another user's, who could not remove what root left there. */
function makeOwnFolder(folder: string): void {
  if (fs.existsSync(folder) || !isOwn(fs.statSync(path.dirname(folder)))) return
  // With this, it is no error that another run was first.
  fs.mkdirSync(folder, { mode: 0o700, recursive: true })
}

function removeOldFiles(folder: string): void {
  for (const name of fs.readdirSync(folder).filter((each) => each.includes('.cache'))) {
    const file = path.join(folder, name)
    if (Date.now() - fs.statSync(file).mtimeMs > KEPT_MILLISECONDS) removeIfThere(file)
  }
}

function removeIfThere(file: string): void {
  try {
    fs.unlinkSync(file)
  } catch {
    // It was never made, or another run has removed it.
  }
}
