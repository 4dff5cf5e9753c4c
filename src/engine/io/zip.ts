/** Reads zip archives by their central directory, as PKWARE's APPNOTE describes them, Zip64 included. */
import { isUtf8 } from 'node:buffer'
import { afterRead, type ByteSource, type SeekableSource, type UnpackSetup } from '../model/source.ts'
import { IoError, messageOf } from '../system/errors.ts'
import { bytesSource } from './memory-sources.ts'
import { BombGuard, bombText, isBomb } from './packings/bomb-guard.ts'
import { inflateRaw } from './packings/gzip-members.ts'
import { ReadAhead } from './packings/read-ahead.ts'
import { rangeSource } from './seekable.ts'

export const ZIP_SIGNATURES = ['PK\x03\x04', 'PK\x05\x06']

export const ZIP_MAGIC = { local: 0x04034b50, central: 0x02014b50, descriptor: 0x08074b50, end: 0x06054b50 }
const ZIP64_LOCATOR = 0x07064b50
const ZIP64_EXTRA = 1
const IN_ZIP64 = 0xffffffff
const END_LENGTH = 22
const LOCATOR_LENGTH = 20
const LONGEST_COMMENT = 0xffff
const LARGEST_DIRECTORY = 64 * 2 ** 20
const STORED = 0
export const DEFLATED = 8
/** Up to this size, a member is not worth a trip to the thread pool. */
const SMALL_MEMBER = 2 ** 18

export interface ZipMember {
  readonly name: string
  readonly size: number
  readonly packedSize: number
  readonly method: number
  readonly isEncrypted: boolean
  readonly checksum: number
  /** Of its local header. */
  readonly position: number
}

const damaged = (sign: string): IoError => new IoError(`the zip archive is damaged: ${sign}`)

export function zipMembers(file: SeekableSource): ZipMember[] {
  let members: ZipMember[]
  try {
    members = parseDirectory(directoryOf(file))
  } catch (error) {
    throw error instanceof RangeError ? damaged('its directory is not valid') : error
  }
  // Members that share their bytes let a small archive stand for any amount.
  if (members.reduce((sum, { packedSize }) => sum + packedSize, 0) > file.size)
    throw damaged('its members overlap, or are larger than the archive')
  return members
}

function directoryOf(file: SeekableSource): Buffer {
  const longest = LOCATOR_LENGTH + END_LENGTH + LONGEST_COMMENT
  const tail = file.bytesAt(Math.max(0, file.size - longest), longest)
  const end = tail.length < END_LENGTH ? -1 : tail.lastIndexOf('PK\x05\x06', -END_LENGTH, 'latin1')
  if (end < 0) throw new IoError('the zip archive is cut off: its closing directory is missing')
  let [length, position] = [tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)]
  if (end >= LOCATOR_LENGTH && tail.readUInt32LE(end - LOCATOR_LENGTH) === ZIP64_LOCATOR) {
    const record = file.bytesAt(Math.min(Number(tail.readBigUInt64LE(end - 12)), file.size), 56)
    ;[length, position] = [Number(record.readBigUInt64LE(40)), Number(record.readBigUInt64LE(48))]
  }
  if (position + length > file.size) throw damaged('its directory lies outside the file')
  if (length > LARGEST_DIRECTORY)
    throw new IoError('the zip archive has a directory of over 64 MB. Unpack it')
  return file.bytesAt(position, length)
}

function parseDirectory(bytes: Buffer): ZipMember[] {
  const members: ZipMember[] = []
  for (let at = 0; at < bytes.length;) {
    if (bytes.readUInt32LE(at) !== ZIP_MAGIC.central) throw damaged('its directory is not valid')
    const nameEnd = at + 46 + bytes.readUInt16LE(at + 28)
    const extraEnd = nameEnd + bytes.readUInt16LE(at + 30)
    const name = bytes.subarray(at + 46, nameEnd)
    const wide = wideValues(bytes.subarray(nameEnd, extraEnd))
    const [size, packedSize, position] = [24, 20, 42]
      .map((offset) => bytes.readUInt32LE(at + offset))
      .map((value) => (value === IN_ZIP64 ? (wide.shift() ?? value) : value))
    members.push({
      name: name.toString(isUtf8(name) ? 'utf8' : 'latin1').replaceAll('\\', '/'),
      size,
      packedSize,
      position,
      isEncrypted: (bytes[at + 8] & 1) === 1,
      method: bytes.readUInt16LE(at + 10),
      checksum: bytes.readUInt32LE(at + 16),
    })
    at = extraEnd + bytes.readUInt16LE(at + 32)
  }
  return members
}

function wideValues(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== ZIP64_EXTRA) continue
    const length = extra.readUInt16LE(at + 2) >> 3
    return Array.from({ length }, (_, index) => Number(extra.readBigUInt64LE(at + 4 + 8 * index)))
  }
  return []
}

/** A member's bytes, checked against its size and checksum. Throws an `IoError` if it cannot be opened. */
export function openZipMember(file: SeekableSource, member: ZipMember, setup: UnpackSetup): ByteSource {
  const { method, packedSize, size, position } = member
  if (member.isEncrypted) throw new IoError('it is encrypted. Try: unzip -p ARCHIVE MEMBER | pxi')
  if (method !== STORED && method !== DEFLATED)
    throw new IoError(`it is packed by zip's method ${method}, which pxi lacks. Try: 7z x -so ARCHIVE | pxi`)
  const header = file.bytesAt(Math.min(position, file.size), 30)
  if (header.length < 30 || header.readUInt32LE(0) !== ZIP_MAGIC.local)
    throw damaged('a member is not where the directory says')
  const start = position + 30 + header.readUInt16LE(26) + header.readUInt16LE(28)
  const packed = rangeSource(file, start, packedSize)
  if (method === STORED) return checked(packed, member, setup)

  if (!setup.canWait && isBomb(size, packedSize, setup.maxRecord ?? 0))
    throw new IoError(`it ${bombText(size)}`)
  if (!setup.canWait || Math.max(size, packedSize) <= SMALL_MEMBER) {
    const { inflateRawSync } = process.getBuiltinModule('node:zlib')
    try {
      const bytes = inflateRawSync(file.bytesAt(start, packedSize), { maxOutputLength: size + 1 })
      return checked(bytesSource(bytes), member, setup)
    } catch (error) {
      // The stream below finds the text before the damage.
      if (!setup.canWait) throw damaged(messageOf(error))
    }
  }
  const inflated = new ReadAhead(packed, (source, queue) => inflateRaw(source, queue, damaged))
  return checked(inflated, member, setup)
}

function checked(source: ByteSource, member: ZipMember, { maxRecord }: UnpackSetup): ByteSource {
  const { crc32 } = process.getBuiltinModule('node:zlib')
  const guard = new BombGuard(maxRecord)
  let [size, checksum] = [0, 0]
  return {
    read: (into) =>
      afterRead(source.read(into), (length) => {
        const bytes = into.subarray(0, length)
        size += length
        if (size > member.size) throw damaged('a member is longer than the directory says')
        if (length > 0) checksum = crc32(bytes, checksum)
        else if (size < member.size || checksum !== member.checksum)
          throw damaged('a checksum does not match, so records that were read from it may be wrong')
        if (length > 0) guard.count((length * member.packedSize) / member.size, bytes)
        return length
      }),
    close: () => source.close(),
  }
}
