/** What an input's first bytes say about it. Signatures are strings with one character for each byte. */
import { CR, LF } from '../system/ascii.ts'

/** `undefined` while there are too few bytes to tell. */
export function startsWith(bytes: Buffer, signature: string, atEnd: boolean): boolean | undefined {
  for (let at = 0; at < signature.length; at++) {
    if (at === bytes.length) return atEnd ? false : undefined
    if (bytes[at] !== signature.charCodeAt(at)) return false
  }
  return true
}

/** The entry with a signature that `bytes` start with. `undefined` while that is still open. */
export function findSignature<Entry>(
  bytes: Buffer,
  entries: readonly Entry[],
  signaturesOf: (entry: Entry) => readonly string[],
  atEnd: boolean,
): Entry | false | undefined {
  let open = false
  for (const entry of entries) {
    for (const signature of signaturesOf(entry)) {
      const matches = startsWith(bytes, signature, atEnd)
      if (matches) return entry
      open ||= matches === undefined
    }
  }
  return open ? undefined : false
}

export const GZIP = '\x1f\x8b'

const unpackWith = (kind: string, command: string): string =>
  `compressed with ${kind}, which pxi does not unpack. Try: ${command} FILE | pxi`

const exportFrom = (kind: string): string => `${kind}, not text. Export it as CSV or JSON first`

const utf32 = (encoding: string): string =>
  `UTF-32 text, which pxi does not read. Try: iconv -f ${encoding} -t UTF-8 FILE | pxi`

const packedTwice = (command: string): string => `compressed twice. Try: ${command} FILE | pxi`

/** For those who need text, such as `--in-place`. A run reads these formats. */
const notEditable = (kind: string): string => `${kind}, not text. Write to another file with -o FILE`

const UNREADABLE: readonly (readonly [signature: string, description: string])[] = [
  ['\x28\xb5\x2f\xfd', packedTwice('zstd -dc')],
  ['\xfd7zXZ\0', packedTwice('xz -dc')],
  ['\x04\x22\x4d\x18', unpackWith('lz4', 'lz4 -dc')],
  ['7z\xbc\xaf\x27\x1c', unpackWith('7-Zip', '7z x -so')],
  ...[...'123456789'].map((level) => [`BZh${level}1AY&SY`, unpackWith('bzip2', 'bzip2 -dc')] as const),
  [GZIP, packedTwice('gzip -dc')],
  ['PK\x03\x04', notEditable('a zip archive or an Excel workbook')],
  [
    '\xd0\xcf\x11\xe0\xa1\xb1',
    'an Excel 97 workbook, one with a password, or another Office file. Save it as .xlsx or CSV, without a password',
  ],
  ['PAR1\x15', notEditable('a Parquet file')],
  ['ARROW1\0\0', exportFrom('an Arrow file')],
  ['Obj\x01', exportFrom('an Avro file')],
  ['SQLite format 3\0', exportFrom('an SQLite database')],
  ['\xff\xfe\0\0', utf32('UTF-32')],
  ['\0\0\xfe\xff', utf32('UTF-32')],
]

/** What the input is and what to try, if it is known not to be text. `undefined` while that is still open. */
export function describeUnreadable(bytes: Buffer, atEnd: boolean): string | false | undefined {
  const found = findSignature(bytes, UNREADABLE, ([signature]) => [signature], atEnd)
  return found && found[1]
}

/** The same for UTF-32 without a mark, which shows in two characters with three NULs each. */
export function describeUnmarkedUtf32(bytes: Buffer, atEnd: boolean): string | false | undefined {
  const shape = bytes.toString('latin1', 0, 8).replace(/[^\0]/g, 'x')
  const [little, big] = ['x\0\0\0x\0\0\0', '\0\0\0x\0\0\0x']
  if (shape === little) return utf32('UTF-32LE')
  if (shape === big) return utf32('UTF-32BE')
  return !atEnd && (little.startsWith(shape) || big.startsWith(shape)) ? undefined : false
}

/** A tar archive opens with a name that NULs pad to 100 bytes, and a mode in octal. */
export function describeTar(bytes: Buffer): string | false {
  const isTar = /^(?=.{100}[0-7 ]{7}\0)[^\0]+\0+[0-7 ]{7}\0/.test(bytes.toString('latin1', 0, 108))
  return isTar && 'a tar archive. Try: tar -xOf FILE | pxi'
}

export type Utf16 = 'utf-16le' | 'utf-16be'

const UTF16_SAMPLE_LENGTH = 128

const PUNCTUATION = Buffer.from(',;|\t "\r\n')

/**
 * UTF-16 without a mark shows in the NUL beside each ASCII character. Two of those on the same side settle it,
 * and a line end without one rules it out, so a first line is never kept waiting. A start that could well be
 * ASCII, as much Chinese and Japanese could, is overruled only by NULs beside delimiters.
 */
export function guessUtf16(bytes: Buffer, atEnd: boolean): Utf16 | false | undefined {
  const length = Math.min(bytes.length, UTF16_SAMPLE_LENGTH)
  const looksAscii = startsLikeAscii(bytes)
  const counts = (byte: number): boolean => (looksAscii ? PUNCTUATION.includes(byte) : byte !== 0)
  const endsLine = (at: number): boolean => bytes[at] === LF || (bytes[at] === CR && at > 0)
  let little = 0
  let big = 0
  for (let at = 0; at < length && little < 2 && big < 2; at += 2) {
    if (endsLine(at) && little === 0) return false
    if (at + 1 === length) return atEnd ? false : undefined
    if (bytes[at + 1] === 0 && counts(bytes[at])) little++
    else if (bytes[at] === 0 && counts(bytes[at + 1])) big++
    else if (endsLine(at) || endsLine(at + 1)) return false
  }
  const isLastChance = atEnd || length === UTF16_SAMPLE_LENGTH
  const startsWithNul = bytes[0] === 0 || bytes[1] === 0
  if (Math.max(little, big) >= (isLastChance && startsWithNul ? 1 : 2))
    return little > big ? 'utf-16le' : 'utf-16be'
  return isLastChance ? false : undefined
}

/** Two bytes of printable ASCII, white space, ESC, or the record separator of a JSON text sequence. */
export function startsLikeAscii(bytes: Buffer): boolean {
  return /^[\t-\r\x1b\x1e -~]{2}/.test(bytes.toString('latin1', 0, 2))
}
