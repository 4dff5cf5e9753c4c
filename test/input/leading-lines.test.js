import zlib from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { arrivals, BYTE_BY_BYTE, readText, utf16 } from './support.js'

test('--skip-lines drops lines that end in LF, CRLF or CR', () => {
  const line = fc.tuple(fc.stringMatching(/^[a-z"]{1,4}$/), fc.constantFrom('\n', '\r\n', '\r', '\n\n'))
  return fc.assert(
    fc.asyncProperty(fc.array(line), fc.nat(6), arrivals, async (parts, skipLines, arrival) => {
      const stored = parts.flat().join('')
      const lines = stored.match(/.*(?:\r\n|\r|\n)/g) ?? []
      expect(await readText(stored, { skipLines }, arrival)).toMatchObject({
        text: lines.slice(skipLines).join(''),
        droppedLines: Math.min(skipLines, lines.length),
      })
    }),
  )
})

describe('HTTP headers', () => {
  const HEADERS = 'HTTP/1.1 301 Moved\r\nlocation: /b\r\n\r\nHTTP/2 200\r\netag: "7"\r\n\r\n'
  const joined = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)))

  test.each([
    ['before text', joined(HEADERS, '[1]')],
    ['with LF alone', joined(HEADERS.replaceAll('\r', ''), '[1]')],
    ['before a mark', joined(HEADERS, '\ufeff[1]')],
    ['before gzip', joined(HEADERS, zlib.gzipSync('[1]'))],
    ['inside gzip', zlib.gzipSync(HEADERS + '[1]')],
    ['inside UTF-16', utf16(`\ufeff${HEADERS}[1]`, 'utf-16le')],
  ])('are dropped and counted %s', async (_, stored) => {
    for (const arrival of [{}, BYTE_BY_BYTE])
      expect(await readText(stored, {}, arrival)).toMatchObject({ text: '[1]', droppedLines: 6, printed: '' })
  })

  test('are shown with -v, and do not count towards --skip-lines', async () => {
    const read = await readText(HEADERS + 'title\n[1]', { verbose: 1, skipLines: 1 })
    expect(read).toMatchObject({ text: '[1]', droppedLines: 7, printed: HEADERS.replaceAll('\r', '') })
  })

  test.each([
    'HTTP/1.1 200 OK\nHTTP/1.1 404 Not Found\n\nHTTP/1.1 200 OK\n',
    'HTTP/2,count\nyes,3\n\n',
    'HTTP/1.1 200 OK\r\nhost: cut off',
    `HTTP/1.1 200 OK\n${'key: value\n'.repeat(30_000)}\n`,
  ])('what is no whole block is data (%#)', async (text) => {
    expect(await readText(text, {}, { sizes: [1000] })).toMatchObject({ text, droppedLines: 0 })
  })
})
