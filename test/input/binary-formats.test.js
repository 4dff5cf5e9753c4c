import zlib from 'node:zlib'
import fc from 'fast-check'
import { parquetWriteBuffer } from 'hyparquet-writer'
import { describe, expect, test } from 'vitest'
import { decodeRuns } from '../../src/engine/formats/parquet/encodings.ts'
import { dateText } from '../../src/engine/formats/parquet/iso-text.ts'
import { dateOfSerial, datePartsOf } from '../../src/engine/formats/xlsx/dates.ts'
import { packedByName } from '../../src/engine/io/packings/index.ts'
import { ZipWriter } from '../../src/engine/io/zip-writer.ts'
import { runOn } from '../support/engine.js'
import { runsTimes } from '../support/runs.js'
import { arrivals, cutSource, readText } from './support.js'

const { numRuns } = runsTimes(0.3)

const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('')

async function written(text, to, stages = []) {
  const { bytes, said } = await runOn(text, { to, stages })
  expect(said).toEqual([])
  return Buffer.from(bytes, 'latin1')
}

/** As `runOn`, with the messages of failed reads. */
async function read(input, pipeline = {}) {
  const said = []
  const tell = ({ message }) => said.push(message)
  const listener = { fault: tell, readFailure: tell, note: (note) => said.push(note), printError() {} }
  const { stdout, recordsRead } = await runOn(input, pipeline, { listener })
  return { stdout, said, recordsRead }
}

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

const text = fc.oneof(
  fc.string({ unit: 'grapheme', maxLength: 20 }),
  fc.stringMatching(/^[a",\\\n\r\t<&_ ]{0,5}$/),
)
const double = fc.double({ noNaN: true, noDefaultInfinity: true })
const scalars = [text, fc.boolean(), fc.integer(), fc.maxSafeInteger(), double]
const keys = fc.uniqueArray(fc.oneof(text, fc.constantFrom('__proto__', '7', 'constructor')), {
  minLength: 1,
  maxLength: 4,
})

/** Draws a type, as the arbitrary of its values. */
function types(depth) {
  const scalar = fc.constantFrom(...scalars)
  if (depth === 0) return scalar
  const list = types(depth - 1).map((item) => fc.array(fc.option(item), { maxLength: 3 }))
  return fc.oneof(scalar, list, structs(types(depth - 1)))
}

function structs(members) {
  return fc
    .tuple(keys, fc.array(members, { minLength: 4, maxLength: 4 }))
    .map(([names, kinds]) =>
      fc
        .tuple(...names.map((_, at) => fc.option(kinds[at])))
        .map((values) => Object.fromEntries(names.map((name, at) => [name, values[at]]))),
    )
}

const tablesOf = (members) => structs(members).chain((row) => fc.array(row, { minLength: 1, maxLength: 8 }))

describe('Parquet', () => {
  test('gives back what was written', () =>
    fc.assert(
      fc.asyncProperty(tablesOf(types(3)), async (records) => {
        const lines = jsonLines(records)
        expect(await read(await written(lines, 'parquet'))).toMatchObject({ stdout: lines, said: [] })
      }),
      { numRuns },
    ))

  test.each([
    ['integers past 64 bits', '{"n":18446744073709551616}\n{"n":-1}\n'],
    ['long decimals', '{"n":12345678901234567890.1234567891}\n{"n":-0.5000000000}\n'],
    ['keys that are numbers', '{"b":1,"2":{"z":1,"1":2}}\n'],
  ])('keeps %s', async (_, lines) => {
    expect((await read(await written(lines, 'parquet'))).stdout).toBe(lines)
  })

  test('decodes only the fields of a struct that are read', async () => {
    const file = await written('{"a":{"b":1,"c":[2]},"d":3}\n{"a":null,"d":4}\n', 'parquet')
    expect((await read(file, { stages: ['[.a?.c, .d]'] })).stdout).toBe('[[2],3]\n[null,4]\n')
  })

  test('rows that bypass the writer are those that it writes', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(
          fc.tuple(
            ...[...scalars, fc.double(), fc.date({ noInvalidDate: true })].map((each) => fc.option(each)),
          ),
          {
            minLength: 1,
          },
        ),
        fc.constantFrom('json', 'csv', 'tsv'),
        fc.constantFrom('PLAIN', 'RLE_DICTIONARY'),
        async (rows, to, encoding) => {
          const kinds = ['STRING', 'BOOLEAN', 'INT32', 'INT64', 'DOUBLE', 'DOUBLE', 'TIMESTAMP']
          const columnData = kinds.map((type, at) => {
            const values = rows.map((row) =>
              type === 'INT64' && row[at] !== null ? BigInt(row[at]) * 9n : row[at],
            )
            // The CSV writer settles after a thousand records.
            const data = Array.from({ length: 1300 }, (_, index) => values[index % values.length])
            return { name: `c"${at}`, type, data, encoding: type === 'BOOLEAN' ? undefined : encoding }
          })
          const file = parquetWriteBuffer({ columnData, rowGroupSize: [1000, 200] })
          const [quick, plain] = await Promise.all(
            [false, true].map((noOptimize) => read(file, { to, options: { noOptimize } })),
          )
          expect(quick).toEqual({ ...plain, said: [], recordsRead: 1300 })
        },
      ),
      runsTimes(0.15),
    ))

  test('bits of every width are unpacked', () =>
    fc.assert(
      fc.property(
        fc.integer({ min: 0, max: 31 }),
        fc.array(fc.nat(), { minLength: 1, maxLength: 40, size: 'max' }),
        (width, drawn) => {
          const values = drawn.map((value) => value % 2 ** width)
          const bits = values.reduceRight((all, value) => (all << BigInt(width)) | BigInt(value), 0n)
          const length = Math.ceil((values.length * width) / 8)
          const bytes = Array.from({ length }, (_, at) => Number((bits >> BigInt(8 * at)) & 255n))
          const header = 2 * Math.ceil(values.length / 8) + 1
          expect([...decodeRuns(Buffer.of(header, ...bytes), width, values.length)]).toEqual(values)
        },
      ),
    ))

  test('dates are those of Date', () =>
    fc.assert(
      fc.property(fc.integer({ min: -1e8, max: 1e8 }), (days) => {
        expect(dateText(days)).toBe(new Date(days * 86_400_000).toISOString().split('T')[0])
      }),
    ))

  test('a page beyond --max-record is refused', async () => {
    const file = await written(jsonLines([{ text: 'x'.repeat(5000) }]), 'parquet')
    const { stdout, said } = await read(file, { options: { maxRecord: 4096 } })
    expect([stdout, ...said]).toEqual(['', expect.stringMatching(/"text".*--max-record/)])
  })
})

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
