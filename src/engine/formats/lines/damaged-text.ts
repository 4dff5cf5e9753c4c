/**
 * Lines that are not valid UTF-8, as strings. Each of their bytes beyond ASCII becomes a lone surrogate, which no
 * valid input can give. So a parser of strings can find the end of the damaged record, `isWellFormed` tells it
 * from the others, and `--rejects` still gets its very bytes.
 */
import { isUtf8 } from 'node:buffer'
import type { OriginalText } from '../../model/format.ts'

const SURROGATE_BASE = 0xdc00

export function decodeDamaged(bytes: Buffer): string {
  return bytes.toString('latin1').replace(/[^\r\n]+/g, (line) => {
    const lineBytes = Buffer.from(line, 'latin1')
    if (isUtf8(lineBytes)) return lineBytes.toString()
    const units = new Uint16Array(lineBytes).map((byte) => (byte < 0x80 ? byte : SURROGATE_BASE + byte))
    return Buffer.from(units.buffer).toString('utf16le')
  })
}

/** What `text` was decoded from. */
export function originalOf(text: string): OriginalText {
  if (text.isWellFormed()) return text
  const bytes = Buffer.alloc(Buffer.byteLength(text))
  let length = 0
  for (const character of text) {
    if (character.isWellFormed()) length += bytes.write(character, length)
    else bytes[length++] = character.charCodeAt(0) - SURROGATE_BASE
  }
  return bytes.subarray(0, length)
}
