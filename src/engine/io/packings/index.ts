/** The packings, each known by its first bytes. `model/registry.ts` has their extensions. */
import { type PackingName, parseFileName } from '../../model/registry.ts'
import type { Sink } from '../../model/sink.ts'
import type { Packing } from '../../model/source.ts'
import { GZIP } from '../signatures.ts'
import { gunzip } from './gzip.ts'
import { GzipSink } from './gzip-sink.ts'
import { unpackXz } from './xz.ts'
import { unpackZstd, ZstdSink } from './zstd.ts'

export const PACKINGS: Readonly<Record<PackingName, Packing>> = {
  gzip: {
    name: 'gzip',
    signatures: [GZIP],
    unpack: (packed, { canWait }) => gunzip(packed, canWait),
    pack: (next, isLive) => new GzipSink(next, isLive),
  },
  zstd: {
    name: 'zstd',
    // The second is the skippable frame with which pzstd starts.
    signatures: ['\x28\xb5\x2f\xfd', '\x50\x2a\x4d\x18'],
    unpack: (packed, setup) => unpackZstd(packed, setup),
    pack: (next, isLive) => new ZstdSink(next, isLive),
  },
  xz: { name: 'xz', signatures: ['\xfd7zXZ\0'], unpack: (packed, setup) => unpackXz(packed, setup) },
}

/** `file`, behind the packing that its name announces, if there is one. */
export function packedByName(name: string, file: Sink, isLive = false): Sink {
  const { packing } = parseFileName(name)
  return (packing && PACKINGS[packing].pack?.(file, isLive)) ?? file
}
