import { isUtf8 } from 'node:buffer'
import zlib from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { openText } from '../../src/engine/io/text-source.ts'
import { runsTimes } from '../support/runs.js'
import { arrivals, BYTE_BY_BYTE, cutSource, latin1, readText, utf16 } from './support.js'

const SILENT = { note() {}, printError() {} }
const documents = fc.string({ unit: 'binary' }).map((text) => `{"a":${JSON.stringify(text)}}\n`)

describe('the text does not depend on how reads cut the bytes', () => {
  const forms = {
    'UTF-8': (text) => Buffer.from(text),
    'UTF-8 with a mark': (text) => Buffer.from('\ufeff' + text),
    'UTF-16LE': (text) => utf16(text, 'utf-16le'),
    'UTF-16BE': (text) => utf16(text, 'utf-16be'),
    'UTF-16LE with a mark': (text) => utf16('\ufeff' + text, 'utf-16le'),
    'UTF-16BE with a mark': (text) => utf16('\ufeff' + text, 'utf-16be'),
  }
  test.each(Object.keys(forms))('%s, plain or in gzip', (name) =>
    fc.assert(
      fc.asyncProperty(documents, fc.boolean(), arrivals, async (text, gzip, arrival) => {
        const stored = forms[name](text)
        const read = await readText(gzip ? zlib.gzipSync(stored) : stored, {}, arrival)
        expect(read).toMatchObject({ text, gzip, notes: [], byteOrderMark: name.includes('mark') })
      }),
    ),
  )

  test('any bytes under any options, down to the place of each note', () => {
    const pieces = fc.constantFrom(
      ...'a , { \n \r \0 \xe9 \xc3 \xa9 \xe2\x82 \xf0 \xff\xfe \xfe\xff \xef\xbb\xbf \xd8 \xdc \x82 \x1f'.split(
        ' ',
      ),
      ...['HTTP/2 200\r\n', 'k: v\n', 'PK', '\x03\x04', 'a\0', '\0a', ' '],
    )
    const options = fc.record(
      {
        encoding: fc.constantFrom('utf-8', 'utf-16', 'utf-16be', 'shift_jis', 'gbk', 'windows-1250'),
        skipLines: fc.nat(3),
        strict: fc.boolean(),
        verbose: fc.constant(1),
      },
      { requiredKeys: [] },
    )
    const property = fc.asyncProperty(fc.array(pieces), options, arrivals, async (parts, given, arrival) => {
      const stored = latin1(parts.join(''))
      expect(await readText(stored, given, arrival)).toEqual(await readText(stored, given))
    })
    return fc.assert(property, runsTimes(10))
  })
})

describe('Windows-1252', () => {
  test('0x80 is the euro sign, and one note follows the ASCII before it', async () => {
    const read = await readText(latin1('cost\n\x804\n\x93q\x94\n'))
    expect(read).toMatchObject({ text: 'cost\n€4\n“q”\n', encoding: 'windows-1252' })
    expect(read.notes).toEqual([[5, expect.stringContaining('--encoding LABEL')]])
  })

  test('a last byte that could have opened UTF-8 is a character', async () => {
    expect((await readText(latin1('caf\xe9'))).text).toBe('café')
  })

  test.each([{ strict: true }, { encoding: 'utf8' }])('is not guessed with %o', async (options) => {
    expect(await readText(latin1('caf\xe9\n'), options)).toMatchObject({
      bytes: latin1('caf\xe9\n'),
      notes: [],
    })
  })

  test('is not guessed after a mark, or after valid UTF-8', async () => {
    expect((await readText(latin1('\xef\xbb\xbf\xe9'))).bytes).toEqual(latin1('\xe9'))
    expect((await readText(latin1('\xc3\xa9\xe9'))).bytes).toEqual(latin1('\xc3\xa9\xe9'))
  })
})

describe('UTF-16 without a mark', () => {
  const texts = ['1', '1\n', 'a\r\nb\r\n', 'Łódź,n\n1,2\n', 'имя;город\nа;б\n', '住所,年齢\n太郎,3\n']
  test.each(texts)('%j is found in both byte orders', async (text) => {
    for (const encoding of ['utf-16le', 'utf-16be'])
      expect(await readText(utf16(text, encoding), {}, BYTE_BY_BYTE)).toMatchObject({ text, encoding })
  })

  test.each(['a\0b\n1,2\n', '\0{"a":1}\n', 'abc\0def\0', '\0\0\0\0\0\0{}\n'])('%j is not', async (text) => {
    expect(await readText(text)).toMatchObject({ text, encoding: 'utf-8' })
  })

  test('is not sought where NUL separates records', async () => {
    expect((await readText('.\0./a\0', { separator: '\\0' })).text).toBe('.\0./a\0')
  })

  test('--strict refuses it, unless it is named', async () => {
    const stored = utf16('[1]', 'utf-16le')
    expect((await readText(stored, { strict: true })).failure).toMatch(/UTF-16.*--strict/)
    expect((await readText(stored, { strict: true, encoding: 'utf16le' })).text).toBe('[1]')
  })
})

describe('what is invalid in its encoding stays invalid, and costs only its line', () => {
  test.each([
    ['a lone high surrogate', utf16('\ufeffa\n\ud83d\nb', 'utf-16le'), {}, [true, false, true]],
    ['a lone low surrogate', utf16('\ufeffa\n\ude00\nb', 'utf-16be'), {}, [true, false, true]],
    ['half a pair at the end', utf16('\ufeffa\n\ud83d', 'utf-16le'), {}, [true, false]],
    ['half a unit at the end', latin1('\xff\xfea\0\n\0b'), {}, [true, false]],
    ['a replacement character that is meant', utf16('\ufeff\ufffd\n', 'utf-16le'), {}, [true, true]],
    ['a lone lead byte', latin1('\x82\xa0\n\x82\nb'), { encoding: 'shift_jis' }, [true, false, true]],
    ['a lead byte at the end', latin1('a\n\x82'), { encoding: 'shift_jis' }, [true, false]],
    ['an unassigned byte', latin1('a\n\xd2\nb'), { encoding: 'iso-8859-7' }, [true, false, true]],
  ])('%s', async (_, stored, options, valid) => {
    const { bytes } = await readText(stored, options, BYTE_BY_BYTE)
    const lines = bytes.toString('latin1').split('\n')
    expect(lines.map((line) => isUtf8(latin1(line)))).toEqual(valid)
  })
})

describe('--encoding', () => {
  test('utf-16 takes its byte order from the input', async () => {
    for (const text of ['\ufeff[1]', '[1]'])
      expect((await readText(utf16(text, 'utf-16be'), { encoding: 'UTF-16' })).text).toBe('[1]')
  })

  test('wins over a mark, with a note', async () => {
    const read = await readText('\ufeffa', { encoding: 'latin-1' })
    expect(read).toMatchObject({ text: 'ï»¿a', notes: [[0, expect.stringContaining('mark of utf-8')]] })
  })

  test('an unknown label is wrong usage', () => {
    expect(() => openText(cutSource(latin1('')), { encoding: 'klingon' }, SILENT)).toThrow(/"klingon".*Try/)
  })
})

test.each([
  ['BZh91AY&SY', /bzip2 -dc/],
  ['PK\x03\x04', /Excel.*-o FILE/],
  [zlib.gzipSync(zlib.gzipSync('1')).toString('latin1'), /twice/],
  [('sales.csv'.padEnd(100, '\0') + '0000644\0').padEnd(512, '\0'), /tar -xOf/],
  ['PAR1\x15\x04', /Parquet/],
  ['\xff\xfe\0\0a\0\0\0', /iconv -f UTF-32 /],
  ['[\0\0\0]\0\0\0', /iconv -f UTF-32LE/],
  ['\0\0\0[\0\0\0]', /iconv -f UTF-32BE/],
])('what is not text is named, with what to try (%$)', async (start, advice) => {
  expect(await readText(latin1(start), {}, BYTE_BY_BYTE)).toMatchObject({
    text: '',
    failure: expect.stringMatching(advice),
  })
})

test.each(['PAR1,PAR2\n', 'BZh', 'PK\n', '(', 'HTTP'])('%j only starts like something else', async (text) => {
  expect(await readText(text, {}, BYTE_BY_BYTE)).toMatchObject({ text, failure: undefined })
})

test.each([
  ['{}', {}],
  [' [1]', {}],
  ['1\n', {}],
  ['a\r', {}],
  ['\n1\n', {}],
  ['é\n', {}],
  ['H\n', {}],
  ['\x1e{}', {}],
  ['a;', { separator: ';' }],
  ['a\0', { separator: '\\0' }],
  ['ab', { chunker: 'id' }],
])('%j on a live pipe is passed on at once', (text, options) => {
  const source = cutSource(Buffer.from(text), { atEnd: () => new Promise(() => {}) })
  expect(openText(source, options, SILENT).read(Buffer.alloc(64))).toBe(Buffer.byteLength(text))
})

test('plain UTF-8 is read straight into the given buffer, without a promise', () => {
  const given = []
  const file = cutSource(Buffer.from('{"a":1}\n{"é":2}\n{"a":3}\n'), { sizes: [8] })
  const text = openText({ ...file, read: (into) => (given.push(into), file.read(into)) }, {}, SILENT)
  const into = Buffer.from(new SharedArrayBuffer(64))
  expect([text.read(into), text.read(into), text.read(into)]).toEqual([8, 8, 8])
  expect(given.map((buffer) => buffer === into)).toEqual([true, true, true])
  expect(text.storedBytesRead).toBe(24)
})
