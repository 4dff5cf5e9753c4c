/**
 * Finds an input's encoding, and gives UTF-8. The first bytes decide on a mark, an XML declaration or UTF-16. After that, ASCII
 * passes until the first character beyond it decides between UTF-8 and Windows-1252.
 */
import { isAscii, isUtf8 } from 'node:buffer'
import type { Options } from '../../model/pipeline.ts'
import { isContinuationByte } from '../../system/bytes.ts'
import { IoError } from '../../system/errors.ts'
import { type Converted, dropped, type Filter, NEEDS_MORE, passed } from '../filter.ts'
import {
  describeTar,
  describeUnmarkedUtf32,
  describeUnreadable,
  guessUtf16,
  startsLikeAscii,
  startsWith,
} from '../signatures.ts'
import { createDecoder, type Decode, encodingNamed, findEncoding } from './decoders.ts'

const LONGEST_DECLARATION = 256

const MARKS = [
  { encoding: 'utf-8', signature: '\xef\xbb\xbf' },
  { encoding: 'utf-16le', signature: '\xff\xfe' },
  { encoding: 'utf-16be', signature: '\xfe\xff' },
] as const

export class EncodingFilter implements Filter {
  encoding = 'utf-8'
  byteOrderMark = false
  finished = false
  readonly #options: Options
  readonly #note: (message: string) => void
  readonly #named: string | undefined
  #convert: Decode = this.#readStart

  constructor(options: Options, note: (message: string) => void) {
    this.#options = options
    this.#note = note
    this.#named = options.encoding === undefined ? undefined : encodingNamed(String(options.encoding))
  }

  convert(bytes: Buffer, atEnd: boolean): Converted {
    return this.#convert(bytes, atEnd)
  }

  #readStart(bytes: Buffer, atEnd: boolean): Converted {
    if (refuse(describeUnreadable(bytes, atEnd)) === undefined) return NEEDS_MORE
    for (const { encoding, signature } of MARKS) {
      const isMarked = startsWith(bytes, signature, atEnd)
      if (isMarked === undefined) return NEEDS_MORE
      if (isMarked && this.#contradicts(encoding)) {
        this.#note(`read as ${this.#named}, as --encoding says, but it starts with the mark of ${encoding}`)
        this.#settle(this.#named!)
        return this.#convert(bytes, atEnd)
      }
      if (isMarked) {
        this.byteOrderMark = true
        this.#settle(encoding)
        return dropped(signature.length)
      }
    }
    const named = this.#leavesByteOrderOpen() ? undefined : this.#named
    const declared = named ?? this.#declaredByXml(bytes, atEnd)
    const encoding = declared === false ? this.#guessWide(bytes, atEnd) : declared
    if (encoding === undefined) return NEEDS_MORE
    if (encoding || this.#named || this.#options.strict) this.#settle(encoding || (this.#named ?? 'utf-8'))
    else this.#convert = this.#passAscii
    return this.#convert(bytes, atEnd)
  }

  /** A declaration that can be read as ASCII is wrong if it says UTF-16, as that of .NET often does. */
  #declaredByXml(bytes: Buffer, atEnd: boolean): string | false | undefined {
    const isXml = startsWith(bytes, '<?xml', atEnd)
    if (!isXml || this.#named) return isXml && false
    const start = bytes.toString('latin1', 0, LONGEST_DECLARATION)
    if (!start.includes('>') && !atEnd && start.length < LONGEST_DECLARATION) return undefined
    const label = /^[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/.exec(start)?.[1]
    const encoding = label === undefined ? undefined : findEncoding(label)
    return encoding !== undefined && !encoding.startsWith('utf-') && encoding
  }

  #leavesByteOrderOpen(): boolean {
    return /^utf[-_]?16$/i.test(String(this.#options.encoding))
  }

  #contradicts(marked: string): boolean {
    if (this.#leavesByteOrderOpen()) return marked === 'utf-8'
    return this.#named !== undefined && this.#named !== marked
  }

  #guessWide(bytes: Buffer, atEnd: boolean): string | false | undefined {
    // Where NUL separates records, as from `find -print0`, it says nothing of the encoding.
    if (/\0|\\0/.test(String(this.#options.separator))) return false
    if (bytes.length < 2) return atEnd ? false : undefined
    if (startsLikeAscii(bytes) && this.#mayEndRecordInLine(bytes)) return false
    if (refuse(describeUnmarkedUtf32(bytes, atEnd)) === undefined) return undefined
    const utf16 = guessUtf16(bytes, atEnd)
    return utf16 === false ? refuse(describeTar(bytes)) : utf16
  }

  /** Then the input is not kept waiting for a line end that may never come. */
  #mayEndRecordInLine(bytes: Buffer): boolean {
    const { chunker = 'auto', separator } = this.#options
    if ((chunker !== 'auto' && chunker !== 'line') || separator !== undefined) return true
    return /^(?:[{[/]|[\t-\r\x1e ][\t-\r\x1e {[/])/.test(bytes.toString('latin1', 0, 2))
  }

  #settle(encoding: string): void {
    if (this.#options.strict && !this.#named && encoding.startsWith('utf-16'))
      throw new IoError(`the input is UTF-16, and --strict takes only UTF-8. Try --encoding ${encoding}`)
    this.encoding = encoding
    this.finished = encoding === 'utf-8'
    this.#convert = this.finished ? passed : createDecoder(encoding)
  }

  #passAscii(bytes: Buffer, atEnd: boolean): Converted {
    if (isAscii(bytes)) return passed(bytes)
    const start = firstBeyondAscii(bytes)
    const isValid = startsValidCharacter(bytes.subarray(start), atEnd)
    // The records before a guess go first, so that the note has the same place however reads cut the input.
    if (!isValid && start > 0) return passed(bytes.subarray(0, start))
    if (isValid === undefined) return NEEDS_MORE
    if (!isValid)
      this.#note('not valid UTF-8, so read as Windows-1252. Name another encoding with --encoding LABEL')
    this.#settle(isValid ? 'utf-8' : 'windows-1252')
    return this.#convert(bytes, atEnd)
  }
}

/** Throws if the input has been described as something other than text. */
function refuse(description: string | false | undefined): false | undefined {
  if (typeof description === 'string') throw new IoError(`the input is ${description}`)
  return description
}

function firstBeyondAscii(bytes: Buffer): number {
  const stride = 4096
  let at = 0
  while (isAscii(bytes.subarray(at, at + stride))) at += stride
  while (bytes[at] < 0x80) at++
  return at
}

/** `undefined` if `bytes` end inside what may still become a character of UTF-8. */
function startsValidCharacter(bytes: Buffer, atEnd: boolean): boolean | undefined {
  const length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2
  if (bytes.length >= length || atEnd) return isUtf8(bytes.subarray(0, length))
  return bytes.subarray(1).every(isContinuationByte) ? undefined : false
}
