import type { ByteSource } from '../../model/source.ts'
import { IoError, messageOf } from '../../system/errors.ts'
import { bytesSource, readAll } from '../memory-sources.ts'
import { type InflatedWithInfo, inflateMembers } from './gzip-members.ts'
import { ReadAhead } from './read-ahead.ts'

/** Node streams only on its thread pool, so for a caller that cannot wait all is inflated at once. */
export function gunzip(packed: ByteSource, canWait: boolean): ByteSource {
  if (canWait) return new ReadAhead(packed, inflateMembers)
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
  return bytesSource(parts.length === 1 ? parts[0] : Buffer.concat(parts), packed)
}
