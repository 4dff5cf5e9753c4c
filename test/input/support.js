import fc from 'fast-check'
import { openText } from '../../src/engine/io/text-source.ts'

/** How reads arrive: their sizes, used in turn, whether they wait, and how much room the reader offers. */
export const arrivals = fc.record({
  sizes: fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 6 }),
  waits: fc.boolean(),
  room: fc.constantFrom(1, 3, 17, 4096),
})

export const BYTE_BY_BYTE = { sizes: [1], waits: true }

export const latin1 = (text) => Buffer.from(text, 'latin1')

export function utf16(text, encoding) {
  const bytes = Buffer.from(text, 'utf16le')
  return encoding === 'utf-16be' ? bytes.swap16() : bytes
}

/** `atEnd` answers the read after the last byte. */
export function cutSource(bytes, { sizes = [Infinity], waits = false, atEnd = () => 0 } = {}) {
  let offset = 0
  let reads = 0
  return {
    read(into) {
      if (offset === bytes.length) return atEnd()
      const length = bytes.copy(
        into,
        0,
        offset,
        Math.min(bytes.length, offset + sizes[reads++ % sizes.length]),
      )
      offset += length
      return waits ? Promise.resolve(length) : length
    },
    close() {},
  }
}

/** All that `openText` makes of `stored`. A note is listed with the number of bytes that came before it. */
export async function readText(stored, options = {}, arrival = {}) {
  const parts = []
  const result = { notes: [], printed: '', failure: undefined }
  const text = openText(cutSource(Buffer.from(stored), arrival), options, {
    note: (message) => result.notes.push([Buffer.concat(parts).length, message]),
    printError: (lines) => (result.printed += lines),
  })
  const into = Buffer.alloc(arrival.room ?? 2 ** 16)
  try {
    for (let length; (length = await text.read(into)) > 0;) {
      parts.push(Buffer.from(into.subarray(0, length)))
      into.fill(0xee) // Nothing may rely on what the buffer held.
    }
  } catch (error) {
    result.failure = error.message
  }
  text.close()
  const bytes = Buffer.concat(parts)
  return {
    ...result,
    bytes,
    text: bytes.toString(),
    ...text.storage,
    gzip: text.storage.packing?.name === 'gzip',
    droppedLines: text.droppedLines,
  }
}
