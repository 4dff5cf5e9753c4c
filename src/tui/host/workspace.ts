import type { ChildProcess } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { IoError } from '../../engine/system/errors.ts'
import { reasonOf } from '../../engine/system/system-error.ts'
import { platformOf } from '../terminal/platform.ts'

/**
 * The explorer's private folder. A small process stands by to remove it and to end the preview process even if the
 * explorer gets SIGKILL: a process in an endless loop cannot notice that by itself.
 */
export class Workspace {
  readonly folder: string
  readonly #guardian: ChildProcess

  constructor() {
    const parent = process.getBuiltinModule('node:os').tmpdir()
    try {
      this.folder = fs.realpathSync(fs.mkdtempSync(path.join(parent, 'pxi-explorer-')))
    } catch (error) {
      throw new IoError(
        `cannot create a temporary folder in ${parent}: ${reasonOf(error)}. Set TMPDIR to another folder`,
      )
    }
    const { spawn } = process.getBuiltinModule('node:child_process')
    this.#guardian = spawn(...platformOf().guardian(this.folder), {
      stdio: ['pipe', 'ignore', 'ignore'],
      detached: true,
      windowsHide: true,
    })
    // Without it, every exit but SIGKILL is still clean.
    this.#guardian.on('error', () => {}).stdin?.on('error', () => {})
  }

  /** An empty folder for one process's temporary files. */
  scratch(): string {
    return fs.mkdtempSync(path.join(this.folder, 'scratch-'))
  }

  /** With no argument, there is no longer a process to end. */
  guard(group?: number): void {
    this.#guardian.stdin?.write(`${group ?? ''}\n`)
  }

  remove(): void {
    this.#guardian.kill('SIGKILL')
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 2 })
  }
}

/** A child that was started `detached`, with all that it has started. */
export function signalGroup(child: ChildProcess, signal: NodeJS.Signals): void {
  try {
    if (child.pid !== undefined) platformOf().signalTree(child.pid, signal)
  } catch {
    // They have all ended.
  }
}
