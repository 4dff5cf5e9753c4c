/**
 * The one way to open an input, for a run, a join and `read()`. The name and the flags have chosen a reader. The
 * first bytes may overrule that, or show that the input is an archive of other inputs.
 */
import type { ChunkerDefinition, ReaderDefinition } from '../model/format.ts'
import type { Options } from '../model/pipeline.ts'
import { findExtension, type Registry } from '../model/registry.ts'
import type { ByteSource, Input, SeekableSource, Steps, TextSource } from '../model/source.ts'
import { IoError } from '../system/errors.ts'
import { isPassedOver, isReadAsMember } from './folders.ts'
import { failedSource } from './inputs.ts'
import { Lookahead } from './lookahead.ts'
import { Spool } from './seekable.ts'
import { findSignature } from './signatures.ts'
import { decodeContent, openContent, type TextListener } from './text-source.ts'
import { openZipMember, ZIP_SIGNATURES, type ZipMember, zipMembers } from './zip.ts'

const MAGIC_LENGTH = 4
const LONGEST_LEADING_SPACE = 4096
/** How long after its first bytes an input may take to show its format. */
const DETECTION_MS = 500

export type Opened =
  | {
      readonly kind: 'text'
      readonly reader: ReaderDefinition
      readonly text: TextSource
      readonly note?: string
    }
  | { readonly kind: 'binary'; readonly reader: ReaderDefinition; readonly file: SeekableSource }
  | { readonly kind: 'archive'; readonly members: readonly Input[] }

export interface OpeningSetup {
  readonly input: Input
  readonly reader: ReaderDefinition
  readonly chunker: ChunkerDefinition
  /** The format that `--from` names, if it counts for this input. */
  readonly from: string | undefined
  readonly registry: Registry
  readonly options: Options
  readonly listener: TextListener
  readonly canWait: boolean
}

export class Opening {
  readonly #source: ByteSource
  readonly #setup: OpeningSetup
  readonly #content: ReturnType<typeof openContent>
  #spool: Spool | undefined

  constructor(source: ByteSource, setup: OpeningSetup) {
    this.#source = source
    this.#setup = setup
    this.#content = openContent(source, setup.options, setup.listener, setup.canWait)
  }

  /** Throws an `IoError` that does not name the input. */
  *open(): Steps<Opened> {
    const { registry, reader, from } = this.#setup
    const binaries = registry.readers.filter((each) => each.binary)
    const signatures = [...binaries.map((each) => each.binary!.signature), ...ZIP_SIGNATURES]
    // Where the name or a flag announces the format, its magic number is enough.
    if (reader.binary) signatures.push(reader.binary.signature.slice(0, MAGIC_LENGTH))
    const signature = yield* this.#content.bytes.look((start, atEnd) =>
      findSignature(start, signatures, (each) => [each], atEnd),
    )
    if (!signature) return yield* this.#openAsText()

    const file = yield* this.#seekable()
    const claimant = binaries.find(
      ({ binary }) => binary!.signature.startsWith(signature) && (binary!.claims?.(file) ?? true),
    )
    if (!claimant) return { kind: 'archive', members: this.#membersOf(file) }
    if (from !== undefined && from !== 'auto' && claimant !== reader)
      throw new IoError(`the input is in the format ${claimant.name}, not ${reader.name}. Leave out --from`)
    return { kind: 'binary', reader: claimant, file }
  }

  close(): void {
    this.#content.bytes.close()
    this.#spool?.remove()
  }

  *#openAsText(): Steps<Opened> {
    const { input, reader, from, registry, options, listener } = this.#setup
    const text = decodeContent(this.#content, options, listener)
    if (reader.detect && this.#setup.chunker.defersToReader) return yield* this.#detectIn(text)
    const isOnlyAnnounced = reader.yields && (input.format ?? from) === undefined
    if (!isOnlyAnnounced && !reader.binary) return { kind: 'text', reader, text }

    // Until this extension had a format, its files were read as JSON.
    const ahead = new Lookahead(text)
    const isJson = (yield* ahead.look(startsLikeJson)) && isOnlyAnnounced
    const chosen = isJson ? findExtension(registry.readers, 'json')! : reader
    if (!chosen.binary) return { kind: 'text', reader: chosen, text: readingFrom(ahead, text) }
    // A failed read, or the signature of yet another format, says more.
    const isEmpty = ahead.read(Buffer.alloc(1)) === 0
    const found = isEmpty
      ? 'is empty'
      : 'starts as no such file does. If it is text, name its format with --from'
    throw new IoError(`cannot be read as ${reader.name}: it ${found}`)
  }

  *#detectIn(text: TextSource): Steps<Opened> {
    const ahead = new Lookahead(text)
    const { reader, note } = yield* ahead.look(this.#setup.reader.detect!, DETECTION_MS)
    return { kind: 'text', reader, text: readingFrom(ahead, text), note }
  }

  *#seekable(): Steps<SeekableSource> {
    const { packing, droppedLines, bytes } = this.#content
    const isAsStored = !packing && droppedLines === 0
    return (isAsStored && this.#source.seekable) || (yield* (this.#spool = new Spool()).fill(bytes))
  }

  #membersOf(file: SeekableSource): Input[] {
    const { input, registry, options, canWait, from } = this.#setup
    if (input.isInArchive) throw new IoError('it is an archive inside an archive. Unpack the outer one first')
    const all = zipMembers(file)
    const files = all.filter(({ name }) => !name.endsWith('/') && !name.split('/').some(isPassedOver))
    // The XML inside an office document is no data of the user's.
    if (all.some(({ name }) => name === '[Content_Types].xml' || name === 'mimetype'))
      throw new IoError('it is an office document, but no .xlsx workbook. Save it as one, or as CSV')
    const known = files.filter(({ name }) => isReadAsMember(name, registry, 'archive'))
    const wanted = known.length === 0 && from !== undefined ? files : known
    if (wanted.length === 0)
      throw new IoError('no member of the zip archive has a known extension. --from FORMAT reads them all')
    const open = (member: ZipMember): ByteSource => {
      try {
        return openZipMember(file, member, { canWait, maxRecord: options.maxRecord })
      } catch (error) {
        return failedSource(error)
      }
    }
    return wanted.map((member) => ({
      name: `${input.name}/${member.name}`,
      size: member.size,
      isInArchive: true,
      open: () => open(member),
    }))
  }
}

function startsLikeJson(start: Buffer, atEnd: boolean): boolean | undefined {
  const text = start.toString('latin1', 0, LONGEST_LEADING_SPACE)
  if (!atEnd && text.length < LONGEST_LEADING_SPACE && /^\s*(?:\[\s*)?$/.test(text)) return undefined
  return /^\s*(?:\[\s*)?\{/.test(text)
}

function readingFrom(ahead: Lookahead, text: TextSource): TextSource {
  return Object.create(text, { read: { value: (into: Buffer) => ahead.read(into) } }) as TextSource
}
