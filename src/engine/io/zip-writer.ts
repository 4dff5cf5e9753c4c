/** Writes a zip archive as a stream: each member's sizes follow it, so nothing is held or revisited. */
import { IoError } from '../system/errors.ts'
import { DEFLATED, ZIP_MAGIC } from './zip.ts'

/** Text is deflated in stretches of this length, each ending on a byte so that the next can follow. */
const STRETCH = 2 ** 20
const LARGEST = 2 ** 32 - 2
const VERSION = 20
const SIZES_FOLLOW = 8
/** 1 January 1980, so that equal records give equal files. */
const DOS_DATE = 0x21

interface Member {
  readonly name: Buffer
  readonly position: number
  checksum: number
  packedSize: number
  size: number
}

export class ZipWriter {
  readonly #send: (bytes: Buffer) => void
  readonly #members: Member[] = []
  #position = 0
  #text = ''

  constructor(send: (bytes: Buffer) => void) {
    this.#send = send
  }

  /** Ends the member before. */
  begin(name: string): void {
    this.#endMember()
    const member = { name: Buffer.from(name), position: this.#position, checksum: 0, packedSize: 0, size: 0 }
    this.#members.push(member)
    this.#emit(words(ZIP_MAGIC.local), describe(member), member.name)
  }

  write(text: string): void {
    this.#text += text
    if (this.#text.length >= STRETCH) this.#deflate(false)
  }

  end(): void {
    this.#endMember()
    const start = this.#position
    for (const member of this.#members) {
      const rest = [halves(0, 0, 0), words(0, member.position), member.name]
      this.#emit(words(ZIP_MAGIC.central), halves(VERSION), describe(member), ...rest)
    }
    const { length } = this.#members
    this.#emit(
      words(ZIP_MAGIC.end),
      halves(0, 0, length, length),
      words(this.#position - start, start),
      halves(0),
    )
  }

  #endMember(): void {
    const member = this.#members.at(-1)
    if (!member) return
    this.#deflate(true)
    this.#emit(words(ZIP_MAGIC.descriptor, member.checksum, member.packedSize, member.size))
  }

  #deflate(isLast: boolean): void {
    const { constants, crc32, deflateRawSync } = process.getBuiltinModule('node:zlib')
    const member = this.#members.at(-1)!
    const bytes = Buffer.from(this.#text)
    this.#text = ''
    const packed = deflateRawSync(bytes, {
      level: 4,
      finishFlush: isLast ? constants.Z_FINISH : constants.Z_SYNC_FLUSH,
    })
    if (bytes.length > 0) member.checksum = crc32(bytes, member.checksum)
    member.size += bytes.length
    member.packedSize += packed.length
    if (member.size > LARGEST)
      throw new IoError('the sheet would be larger than 4 GB. Write Parquet or CSV instead')
    this.#emit(packed)
  }

  #emit(...parts: Buffer[]): void {
    for (const part of parts) this.#position += part.length
    this.#send(Buffer.concat(parts))
  }
}

/** The fields that a member's two headers share. */
function describe({ name, checksum, packedSize, size }: Member): Buffer {
  const settings = halves(VERSION, SIZES_FOLLOW, DEFLATED, 0, DOS_DATE)
  return Buffer.concat([settings, words(checksum, packedSize, size), halves(name.length, 0)])
}

const halves = (...values: number[]): Buffer => Buffer.from(Uint16Array.from(values).buffer)
const words = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer)
