/**
 * From stored bytes to the text that readers want, in layers: the packing, the encoding, skipped lines. A layer that
 * finds nothing to do steps aside, so that plain UTF-8 goes from the system straight into the caller's buffer.
 */
import type { Options } from '../model/pipeline.ts'
import { afterRead, type ByteSource, type Packing, type TextSource } from '../model/source.ts'
import { EncodingFilter } from './encodings/encoding-filter.ts'
import { type Filter, FilteredSource } from './filter.ts'
import { HttpHeaderFilter, SkipLinesFilter } from './leading-lines.ts'
import { Lookahead } from './lookahead.ts'
import { UnpackingLayer } from './packings/unpacking.ts'

export interface TextListener {
  note(message: string): void
  printError(text: string): void
}

/** An input unpacked, but not yet decoded. It may turn out not to be text. */
export interface Content {
  readonly bytes: ByteSource
  readonly packing: Packing | undefined
  readonly droppedLines: number
  readonly storedBytesRead: number
  readonly verbatim: boolean
}

/**
 * `options.chunker`, if given, names what will cut the text. Throws a `UsageError` for an unknown `--encoding`.
 * The messages of failed reads do not name the input.
 */
export function openText(source: ByteSource, options: Options, listener: TextListener): TextSource {
  return decodeContent(openContent(source, options, listener), options, listener)
}

export function openContent(
  source: ByteSource,
  options: Options,
  listener: TextListener,
  canWait = true,
): Content & { readonly bytes: Lookahead } {
  // Headers may precede a body that is compressed or marked, or have been compressed or encoded with it.
  const headers = headerFilter(options, listener)
  const stored = new CountedSource(source)
  const unpacked = new UnpackingLayer(through(stored, [headers]), { canWait, maxRecord: options.maxRecord })
  return {
    bytes: new Lookahead(unpacked),
    verbatim: Boolean(source.verbatim),
    get packing() {
      return unpacked.packing
    },
    get droppedLines() {
      return headers.droppedLines
    },
    get storedBytesRead() {
      return unpacked.packedBytesRead ?? stored.count
    },
  }
}

export function decodeContent(content: Content, options: Options, listener: TextListener): TextSource {
  const { skipLines, ...encodingOptions } = content.verbatim ? ({ encoding: 'utf-8' } as Options) : options
  const [packedHeaders, encodedHeaders] = [headerFilter(options, listener), headerFilter(options, listener)]
  const decoding = new EncodingFilter(encodingOptions, (message) => listener.note(message))
  const skipping = new SkipLinesFilter(Number(skipLines ?? 0))
  const text = through(content.bytes, [packedHeaders, decoding, encodedHeaders, skipping])

  return {
    read: (into) => text.read(into),
    close: () => text.close(),
    get droppedLines() {
      const droppers = [content, packedHeaders, encodedHeaders, skipping]
      return droppers.reduce((sum, each) => sum + each.droppedLines, 0)
    },
    get storedBytesRead() {
      return content.storedBytesRead
    },
    get storage() {
      const { packing } = content
      const { encoding, byteOrderMark } = decoding
      return { packing, encoding, byteOrderMark }
    },
  }
}

function headerFilter({ verbose }: Options, listener: TextListener): HttpHeaderFilter {
  return new HttpHeaderFilter((block) => void (verbose && listener.printError(block)))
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
