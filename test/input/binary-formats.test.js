import zlib from 'node:zlib'
import fc from 'fast-check'
import { parquetWriteBuffer } from 'hyparquet-writer'
import { describe, expect, test } from 'vitest'
import { dateOfSerial, datePartsOf } from '../../src/engine/formats/xlsx/dates.ts'
import { packedByName } from '../../src/engine/io/packings/index.ts'
import { ZipWriter } from '../../src/engine/io/zip-writer.ts'
import { runsTimes } from '../support/runs.js'
import { jsonLines, read, text, written } from './binary-support.js'
import { arrivals, cutSource, readText } from './support.js'

const { numRuns } = runsTimes(0.3)

function zipOf(members) {
  const parts = []
  const zip = new ZipWriter((bytes) => parts.push(bytes))
  for (const [name, text] of Object.entries(members)) {
    zip.begin(name)
    zip.write(text)
  }
  zip.end()
  return Buffer.concat(parts)
}

async function zstdOf(...texts) {
  const parts = []
  const sink = packedByName('a.zst', { write: (bytes) => void parts.push(Buffer.from(bytes)) }, true)
  for (const text of texts) await sink.write(Buffer.from(text))
  await sink.end()
  return Buffer.concat(parts)
}

/** A workbook from the XML of its rows. */
const workbookOf = (rows) =>
  zipOf({
    'xl/workbook.xml': '<workbook><sheets><sheet name="One" r:id="a"/></sheets></workbook>',
    'xl/_rels/workbook.xml.rels': '<r><Relationship Id="a" Type="x/worksheet" Target="/xl/one.xml"/></r>',
    'xl/one.xml': `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
  })

function sheetOf(rows) {
  const cell = (value) =>
    typeof value === 'string'
      ? `<c t="inlineStr"><is><t>${value}</t></is></c>`
      : `<c><v>${value ?? ''}</v></c>`
  return workbookOf(rows.map((row) => `<row>${row.map(cell).join('')}</row>`).join(''))
}

describe('a workbook', () => {
  const words = text.map((each) => `w${each}`)
  const cells = fc.constantFrom(
    words,
    fc.boolean(),
    fc.integer(),
    fc.double({ min: 1e-9, max: 1e9, noNaN: true }),
  )

  test('gives back what was written', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.record({ key: words, b: cells.chain((each) => fc.option(each)) }), { minLength: 1 }),
        async (rows) => {
          const lines = jsonLines(rows)
          expect(await read(await written(lines, 'xlsx'))).toMatchObject({ stdout: lines, said: [] })
        },
      ),
      { numRuns },
    ))

  test('gives the same records whether or not its rows pass the XML parser', () => {
    const contents = [
      '/>',
      ' s="1"></c>',
      '><v>1.5</v></c>',
      ' t="b"><v>1</v></c>',
      '><f>A1&amp;B1</f><v>2</v></c>',
      '><f t="shared" si="0"/></c>',
      ' t="str"><f>A1</f><v>_x000A_é</v></c>',
      ' t="inlineStr"><is><t xml:space="preserve"> a </t></is></c>',
      ' t="inlineStr"><is><t>a&lt;\r\n</t></is></c>',
      ' t="inlineStr"><is><t><![CDATA[</row><row r="1"></row>]]></t></is></c>',
      ' t="s"><v>7</v></c>',
    ]
    const gaps = fc.constantFrom(
      '',
      '',
      '\n',
      '<row/>',
      '<!-- </row><row r="9"><c r="A9"><v>9</v></c></row> -->',
    )
    const row = fc.tuple(gaps, fc.array(fc.constantFrom(...contents), { maxLength: 3 }))
    const rowText = ([gap, drawn], at) =>
      `${gap}<row r="${2 * at + 2}" spans="1:3">${drawn.map((cell, n) => `<c r="${'ACD'[n]}1"${cell}`).join('')}</row>`
    return fc.assert(
      fc.asyncProperty(fc.array(row), async (rows) => {
        const file = workbookOf(rows.map(rowText).join(''))
        const found = (noOptimize) => read(file, { stages: ['[$line, .]'], options: { noOptimize } })
        expect(await found(false)).toEqual(await found(true))
      }),
      { numRuns },
    )
  })

  test('types numeric text and dates, but not codes or formulas', async () => {
    const line =
      '{"a":"4.50","b":"007","c":"1234567890123456","d":"=1+2","e":{"f":"2024-05-01T10:30:00.250Z"}}'
    const file = await written(line, 'xlsx', ['.e.f = new Date(.e.f)'])
    expect((await read(file)).stdout).toBe(
      '{"a":4.5,"b":"007","c":"1234567890123456","d":"=1+2","e.f":"2024-05-01T10:30:00.250"}\n',
    )
  })

  test.each([
    ['away from the corner', [[], [null, 'a', 'b'], [null, 1, 2]], [{ a: 1, b: 2 }]],
    ['under a title', [['Sales'], [], ['a', 'b'], [1, 2]], [{ a: 1, b: 2 }]],
    [
      'with an index that has no name',
      [
        [null, 'a'],
        ['x', 1],
        ['y', 2],
      ],
      [
        { '': 'x', a: 1 },
        { '': 'y', a: 2 },
      ],
    ],
    [
      'with a cell beyond the header',
      [
        ['a', 'b'],
        [1, 2, 3],
      ],
      [{ a: 1, b: 2, _3: 3 }],
    ],
    ['of one column', [['a'], [1], [2]], [{ a: 1 }, { a: 2 }]],
  ])('reads a table %s', async (_, rows, records) => {
    expect((await read(sheetOf(rows))).stdout).toBe(jsonLines(records))
  })

  test.each([
    [
      'a second header',
      [
        ['Who', null, 'Sold'],
        ['name', 'city', 'qty'],
        ['a', 'b', 1],
        ['c', 'd', 2],
      ],
      /--skip-lines 1/,
    ],
    [
      'units',
      [
        ['name', 'weight'],
        [null, 'kg'],
        ['a', 1],
        ['b', 2],
      ],
      /\$line > 2/,
    ],
    [
      'a total',
      [
        ['name', 'qty'],
        ['a', 1],
        ['b', 2],
        ['Total', 3],
      ],
      /\$line < 4/,
    ],
  ])('says how to leave out %s', async (_, rows, advice) => {
    expect((await read(sheetOf(rows))).said).toEqual([expect.stringMatching(advice)])
  })

  test.each([
    ['d/m/yy', 45_413, '2024-05-01'],
    ['d/m/yy', 45_413.5, '2024-05-01T12:00:00'],
    ['d/m/yy', 1, '1900-01-01'],
    ['[$-409]mmm\\ yyyy;@', 45_413, '2024-05-01'],
    ['mm:ss.00', 0.5 / 86_400, '00:00:00.500'],
    ['[h]:mm', 1.5, '36:00:00'],
    ['0.0 "days"', 3, 3],
    ['[Red]#,##0.00', 3, 3],
    ['General', 3, 3],
    ['0.00E+00', 3, 3],
  ])('the format %s makes %d into %s', (code, serial, value) => {
    const parts = datePartsOf(164, code)
    expect(parts ? dateOfSerial(serial, parts, false) : serial).toBe(value)
  })

  test('that unpacks without bound is refused', async () => {
    const { said } = await read(workbookOf('<row/>'.repeat(3e6)))
    expect(said).toEqual([expect.stringMatching(/unpacks to over 200 times/)])
  })
})

describe('zstd', () => {
  test('gives the same text wherever reads cut it', () =>
    fc.assert(
      fc.asyncProperty(fc.array(fc.stringMatching(/^[a-c]{1,300}\n$/)), arrivals, async (texts, arrival) => {
        const found = await readText(await zstdOf(...texts), {}, arrival)
        expect(found).toMatchObject({ text: texts.join(''), failure: undefined })
      }),
      { numRuns },
    ))

  test('is written with a checksum, which finds a changed byte', async () => {
    const frame = await zstdOf('{"a":1}\n')
    frame[frame.indexOf('1')]++
    expect((await read(frame)).said).toEqual([expect.stringMatching(/checksum does not match/)])
  })

  test('an endless line is refused', async () => {
    const frame = await zstdOf('a'.repeat(2 ** 22))
    const source = cutSource(Buffer.concat(Array(10_000).fill(frame)))
    const { said } = await read({ name: '-', open: () => source }, { from: 'string' })
    expect(said).toEqual([expect.stringMatching(/line of over 64 MB/)])
  })
})

test('an archive is read by the extensions of its members', async () => {
  const archive = zipOf({ 'a.csv': 'n\n1\n', '__MACOSX/._a.csv': 'x', 'README.md': '|a|', 'b.json': '2' })
  expect(await read(archive, { stages: ['[$file, .]'] })).toMatchObject({
    stdout: '["-/a.csv",{"n":"1"}]\n["-/b.json",2]\n',
    said: [],
  })
})

describe('a file that is cut or damaged anywhere', () => {
  const lines = jsonLines(
    Array.from({ length: 60 }, (_, n) => ({ n, word: `w${n % 7}`, list: [{ half: n / 2 }] })),
  )
  const XZ = '/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQAFMQoyCjMKAAAA48Gxflu4V04AAR4GwS+kHR+2830BAAAAAARZWg=='
  const integers = Array.from({ length: 60 }, (_, n) => n * n)
  const FILES = {
    parquet: () => written(lines, 'parquet'),
    'parquet with deltas': () =>
      Buffer.from(
        parquetWriteBuffer({
          codec: 'UNCOMPRESSED',
          columnData: [
            { name: 'n', type: 'INT32', data: integers, encoding: 'DELTA_BINARY_PACKED' },
            { name: 'text', type: 'STRING', data: integers.map(String), encoding: 'DELTA_BYTE_ARRAY' },
          ],
        }),
      ),
    xlsx: () => written(lines, 'xlsx'),
    zip: () => zipOf({ 'a.jsonl': lines, 'b.csv': 'n\n1\n' }),
    zstd: () => zstdOf(lines, lines),
    xz: () => Buffer.from(XZ, 'base64'),
    'packed parquet': async () => zlib.gzipSync(await written(lines, 'parquet')),
  }

  test.each(Object.keys(FILES))('ends with a message, or reads: %s', async (kind) => {
    const whole = await FILES[kind]()
    const sound = await read(whole)
    expect(sound.said).toEqual([])
    const places = fc.noBias(fc.integer({ min: 6, max: whole.length - 1 }))
    await fc.assert(
      fc.asyncProperty(places, fc.noBias(fc.nat(255)), async (at, byte) => {
        const cut = await read(whole.subarray(0, at))
        expect(sound.stdout.startsWith(cut.stdout)).toBe(true)
        // Between two frames, a cut cannot be seen.
        if (cut.stdout !== lines) expect(cut.said).not.toEqual([])
        const { said } = await read(Buffer.from(whole).fill(byte, at, at + 1))
        expect(said.join()).not.toMatch(/undefined|out of range|Invalid (?:array|typed)/)
      }),
      { numRuns },
    )
  })
})
