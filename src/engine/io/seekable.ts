/** Reading in any order: from a file, from memory, or from a pipe that has been spooled. */
import fs from 'node:fs'
import { type ByteSource, readStep, type SeekableSource, type Steps } from '../model/source.ts'
import { IoError } from '../system/errors.ts'
import { reasonOf } from '../system/system-error.ts'
import { createScratchFile, type ScratchFile } from '../system/temporary.ts'

const READ_SIZE = 2 ** 20
const MOST_IN_MEMORY = 16 * 2 ** 20

export function seekableBytes(bytes: Buffer): SeekableSource {
  return { size: bytes.length, bytesAt: (position, length) => bytes.subarray(position, position + length) }
}

export function seekableFile(fd: number, size: number): SeekableSource {
  return {
    size,
    bytesAt(position, length) {
      const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - position)))
      let filled = 0
      try {
        for (let count = 1; count > 0 && filled < bytes.length; filled += count)
          count = fs.readSync(fd, bytes, filled, bytes.length - filled, position + filled)
      } catch (error) {
        throw new IoError(`reading failed: ${reasonOf(error)}`)
      }
      return bytes.subarray(0, filled)
    },
  }
}

/** A stretch of `file`, read in order. */
export function rangeSource(file: SeekableSource, start: number, length: number): ByteSource {
  let offset = 0
  return {
    read(into) {
      const count = file.bytesAt(start + offset, Math.min(into.length, length - offset)).copy(into)
      offset += count
      return count
    },
    close() {},
  }
}

/** Holds all of a source: a little in memory, and more in a temporary file without a name. */
export class Spool {
  #file: ScratchFile | undefined;

  *fill(source: ByteSource): Steps<SeekableSource> {
    const buffer = Buffer.allocUnsafe(READ_SIZE)
    const held: Buffer[] = []
    let size = 0
    for (let length; (length = yield* readStep(source, buffer)) > 0;) {
      held.push(Buffer.from(buffer.subarray(0, length)))
      size += length
      if (size > MOST_IN_MEMORY) for (const bytes of held.splice(0)) this.#write(bytes)
      yield
    }
    return this.#file ? seekableFile(this.#file.fd, size) : seekableBytes(Buffer.concat(held))
  }

  remove(): void {
    this.#file?.remove()
  }

  #write(bytes: Buffer): void {
    const { fd } = (this.#file ??= createScratchFile('input'))
    try {
      fs.writeFileSync(fd, bytes)
    } catch (error) {
      throw new IoError(
        `cannot hold the input in a temporary file: ${reasonOf(error)}. Set TMPDIR to a folder with more room`,
      )
    }
  }
}
