import { fileURLToPath } from 'node:url'
import { bytesInput, fileInput, streamInput } from '../io/inputs.ts'
import type { Input } from '../model/source.ts'
import { UsageError } from '../system/errors.ts'
import type { Source, WebStream } from './types.ts'

const UNNAMED = '-'

interface NodeStream {
  on?(event: 'error', listener: () => void): unknown
  destroy?(): void
  /** On a stream of a file. */
  readonly path?: unknown
}

/** Takes charge of a source from now until `release`, although it may be read much later or never. */
export function adopt(source: Source): { input(): Input; release(): void } {
  if (isWebStream(source)) {
    const reader = source.getReader()
    // The stream's own iterator could not be cancelled while it waits for a chunk.
    const chunks = { [Symbol.asyncIterator]: () => ({ next: () => reader.read() }) }
    return {
      input: () => streamInput(UNNAMED, chunks as AsyncIterable<Uint8Array | string>),
      release: () => void reader.cancel().catch(() => {}),
    }
  }
  const stream = source as NodeStream | undefined
  // An error without a listener would end the process. The stream's iterator throws it again.
  stream?.on?.('error', () => {})
  return { input: () => inputOf(source), release: () => stream?.destroy?.() }
}

function isWebStream(source: Source): source is WebStream {
  return typeof (source as Partial<WebStream> | undefined)?.getReader === 'function'
}

function inputOf(source: Exclude<Source, WebStream>): Input {
  if (typeof source === 'string') return namedInput(source)
  if (source instanceof URL)
    return namedInput(source.protocol === 'file:' ? fileURLToPath(source) : source.href)
  if (source instanceof Uint8Array) return bytesInput(UNNAMED, source)
  if (typeof source?.[Symbol.asyncIterator] === 'function') {
    const { path } = source as NodeStream
    const isFileStream = typeof path === 'string' && 'bytesRead' in source
    return streamInput(isFileStream ? path : UNNAMED, source)
  }
  const found = Object.prototype.toString.call(source).slice('[object '.length, -1)
  throw new UsageError(
    `a source must be a file name, bytes, a stream or an async iterable, but this is ${found}`,
  )
}

function namedInput(name: string): Input {
  try {
    return fileInput(name)
  } catch (error) {
    if (/^https?:\/\//.test(name))
      throw new UsageError(`cannot read ${name}: pass the body of a fetch() response instead`)
    if (/^\s*[{[]|\n/.test(name))
      throw new UsageError(
        'a string names a file, and there is none of that name. For text, pass Buffer.from(text)',
      )
    throw error
  }
}
