import { GzipSink } from '../io/packings/gzip-sink.ts'
import type { Sink } from '../model/sink.ts'

/** `file`, under the packing that its name announces. */
export function packedAs(name: string, file: Sink, isLive = false): Sink {
  return /\.gz$/i.test(name) ? new GzipSink(file, isLive) : file
}
