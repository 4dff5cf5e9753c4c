import fs from 'node:fs'
import path from 'node:path'
import type { FSWatcher } from 'chokidar'
import { statOf, versionsOf, type UsedFile, type Versions } from './used-files.ts'

export interface FileChange extends UsedFile {
  /** It is the same file, and longer. */
  readonly grew: boolean
}

// chokidar drops events that follow another closely, so after each one the files are looked at twice.
const LOOK_AFTER_MS = [20, 200]

/** Tells when files are changed, replaced, removed or made again. */
export class Watcher {
  readonly #changed: (changes: readonly FileChange[]) => Promise<void>
  #files: readonly UsedFile[] = []
  #seen: Versions
  #watcher: Promise<FSWatcher> | undefined
  #isLookDue = false
  #isTelling = false

  /** No further change is told until the promise for the last has settled. */
  constructor(seen: Versions, changed: (changes: readonly FileChange[]) => Promise<void>) {
    this.#seen = seen
    this.#changed = changed
  }

  watch(files: readonly UsedFile[]): void {
    if (JSON.stringify(files) === JSON.stringify(this.#files)) return
    this.close()
    this.#files = files
    this.#seen = versionsOf(files, this.#seen)
    this.#watcher = this.#start()
  }

  close(): void {
    this.#files = []
    void this.#watcher?.then((watcher) => watcher.close())
  }

  /** Watches the folders, since a watch on a file is lost when another file is renamed over it. */
  async #start(): Promise<FSWatcher> {
    const files = this.#files.flatMap(({ file }) => [file, realPathOf(file)])
    const folders = [...new Set(files.map((file) => path.dirname(file)))]
    const wanted = new Set([...files, ...folders])
    const { watch } = await import('chokidar')
    const lookSoon = (): void => this.#lookSoon()
    return watch(folders, { depth: 0, ignoreInitial: true, ignored: (name) => !wanted.has(name) })
      .on('all', lookSoon)
      .on('ready', lookSoon)
      .on('error', lookSoon)
  }

  #lookSoon(): void {
    if (this.#isLookDue) return
    this.#isLookDue = true
    for (const wait of LOOK_AFTER_MS) setTimeout(() => void this.#look(), wait).unref()
    setTimeout(() => (this.#isLookDue = false), LOOK_AFTER_MS.at(-1)).unref()
  }

  async #look(): Promise<void> {
    if (this.#isTelling) return
    const changes = this.#files.flatMap((used) => {
      const [before, now] = [this.#seen.get(used.file), statOf(used.file)]
      this.#seen.set(used.file, now)
      const isSameFile = before?.ino === now?.ino
      if (isSameFile && before?.size === now?.size && before?.ctimeMs === now?.ctimeMs) return []
      return [{ ...used, grew: isSameFile && now!.size > before!.size }]
    })
    if (changes.length === 0) return
    this.#isTelling = true
    await this.#changed(changes)
    this.#isTelling = false
    setTimeout(() => void this.#look(), LOOK_AFTER_MS.at(-1)).unref()
  }
}

function realPathOf(file: string): string {
  try {
    return fs.realpathSync(file)
  } catch {
    return file
  }
}
