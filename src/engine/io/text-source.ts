/**
 * From stored bytes to the text that readers want, in layers: gzip, the encoding, skipped lines. A layer that
 * finds nothing to do steps aside, so that plain UTF-8 goes from the system straight into the caller's buffer.
 */
import type { Options } from '../model/pipeline.ts'
import { afterRead, type ByteSource, type TextSource } from '../model/source.ts'
import { EncodingFilter } from './encodings/encoding-filter.ts'
import { type Filter, FilteredSource } from './filter.ts'
import { HttpHeaderFilter, SkipLinesFilter } from './leading-lines.ts'
import { GzipLayer, type Gunzip, gunzipAhead } from './packings/gzip.ts'

export interface TextListener {
  note(message: string): void
  printError(text: string): void
}

/**
 * `options.chunker`, if given, names what will cut the text. Throws a `UsageError` for an unknown `--encoding`.
 * The messages of failed reads do not name the input.
 */
export function openText(
  source: ByteSource,
  options: Options,
  listener: TextListener,
  gunzip: Gunzip = gunzipAhead,
): TextSource {
  const { skipLines, ...encodingOptions } = source.verbatim ? ({ encoding: 'utf-8' } as Options) : options
  const showHeaders = (block: string): void => void (options.verbose && listener.printError(block))
  const [outerHeaders, packedHeaders, encodedHeaders] = [0, 1, 2].map(() => new HttpHeaderFilter(showHeaders))
  const decoding = new EncodingFilter(encodingOptions, (message) => listener.note(message))
  const skipping = new SkipLinesFilter(Number(skipLines ?? 0))

  // Headers may precede a body that is compressed or marked, or have been compressed or encoded with it.
  const stored = new CountedSource(source)
  const unpacked = new GzipLayer(through(stored, [outerHeaders]), gunzip)
  const text = through(unpacked, [packedHeaders, decoding, encodedHeaders, skipping])

  return {
    read: (into) => text.read(into),
    close: () => text.close(),
    get droppedLines() {
      const droppers = [outerHeaders, packedHeaders, encodedHeaders, skipping]
      return droppers.reduce((sum, each) => sum + each.droppedLines, 0)
    },
    get storedBytesRead() {
      return stored.count
    },
    get storage() {
      return { gzip: unpacked.isGzip, encoding: decoding.encoding, byteOrderMark: decoding.byteOrderMark }
    },
  }
}

function through(source: ByteSource, filters: readonly Filter[]): ByteSource {
  return filters.reduce<ByteSource>((inner, filter) => new FilteredSource(inner, filter), source)
}

class CountedSource implements ByteSource {
  count = 0
  readonly #source: ByteSource

  constructor(source: ByteSource) {
    this.#source = source
  }

  read(into: Buffer): number | Promise<number> {
    return afterRead(this.#source.read(into), (length) => {
      this.count += length
      return length
    })
  }

  close(): void {
    this.#source.close()
  }
}
