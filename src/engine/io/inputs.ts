import fs from 'node:fs'
import type { Options } from '../model/pipeline.ts'
import type { ByteSource, Input } from '../model/source.ts'
import { IoError, UsageError } from '../system/errors.ts'
import { savedPath } from '../system/state-folder.ts'
import { reasonOf } from '../system/system-error.ts'
import { STDOUT } from './descriptor-sink.ts'
import { openBlocking, openPath, openStdin, readFailure, STDIN } from './descriptor-sources.ts'
import { encodingNamed } from './encodings/decoders.ts'
import { filesBelow } from './folders.ts'
import { FollowedFile } from './follow.ts'
import { bytesSource, type Chunks, IterableSource, toBuffer } from './memory-sources.ts'
import { seekableBytes } from './seekable.ts'

const IF_THERE = { throwIfNoEntry: false } as const

/**
 * The inputs that `Pipeline.inputs` names. Nothing is opened yet, but one that could not be is a `UsageError`
 * now, before any output. Inputs are read in order, so `--follow` stays with the last.
 */
export function resolveInputs(names: readonly string[], options: Options): Input[] {
  if (options.encoding !== undefined) encodingNamed(String(options.encoding))
  if (names.length === 0) return resolveInputs(['-'], options)
  return names.map((name, index) => {
    const follows = Boolean(options.follow) && index === names.length - 1
    if (name === '-' || name === '/dev/stdin') return stdinInput(name, follows, options)
    if (name.startsWith('@')) return savedInput(name)
    const stats = inspect(name)
    if (follows && stats.isDirectory()) throw new UsageError(`--follow cannot follow the folder ${name}`)
    if (stats.isDirectory()) return folderInput(name, fileInput, outputsOf(options))
    return follows && stats.isFile() ? followedInput(name, name, options) : fileInput(name)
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

/** A file, named pipe, device or folder. Throws a `UsageError` if it cannot be read. */
export function fileInput(path: string): Input {
  const stats = inspect(path)
  if (stats.isDirectory()) return folderInput(path, fileInput)
  return { name: path, size: sizeOf(stats), open: opener(() => openPath(path)) }
}

const readAside = new Set<string | undefined>()

/** The FILE of `read()` or a join. Its reads never wait. */
export function sideInput(name: string): Input {
  const path = locateFile(name)
  try {
    if (fs.statSync(path).isDirectory()) return folderInput(path, sideInput)
  } catch (error) {
    throw new IoError(`cannot read ${path}: ${reasonOf(error)}`)
  }
  readAside.add(identityOf(path))
  return { name, format: path === name ? undefined : 'json', open: opener(() => openBlocking(path)) }
}

/** Whether `read()` or a join has opened this file, under any name. */
export function wasReadAside(path: string): boolean {
  const identity = identityOf(path)
  return identity !== undefined && readAside.has(identity)
}

function identityOf(location: string | number): string | undefined {
  try {
    const stats = typeof location === 'number' ? fs.fstatSync(location) : fs.statSync(location)
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined
  } catch {
    return undefined
  }
}

function outputsOf({ output, rejects }: Options): (string | number)[] {
  return [output ?? STDOUT, ...(rejects === undefined ? [] : [rejects])]
}

/** The files that the run writes are left out, or it would read its own output. */
function folderInput(
  name: string,
  inputOf: (path: string) => Input,
  outputs: readonly (string | number)[] = [],
): Input {
  const files = filesBelow(name)
  let size: number | undefined
  return {
    name,
    get size() {
      return (size ??= files.reduce((sum, file) => sum + (fs.statSync(file, IF_THERE)?.size ?? 0), 0))
    },
    open: () => failedSource(new IoError('it is a folder')),
    members(isWanted) {
      const written = outputs.flatMap((each) => identityOf(each) ?? [])
      const isWritten = (file: string): boolean => written.length > 0 && written.includes(identityOf(file)!)
      return files.filter((file) => isWanted(file) && !isWritten(file)).map(inputOf)
    },
  }
}

export function failedSource(failure: unknown): ByteSource {
  return {
    read() {
      throw failure
    },
    close() {},
  }
}

export function streamInput(name: string, chunks: Chunks): Input {
  return { name, open: () => new IterableSource(chunks) }
}

export function bytesInput(name: string, data: Uint8Array | string): Input {
  const bytes = toBuffer(data)
  return { name, size: bytes.length, open: () => ({ ...bytesSource(bytes), seekable: seekableBytes(bytes) }) }
}

function stdinInput(name: string, follows: boolean, options: Options): Input {
  const stats = fs.fstatSync(STDIN)
  if (stats.isDirectory()) throw new UsageError('cannot read stdin: it is a folder')
  if (follows && stats.isFile()) return followedInput(name, '/dev/stdin', options)
  return { name, size: sizeOf(stats), open: opener(openStdin) }
}

function followedInput(name: string, path: string, { fromEnd }: Options): Input {
  return {
    name,
    open: opener(() => new FollowedFile(path, fromEnd)),
    reopen: opener(() => new FollowedFile(path)),
  }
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
      return failedSource(readFailure(error))
    }
  }
}
