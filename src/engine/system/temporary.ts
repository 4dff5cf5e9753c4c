import fs from 'node:fs'
import path from 'node:path'
import { forget, removeAtExit, removeNow } from './cleanup.ts'
import { IoError } from './errors.ts'
import { reasonOf } from './system-error.ts'

export interface ScratchFile {
  /** Open for reading and writing. */
  readonly fd: number
  /** Closes and removes it. May be called again. */
  remove(): void
}

export interface TemporaryFile extends ScratchFile {
  readonly path: string
  /** Gives up the path, and leaves the file open. */
  unlink(): void
}

/** A private file in `TMPDIR` that other processes can open by its path. It is removed on every exit. */
export function createTemporaryFile(label: string): TemporaryFile {
  const folder = process.getBuiltinModule('node:os').tmpdir()
  try {
    return createFileIn(folder, `pxi-${label}`, 0o600)
  } catch (error) {
    throw new IoError(
      `cannot create a temporary file in ${folder}: ${reasonOf(error)}. Set TMPDIR to another folder`,
    )
  }
}

/** A temporary file without a name. It needs no signal handler, and not even SIGKILL leaves it behind. */
export function createScratchFile(label: string): ScratchFile {
  const file = createTemporaryFile(label)
  file.unlink()
  return file
}

/** Throws the system's own error. */
export function createFileIn(folder: string, prefix: string, mode: number): TemporaryFile {
  // The name need not be secret: an exclusive open follows no link and takes over no file.
  const filePath = path.resolve(folder, `${prefix}-${process.pid}-${Math.random().toString(36).slice(2)}`)
  removeAtExit(filePath)
  let fd: number
  try {
    fd = fs.openSync(filePath, 'wx+', mode)
  } catch (error) {
    forget(filePath)
    throw error
  }
  let removed = false
  const remove = (): void => {
    if (removed) return
    removed = true
    removeNow(filePath)
    fs.closeSync(fd)
  }
  return { path: filePath, fd, remove, unlink: () => removeNow(filePath) }
}
