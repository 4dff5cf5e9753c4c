/** Parses the XML parts of a workbook as streams. */
import type { SaxesParser } from 'saxes'
import { openZipMember, type ZipMember, zipMembers } from '../../io/zip.ts'
import { readStep, type SeekableSource, type Steps } from '../../model/source.ts'
import { IoError } from '../../system/errors.ts'
import { loadPackage } from '../../system/installation.ts'

const MEGABYTE = 2 ** 20
const READ_SIZE = 2 ** 16
/** Sheets unpack to some 5 to 40 times their size. */
const HIGHEST_RATIO = 200
const HARMLESS_SIZE = 16 * MEGABYTE
/** Of one tag or text. Excel's cells hold 32,767 characters. */
const LONGEST_TOKEN = 32 * MEGABYTE
const DEEPEST = 200
export const ROW_END = '</row>'

export type Attributes = Record<string, string | undefined>

/** Element names come without their prefix. */
export interface PartHandler {
  open(name: string, attributes: Attributes): void
  text?(text: string): void
  close?(name: string): void
  /** Called behind a `</row>`. Reads the rows from there that need no parser, and gives the place after them. */
  readRows?(text: string, from: number): number
}

export class Parts {
  readonly #file: SeekableSource
  readonly #members: ReadonlyMap<string, ZipMember>
  readonly #canWait: boolean

  constructor(file: SeekableSource, canWait: boolean) {
    this.#file = file
    this.#canWait = canWait
    this.#members = new Map(zipMembers(file).map((member) => [keyOf(member.name), member]))
  }

  get names(): string[] {
    return [...this.#members.keys()]
  }

  has(name: string): boolean {
    return this.#members.has(keyOf(name))
  }

  /** `afterRead` is told the share of the part that has been parsed. */
  *parse(name: string, handler: PartHandler, afterRead?: (share: number) => void): Steps {
    const member = this.#members.get(keyOf(name))
    if (!member) throw new IoError(`the workbook is damaged: it lacks ${name}`)
    if (member.size > HARMLESS_SIZE && member.size > HIGHEST_RATIO * member.packedSize)
      throw new IoError(
        `${name} unpacks to over ${HIGHEST_RATIO} times its size, as no real workbook's parts do`,
      )
    const source = openZipMember(this.#file, member, { canWait: this.#canWait, maxRecord: Infinity })
    const buffer = Buffer.allocUnsafe(READ_SIZE)
    let [parsed, sinceTag, closed] = [0, 0, 0]
    const parser = parserFor(
      name,
      handler,
      () => (sinceTag = 0),
      () => closed++,
    )
    let decoder: InstanceType<typeof TextDecoder> | undefined
    try {
      for (let length; (length = yield* readStep(source, buffer)) > 0;) {
        decoder ??= new TextDecoder(
          buffer[0] === 0xff ? 'utf-16le' : buffer[0] === 0xfe ? 'utf-16be' : 'utf-8',
        )
        const text = decoder.decode(buffer.subarray(0, length), { stream: true })
        let at = 0
        for (let end; handler.readRows && (end = text.indexOf(ROW_END, at)) >= 0;) {
          parser.write(text.slice(at, end))
          // Inside a comment or CDATA, these characters close nothing.
          const before = closed
          parser.write(ROW_END)
          at = closed > before ? handler.readRows(text, end + ROW_END.length) : end + ROW_END.length
        }
        parser.write(text.slice(at))
        if ((sinceTag += length) > LONGEST_TOKEN) throw new IoError(`${name} holds a text of over 32 MB`)
        afterRead?.((parsed += length) / member.size)
        yield
      }
      parser.close()
    } finally {
      source.close()
    }
  }
}

/** The names of parts ignore case. */
function keyOf(name: string): string {
  return name.replace(/^\//, '').toLowerCase()
}

function parserFor(part: string, handler: PartHandler, onOpen: () => void, onClose: () => void): SaxesParser {
  const parser = new (loadPackage<typeof import('saxes')>('saxes').SaxesParser)({ position: false })
  const local = (name: string): string => (name.length < 3 ? name : name.slice(name.indexOf(':') + 1))
  const damaged = (sign: string): IoError => new IoError(`the workbook is damaged: in ${part}, ${sign}`)
  let depth = 0
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > DEEPEST) throw damaged('elements are nested too deeply')
    onOpen()
    handler.open(local(name), attributes as Attributes)
  })
  parser.on('closetag', ({ name }) => {
    depth--
    onClose()
    handler.close?.(local(name))
  })
  parser.on('text', (text) => handler.text?.(text))
  parser.on('cdata', (text) => handler.text?.(text))
  parser.on('error', ({ message }) => {
    throw damaged(message.replace(/\.$/, ''))
  })
  return parser
}
