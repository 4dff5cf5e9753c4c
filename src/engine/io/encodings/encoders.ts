/** From text to the encoding in which an input was stored, as the Encoding Standard has it. */
import { loadPackage } from '../../system/installation.ts'
import { standardDecoder } from './decoders.ts'

/** Throws `CannotEncode`. */
export type Encode = (text: string) => Buffer

export class CannotEncode extends Error {}

const MULTI_BYTE = ['big5', 'euc-jp', 'euc-kr', 'gb18030', 'gbk', 'iso-2022-jp', 'shift_jis']

type MultiByte = typeof import('@exodus/bytes/multi-byte.js')
type SingleByte = typeof import('@exodus/bytes/single-byte.js')

export function createEncoder(encoding: string): Encode {
  if (encoding === 'utf-8') return (text) => Buffer.from(text)
  if (encoding === 'utf-16le') return (text) => Buffer.from(text, 'utf16le')
  if (encoding === 'utf-16be') return (text) => Buffer.from(text, 'utf16le').swap16()
  const encode = MULTI_BYTE.includes(encoding)
    ? loadPackage<MultiByte>('@exodus/bytes/multi-byte.js').createMultibyteEncoder(encoding)
    : loadPackage<SingleByte>('@exodus/bytes/single-byte.js').createSinglebyteEncoder(encoding)
  const decoder = standardDecoder(encoding)

  /** The standard lets a few characters become others, such as ¥ a backslash. */
  function encodeExactly(text: string): Buffer | undefined {
    try {
      const bytes = encode(text)
      return decoder.decode(bytes) === text ? Buffer.from(bytes) : undefined
    } catch {
      return undefined
    }
  }

  return (text) => {
    const bytes = encodeExactly(text)
    if (bytes) return bytes
    const character = [...new Set(text)].find((each) => !encodeExactly(each))
    throw new CannotEncode(`its encoding, ${encoding}, cannot hold "${character}"`)
  }
}
