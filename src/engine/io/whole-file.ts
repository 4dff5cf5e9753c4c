import fs from 'node:fs'
import type { Options } from '../model/pipeline.ts'
import type { ByteSource } from '../model/source.ts'
import { IoError, messageOf } from '../system/errors.ts'
import { reasonOf } from '../system/system-error.ts'
import { bytesSource } from './memory-sources.ts'
import type { Gunzip } from './packings/gzip.ts'
import type { InflatedWithInfo } from './packings/gzip-members.ts'
import { openText } from './text-source.ts'

const READ_SIZE = 2 ** 16

/** A file's text as `openText` gives it, for `read()` and joins, which cannot wait. Throws `IoError`. */
export function readWholeText(
  path: string,
  options: Options,
  note: (message: string) => void,
): { bytes: Buffer; droppedLines: number } {
  let stored: Buffer
  try {
    stored = fs.readFileSync(path)
  } catch (error) {
    throw new IoError(`cannot read ${path}: ${reasonOf(error)}`)
  }
  const text = openText(bytesSource(stored), options, { note, printError: () => {} }, gunzipAtOnce)
  try {
    return { bytes: readAll(text), droppedLines: text.droppedLines }
  } catch (error) {
    throw new IoError(`cannot read ${path}: ${messageOf(error)}`)
  }
}

const gunzipAtOnce: Gunzip = (packed) => {
  const { gunzipSync } = process.getBuiltinModule('node:zlib')
  const parts: Buffer[] = []
  try {
    // Node stops without a word at zero padding, whatever follows it.
    for (let rest = readAll(packed), start = 0; start >= 0; start = rest.findIndex((byte) => byte !== 0)) {
      const { buffer, engine } = gunzipSync(rest.subarray(start), {
        info: true,
      }) as unknown as InflatedWithInfo
      parts.push(buffer)
      rest = rest.subarray(start + engine.bytesWritten)
    }
  } catch (error) {
    throw new IoError(`the gzip stream is cut off or damaged: ${messageOf(error)}`)
  }
  return bytesSource(Buffer.concat(parts))
}

/** For a source that never waits. */
function readAll(source: ByteSource): Buffer {
  const parts: Buffer[] = []
  const buffer = Buffer.allocUnsafe(READ_SIZE)
  for (let length; (length = source.read(buffer) as number) > 0;)
    parts.push(Buffer.from(buffer.subarray(0, length)))
  return Buffer.concat(parts)
}
