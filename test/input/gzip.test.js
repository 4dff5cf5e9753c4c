import { setTimeout } from 'node:timers/promises'
import zlib from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { readAll } from '../../src/engine/io/memory-sources.ts'
import { decodeContent, openContent, openText } from '../../src/engine/io/text-source.ts'
import { arrivals, cutSource, latin1, readText, utf16 } from './support.js'

const SILENT = { note() {}, printError() {} }
const lines = (count) => Array.from({ length: count }, (_, n) => `{"n":${(n * 7919) % 100_003}}\n`).join('')
const joined = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)))
/** A member that has all of `text`, and no end. */
const unfinished = (text) => zlib.gzipSync(text, { finishFlush: zlib.constants.Z_SYNC_FLUSH })

test('all members are read, with or without zeros between them', () => {
  const member = fc.tuple(fc.nat(30).map(lines), fc.nat(2))
  return fc.assert(
    fc.asyncProperty(fc.array(member, { minLength: 1, maxLength: 4 }), arrivals, async (members, arrival) => {
      const stored = joined(...members.flatMap(([text, zeros]) => [zlib.gzipSync(text), Buffer.alloc(zeros)]))
      const text = members.map(([each]) => each).join('')
      expect(await readText(stored, {}, { ...arrival, room: 64 })).toMatchObject({ text, failure: undefined })
    }),
  )
})

test('a header may have extra fields, a name, a comment and a checksum', async () => {
  const header = latin1('\x1f\x8b\x08\x1e\0\0\0\0\0\x03' + '\x03\0a\0c' + 'name\0' + 'comment\0')
  const checksum = Buffer.alloc(2)
  checksum.writeUInt16LE(zlib.crc32(header) & 0xffff)
  const stored = joined(header, checksum, zlib.gzipSync('[1]').subarray(10))
  expect(zlib.gunzipSync(stored).toString()).toBe('[1]')
  expect(await readText(stored, {}, { sizes: [3] })).toMatchObject({ text: '[1]', failure: undefined })
})

describe.each([
  ['a short member', lines(5), { sizes: [7] }],
  ['a long member', lines(300_000), { room: 50_000 }],
])('a fault comes after all good bytes of %s', (_, text, arrival) => {
  const whole = zlib.gzipSync(text, { level: 1 })
  const wrongChecksum = Buffer.from(whole)
  wrongChecksum[whole.length - 6] ^= 1

  test.each([
    ['cut off in the data', unfinished(text), /cut off/],
    ['cut off in the trailer', whole.subarray(0, -3), /cut off/],
    ['cut off in the next header', joined(whole, whole.subarray(0, 4)), /cut off/],
    ['a wrong checksum', wrongChecksum, /checksum/],
    ['invalid data', joined(unfinished(text), latin1('\xff\xff\xff')), /damaged/],
    ['trailing text', joined(whole, '{"n":1}\n'), /not gzip/],
    ['trailing text after zeros', joined(whole, '\0\0{"n":1}\n'), /not gzip/],
  ])('%s', async (__, stored, message) => {
    const read = await readText(stored, {}, arrival)
    expect(read.failure).toMatch(message)
    expect(read.text === text).toBe(true)
  })
})

test('damage anywhere is reported, or changes nothing', () => {
  const text = lines(200)
  const whole = zlib.gzipSync(text)
  const place = fc.integer({ min: 2, max: whole.length - 1 })
  return fc.assert(
    fc.asyncProperty(place, fc.nat(7), arrivals, async (at, bit, arrival) => {
      const stored = Buffer.from(whole)
      stored[at] ^= 1 << bit
      const read = await readText(stored, {}, { ...arrival, room: 4096 })
      if (read.failure === undefined) expect(read.text).toBe(text)
      expect(read).toEqual(await readText(stored))
    }),
  )
})

test('what a live pipe has flushed is passed on', async () => {
  const source = cutSource(unfinished('{"n":1}\n'), { atEnd: () => new Promise(() => {}) })
  const text = openText(source, {}, SILENT)
  expect(await text.read(Buffer.alloc(64))).toBe(8)
  text.close()
})

test('it runs only a little ahead of a reader that waits', async () => {
  const member = zlib.gzipSync(Buffer.alloc(2 ** 24, '1\n'))
  const source = cutSource(joined(member, member), { sizes: [member.length] })
  const read = vi.spyOn(source, 'read')
  const text = openText(source, {}, SILENT)
  await text.read(Buffer.alloc(member.length))
  await setTimeout(300)
  expect(read).toHaveBeenCalledOnce()
  // Progress counts only what the text so far was made from.
  expect(text.storedBytesRead).toBeLessThan(member.length / 10)
  text.close()
})

describe('for a caller that cannot wait', () => {
  function read(stored, options = {}) {
    const text = decodeContent(openContent(cutSource(stored), options, SILENT, false), options, SILENT)
    return { bytes: readAll(text), droppedLines: text.droppedLines }
  }

  test('unpacks, decodes and skips like a stream', () => {
    const stored = joined(
      zlib.gzipSync(utf16('\ufeffa\n', 'utf-16le')),
      zlib.gzipSync(utf16('é\n', 'utf-16le')),
    )
    expect(read(stored, { skipLines: 1 })).toEqual({ bytes: Buffer.from('é\n'), droppedLines: 1 })
  })

  test.each([
    ['cut off', unfinished('1\n')],
    ['followed by text', joined(zlib.gzipSync('1\n'), '2\n')],
    ['followed by zeros and text', joined(zlib.gzipSync('1\n'), '\0', '2\n')],
  ])('refuses gzip that is %s', (_, stored) => {
    expect(() => read(stored)).toThrow(/gzip/)
  })
})
