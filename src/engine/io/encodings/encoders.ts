/** From text to the encoding in which an input was stored. */

/** Throws `CannotEncode`. */
export type Encode = (text: string) => Buffer

export class CannotEncode extends Error {}

export function createEncoder(encoding: string): Encode {
  if (encoding === 'utf-8') return (text) => Buffer.from(text)
  if (encoding === 'utf-16le') return (text) => Buffer.from(text, 'utf16le')
  if (encoding === 'utf-16be') return (text) => Buffer.from(text, 'utf16le').swap16()
  const codes = reverseTable(encoding)
  return (text) => {
    const stored = text.replace(/[^\0-\x7f]/gu, (character) => {
      const code = codes.get(character)
      if (code === undefined) throw new CannotEncode(`its encoding, ${encoding}, cannot hold "${character}"`)
      return code
    })
    return Buffer.from(stored, 'latin1')
  }
}

/** Node only decodes the older encodings, so each character's one or two bytes are found by trying them all. */
function reverseTable(encoding: string): Map<string, string> {
  const codes = new Map<string, string>()
  const decoder = new TextDecoder(encoding)
  /** Gives false if the decoder wants more bytes. */
  const learn = (...bytes: number[]): boolean => {
    const character = decoder.decode(Uint8Array.from(bytes), { stream: true })
    decoder.decode()
    if (!character.includes('\ufffd') && !codes.has(character))
      codes.set(character, String.fromCharCode(...bytes))
    return character !== ''
  }
  for (let first = 0x80; first <= 0xff; first++) {
    if (learn(first)) continue
    for (let second = 0x40; second <= 0xff; second++) learn(first, second)
  }
  return codes
}
