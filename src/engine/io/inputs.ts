import fs from 'node:fs'
import type { Options } from '../model/pipeline.ts'
import type { ByteSource, Input } from '../model/source.ts'
import { UsageError } from '../system/errors.ts'
import { savedPath } from '../system/state-folder.ts'
import { reasonOf } from '../system/system-error.ts'
import { openPath, openStdin, readFailure, STDIN } from './descriptor-sources.ts'
import { encodingNamed } from './encodings/decoders.ts'
import { FollowedFile } from './follow.ts'
import { bytesSource, type Chunks, IterableSource, toBuffer } from './memory-sources.ts'

/**
 * The inputs that `Pipeline.inputs` names. Nothing is opened yet, but one that could not be is a `UsageError`
 * now, before any output. Inputs are read in order, so `--follow` stays with the last.
 */
export function resolveInputs(names: readonly string[], options: Options): Input[] {
  if (options.encoding !== undefined) encodingNamed(String(options.encoding))
  if (names.length === 0) return [stdinInput('-', Boolean(options.follow))]
  return names.map((name, index) => {
    const follows = Boolean(options.follow) && index === names.length - 1
    if (name === '-' || name === '/dev/stdin') return stdinInput(name, follows)
    if (name.startsWith('@')) return savedInput(name)
    return follows && inspect(name).isFile() ? followedInput(name, name) : fileInput(name)
  })
}

/** The path behind an input's name, or stdin's descriptor. */
export function locateInput(name: string): string | number {
  if (name === '-') return STDIN
  return name.startsWith('@') ? savedPath(name.slice(1)) : name
}

/** The path behind the FILE of `read()` or a join, which may be a saved result too. */
export function locateFile(name: string): string {
  return /^@[^/\\]+$/.test(name) && !fs.existsSync(name) ? savedPath(name.slice(1)) : name
}

/** A file, named pipe or device. Throws a `UsageError` if it cannot be read. */
export function fileInput(path: string): Input {
  return { name: path, size: sizeOf(inspect(path)), open: opener(() => openPath(path)) }
}

export function streamInput(name: string, chunks: Chunks): Input {
  return { name, open: () => new IterableSource(chunks) }
}

export function bytesInput(name: string, data: Uint8Array | string): Input {
  const bytes = toBuffer(data)
  return { name, size: bytes.length, open: () => bytesSource(bytes) }
}

function stdinInput(name: string, follows: boolean): Input {
  const stats = fs.fstatSync(STDIN)
  if (stats.isDirectory()) throw new UsageError('cannot read stdin: it is a folder')
  if (follows && stats.isFile()) return followedInput(name, '/dev/stdin')
  return { name, size: sizeOf(stats), open: opener(openStdin) }
}

function followedInput(name: string, path: string): Input {
  const open = opener(() => new FollowedFile(path))
  return { name, open, reopen: open }
}

function savedInput(name: string): Input {
  const path = savedPath(name.slice(1))
  if (!fs.existsSync(path)) {
    const hint = fs.existsSync(name) ? `For the file, write ./${name}` : '--list-saved shows those there are'
    throw new UsageError(`there is no saved result ${name}. ${hint}`)
  }
  const file = fileInput(path)
  return { name, size: file.size, format: 'json', open: () => ({ ...file.open(), verbatim: true }) }
}

function inspect(path: string): fs.Stats {
  let stats: fs.Stats
  try {
    stats = fs.statSync(path)
    fs.accessSync(path, fs.constants.R_OK)
  } catch (error) {
    throw new UsageError(`cannot read ${path}: ${reasonOf(error)}`)
  }
  if (stats.isDirectory()) throw new UsageError(`cannot read ${path}: it is a folder. Name the files in it`)
  return stats
}

function sizeOf(stats: fs.Stats): number | undefined {
  return stats.isFile() ? stats.size : undefined
}

/** A file may have gone since it was named. That is a failed read, which costs only this input. */
function opener(open: () => ByteSource): () => ByteSource {
  return () => {
    try {
      return open()
    } catch (error) {
      return { read: () => Promise.reject(readFailure(error)), close() {} }
    }
  }
}
