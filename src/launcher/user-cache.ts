/**
 * A bundle's V8 code cache in the user's cache folder. V8 runs whatever such a file holds, and checks little more than
 * its own version and the source's length. So a file counts only if nobody else could have written it, if its label
 * names this very bundle and Node, and if it is undamaged. To show that, it holds the code twice: comparing the halves
 * takes a tenth of the time that loading a hash function would.
 *
 *   code, code, "\n", label
 *
 * Nothing here may fail a run: without the cache, pxi only starts later.
 */
import fs from 'node:fs'
import path from 'node:path'
import { read } from './read.ts'

/** A file that has not been written for this long may be of an install that is gone. If not, it is made again. */
const KEPT_MILLISECONDS = 30 * 24 * 3600 * 1000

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
    try {
      const bytes = read(this.#file, (fd) => isPrivateFile(fs.fstatSync(fd)))
      const end = bytes.lastIndexOf(0x0a)
      const { identity, saves, modules } = JSON.parse(bytes.toString('utf8', end))
      const code = bytes.subarray(0, end >> 1)
      const isSound = identity === this.identify() && code.equals(bytes.subarray(end >> 1, end))
      return isSound && Array.isArray(modules) ? { code, saves, modules } : undefined
    } catch {
      return undefined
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
      const ending = Buffer.from(`\n${JSON.stringify({ identity: this.identify(), ...label })}`)
      fs.writeFileSync(draft, Buffer.concat([code, code, ending]), { flag: 'wx', mode: 0o600 })
      fs.renameSync(draft, this.#file)
      removeOldFiles(folder)
    } catch {
      removeIfThere(draft)
    }
  }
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

function isPrivateFile(stats: fs.Stats): boolean {
  return stats.isFile() && isPrivate(stats)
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
