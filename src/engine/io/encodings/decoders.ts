/**
 * From an encoding to UTF-8. What is invalid in the encoding becomes a byte that is invalid in UTF-8, so that
 * the reader reports the record that holds it.
 */
import { UsageError } from '../../system/errors.ts'
import { loadPackage } from '../../system/installation.ts'
import { type Converted, NEEDS_MORE } from '../filter.ts'

export type Decode = (bytes: Buffer, atEnd: boolean) => Converted

const INVALID_BYTE = 0xff

/** The standard name behind the label of `--encoding`. */
export function encodingNamed(label: string): string {
  const name = findEncoding(label)
  if (name !== undefined) return name
  throw new UsageError(
    `--encoding: "${label}" is not an encoding that pxi knows. ` +
      'Try utf-8, utf-16le, utf-16be, windows-1252, iso-8859-2, shift_jis or gbk, or convert with iconv',
  )
}

export function findEncoding(label: string): string | undefined {
  // Node's and Python's spellings are as common as the web's: utf16le, utf_8, utf-8-sig, cp932.
  const respelled = label
    .replace(/^utf[-_]?(8|16)[-_]?(le|be|)(?:[-_]?(?:sig|bom))?$/i, 'utf-$1$2')
    .replace(/^latin[-_]/i, 'latin')
    .replace(/^cp932$/i, 'shift_jis')
    .replace(/^mac[-_]?roman$/i, 'macintosh')
    .replace(/^cp949$/i, 'euc-kr')
    .replace(/^cp936$/i, 'gbk')
    .replace(/^cp950$/i, 'big5')
    .toLowerCase()
  if (/^utf-(?:8|16[lb]e)$/.test(respelled)) return respelled
  const name = library().normalizeEncoding(respelled)
  // The standard gives that name to encodings that browsers must not decode.
  return name === null || name === 'replacement' ? undefined : name
}

/** Node's own `TextDecoder` is plain ICU, which departs from the Encoding Standard for East Asian encodings. */
export function standardDecoder(encoding: string): InstanceType<typeof TextDecoder> {
  return new (library().TextDecoder)(encoding)
}

function library(): typeof import('@exodus/bytes/encoding.js') {
  return loadPackage('@exodus/bytes/encoding.js')
}

/** For any encoding but UTF-8. */
export function createDecoder(encoding: string): Decode {
  if (encoding.startsWith('utf-16')) return (bytes, atEnd) => decodeUtf16(bytes, atEnd, encoding)
  const decoder = standardDecoder(encoding)
  return (bytes, atEnd) => {
    const text = decoder.decode(bytes, { stream: true }) + (atEnd ? decoder.decode() : '')
    return {
      used: bytes.length,
      output: text.includes('\ufffd') ? joinInvalid(text.split('\ufffd')) : Buffer.from(text),
    }
  }
}

function decodeUtf16(bytes: Buffer, atEnd: boolean, encoding: string): Converted {
  const isBigEndian = encoding === 'utf-16be'
  if (bytes.length === 1) return atEnd ? { used: 1, output: Buffer.of(INVALID_BYTE) } : NEEDS_MORE
  let used = bytes.length - (bytes.length % 2)
  const endsInsidePair = (bytes[used - (isBigEndian ? 2 : 1)] & 0xfc) === 0xd8
  if (endsInsidePair && !atEnd) used -= 2
  const units = bytes.subarray(0, used)
  const text = (isBigEndian ? units.swap16() : units).toString('utf16le')
  return { used, output: text.isWellFormed() ? Buffer.from(text) : joinInvalid(text.split(/\p{Surrogate}/u)) }
}

function joinInvalid(validParts: readonly string[]): Buffer {
  const bytes = Buffer.from(validParts.join('\0'))
  let at = -1
  for (const part of validParts.slice(0, -1)) bytes[(at += Buffer.byteLength(part) + 1)] = INVALID_BYTE
  return bytes
}
