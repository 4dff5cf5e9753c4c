/**
 * Reads the members of a gzip stream (RFC 1952). Headers and checksums are handled here and zlib only inflates,
 * because Node's own gunzip discards the output of a call that fails: a wrong checksum or trailing garbage would
 * take good records with it, and data after zero padding would be dropped without a word.
 */
import { afterRead, type ByteSource } from '../../model/source.ts'
import { IoError } from '../../system/errors.ts'
import { codeOf } from '../../system/system-error.ts'
import { NO_BYTES } from '../filter.ts'
import { bytesSource } from '../memory-sources.ts'
import { CHUNK_SIZE, type ChunkQueue } from './read-ahead.ts'

const PACKED_READ_SIZE = 2 ** 20
/** A member up to this size, as bgzip and appending loggers write them, is not worth a trip to the thread pool. */
const SMALL_MEMBER = 2 ** 16
/** Up to this size, a member with damaged data is inflated again to find all the text before the damage. */
const SALVAGED_MEMBER = 8 * 2 ** 20

const DEFLATE = 8
const FLAGS = { headerChecksum: 2, extra: 4, name: 8, comment: 16, reserved: 0xe0 }

/** What zlib's synchronous calls give with the option `info`. `bytesWritten` counts the input that was used. */
export interface InflatedWithInfo {
  readonly buffer: Buffer
  readonly engine: { readonly bytesWritten: number }
}

const zlib = (): typeof import('node:zlib') => process.getBuiltinModule('node:zlib')

const cutOff = (): IoError => new IoError('the gzip stream is cut off, so its last records are missing')
const damaged = (sign: string): IoError => new IoError(`the gzip stream is damaged: ${sign}`)

export async function inflateMembers(source: ByteSource, queue: ChunkQueue): Promise<void> {
  const packed = new PackedBytes(source)
  do {
    await skipHeader(packed)
    const member = new Member(queue)
    if (!inflateSmall(packed, member)) await inflateLarge(packed, member, cutOff, damaged)
    member.verify(await packed.take(8))
    queue.packedBytesUsed = packed.used
    await queue.room()
    // Tapes and some archivers pad with zeros.
  } while (await packed.skipUntil((byte) => byte !== 0))
}

/** A bare deflate stream, as a member of a zip archive is. */
export async function inflateRaw(
  source: ByteSource,
  queue: ChunkQueue,
  failure: (sign: string) => IoError,
): Promise<void> {
  // The byte that follows lets the end of the stream be told from a cut.
  const closing = bytesSource(Buffer.of(0))
  const closed: ByteSource = {
    read: (into) => afterRead(source.read(into), (length) => length || closing.read(into)),
    close() {},
  }
  await inflateLarge(
    new PackedBytes(closed),
    new Member(queue),
    () => failure('a member is cut off'),
    failure,
  )
}

async function skipHeader(packed: PackedBytes): Promise<void> {
  if ((await packed.take(1))[0] !== 0x1f || (await packed.take(1))[0] !== 0x8b)
    throw new IoError('the gzip stream is followed by bytes that are not gzip, and those were not read')
  const [method, flags] = await packed.take(8)
  if (method !== DEFLATE || flags & FLAGS.reserved) throw damaged('its header is not valid')
  if (flags & FLAGS.extra) await packed.take((await packed.take(2)).readUInt16LE())
  for (const text of [FLAGS.name, FLAGS.comment]) {
    if (!(flags & text)) continue
    await packed.skipUntil((byte) => byte === 0)
    await packed.take(1)
  }
  if (flags & FLAGS.headerChecksum) await packed.take(2)
}

/** Gives false, having used nothing, unless the whole member is at hand, small and sound. */
function inflateSmall(packed: PackedBytes, member: Member): boolean {
  let result: InflatedWithInfo
  try {
    const options = { info: true, maxOutputLength: SMALL_MEMBER }
    result = zlib().inflateRawSync(packed.atHand, options) as unknown as InflatedWithInfo
  } catch {
    return false
  }
  // A copy, or each short text would hold on to a whole chunk.
  member.add(Buffer.from(result.buffer))
  packed.skip(result.engine.bytesWritten)
  return true
}

async function inflateLarge(
  packed: PackedBytes,
  member: Member,
  cutOff: () => IoError,
  damaged: (sign: string) => IoError,
): Promise<void> {
  const inflater = zlib().createInflateRaw({ chunkSize: CHUNK_SIZE })
  let fail: (error: unknown) => void
  inflater.on('error', (error) => fail(error))
  const start = packed.used
  inflater.on('data', (chunk: Buffer) => {
    member.queue.packedBytesUsed = start + inflater.bytesWritten
    member.add(chunk)
    const room = member.queue.room()
    if (room) inflater.pause()
    room?.then(() => inflater.resume(), fail)
  })
  const history: Buffer[] = []
  try {
    for (let ended = false; !ended;) {
      if (!(await packed.fill())) throw cutOff()
      const before = inflater.bytesWritten
      if (Math.max(before, member.length) <= SALVAGED_MEMBER) history.push(Buffer.from(packed.atHand))
      else history.length = 0
      await new Promise<void>((resolve, reject) => {
        fail = reject
        inflater.write(packed.atHand, (error) => (error ? reject(error) : resolve()))
      })
      packed.skip(inflater.bytesWritten - before)
      ended = packed.atHand.length > 0
    }
  } catch (error) {
    if (codeOf(error) !== 'Z_DATA_ERROR') throw error
    inflater.removeAllListeners('data')
    member.add(inflateUntilDamage(Buffer.concat(history)).subarray(member.length))
    throw damaged((error as Error).message)
  } finally {
    // What a pause has held back goes to the listener now.
    while (inflater.read() !== null);
    inflater.destroy()
  }
}

/** The text of the longest prefix that inflates, found by bisection. */
function inflateUntilDamage(deflated: Buffer): Buffer {
  const options = { finishFlush: zlib().constants.Z_SYNC_FLUSH, maxOutputLength: 2 * SALVAGED_MEMBER }
  let text = NO_BYTES
  for (let good = 0, bad = deflated.length; bad - good > 1;) {
    const middle = (good + bad) >>> 1
    try {
      text = zlib().inflateRawSync(deflated.subarray(0, middle), options)
      good = middle
    } catch {
      bad = middle
    }
  }
  return text
}

/** The text of one member, on its way to the queue. */
class Member {
  readonly queue: ChunkQueue
  length = 0
  #checksum = 0

  constructor(queue: ChunkQueue) {
    this.queue = queue
  }

  add(chunk: Buffer): void {
    if (chunk.length === 0) return
    this.length += chunk.length
    this.#checksum = zlib().crc32(chunk, this.#checksum)
    this.queue.push(chunk)
  }

  verify(trailer: Buffer): void {
    if (trailer.readUInt32LE(0) !== this.#checksum || trailer.readUInt32LE(4) !== this.length % 2 ** 32)
      throw damaged('its checksum does not match, so records that were read from it may be wrong')
  }
}

/** A cursor over the compressed bytes. */
class PackedBytes {
  atHand = NO_BYTES
  used = 0
  readonly #source: ByteSource
  readonly #buffer = Buffer.allocUnsafe(PACKED_READ_SIZE)

  constructor(source: ByteSource) {
    this.#source = source
  }

  /** Gives false at the end. */
  async fill(): Promise<boolean> {
    if (this.atHand.length === 0)
      this.atHand = this.#buffer.subarray(0, await this.#source.read(this.#buffer))
    return this.atHand.length > 0
  }

  skip(length: number): void {
    this.used += length
    this.atHand = this.atHand.subarray(length)
  }

  /** Gives false if no byte passes. */
  async skipUntil(test: (byte: number) => boolean): Promise<boolean> {
    while (await this.fill()) {
      const found = this.atHand.findIndex(test)
      this.skip(found < 0 ? this.atHand.length : found)
      if (found >= 0) return true
    }
    return false
  }

  async take(length: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafe(length)
    for (let taken = 0; taken < length;) {
      if (!(await this.fill())) throw cutOff()
      const copied = this.atHand.copy(bytes, taken)
      this.skip(copied)
      taken += copied
    }
    return bytes
  }
}
