import fc from 'fast-check'
import { parquetReadObjects } from 'hyparquet'
import { parquetWriteBuffer } from 'hyparquet-writer'
import { describe, expect, test, vi } from 'vitest'
import { BatchAccess } from '../../src/engine/formats/parquet/batch-access.ts'
import { dateText } from '../../src/engine/formats/parquet/iso-text.ts'
import { RowRenderer } from '../../src/engine/formats/parquet/rendering.ts'
import { Runs } from '../../src/engine/formats/parquet/runs.ts'
import { i64, listOf, struct } from '../../src/engine/formats/parquet/writing/thrift.ts'
import { BlockKernel } from '../../src/engine/io/packings/block-kernel.ts'
import { runsTimes } from '../support/runs.js'
import { jsonLines, read, text, written } from './binary-support.js'

const { numRuns } = runsTimes(0.3)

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

  test('is read by another reader as it was written', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(
          fc.record({ t: fc.option(text), b: fc.option(fc.boolean()), l: fc.array(fc.option(text)) }),
          { minLength: 1 },
        ),
        fc.integer({ min: 1, max: 30 }),
        async (drawn, repeats) => {
          // Repeated rows make dictionaries and runs.
          const rows = drawn.flatMap((row) => Array(repeats).fill(row))
          const file = new Uint8Array(await written(jsonLines(rows), 'parquet')).buffer
          expect(await parquetReadObjects({ file })).toEqual(rows)
        },
      ),
      { numRuns },
    ))

  test('a bad record leaves nothing in the file or its schema', async () => {
    const { bytes } = await read('{"a":1}\n[{"b":2},3]\n[]\n[{"a":4},{"a":"5"}]\n', { to: 'parquet' })
    expect((await read(Buffer.from(bytes, 'latin1'))).stdout).toBe('{"a":"1"}\n{"a":"4"}\n{"a":"\\"5\\""}\n')
  })

  test('integers stored as differences wrap around', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.bigInt(-(2n ** 61n), 2n ** 61n), { minLength: 1, maxLength: 300, size: 'max' }),
        async (data) => {
          const columnData = [{ name: 'n', type: 'INT64', data, encoding: 'DELTA_BINARY_PACKED' }]
          expect((await read(parquetWriteBuffer({ columnData }))).stdout).toBe(
            data.map((n) => `{"n":${n}}\n`).join(''),
          )
        },
      ),
      { numRuns },
    ))

  test('Snappy gives back what it packed', () => {
    const kernel = new BlockKernel()
    const pieces = fc.array(fc.tuple(fc.uint8Array({ maxLength: 300, size: 'max' }), fc.nat(40)))
    fc.assert(
      fc.property(pieces, (drawn) => {
        const bytes = Buffer.concat(drawn.flatMap(([piece, times]) => Array(times).fill(piece)))
        expect(kernel.unpackSnappy(Buffer.from(kernel.packSnappy(bytes)), bytes.length).equals(bytes)).toBe(
          true,
        )
      }),
    )
  })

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
          const found = new Int32Array(values.length)
          new Runs(Buffer.of(header, ...bytes), width, 2 ** width).fill(found, values.length)
          expect([...found]).toEqual(values)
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

describe('a shortcut past the records gives what the plain path does', () => {
  const long = fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)
  const shortDecimal = fc
    .tuple(fc.maxSafeInteger(), fc.nat(24))
    .map(([digits, scale]) => Number(`${digits % 1e9}e-${scale}`))
  const moment = (unit, isAdjustedToUTC) => ({
    type: 'INT64',
    logical_type: { type: 'TIMESTAMP', unit, isAdjustedToUTC },
  })
  /** The values of each column, how they are stored, and what they are said to mean. */
  const COLUMNS = {
    text: [text, { type: 'BYTE_ARRAY', converted_type: 'UTF8' }],
    word: [fc.constantFrom('a', 'b', '', '12'), { type: 'BYTE_ARRAY', converted_type: 'UTF8' }],
    'say "yes"': [fc.boolean(), { type: 'BOOLEAN' }],
    int: [fc.integer(), { type: 'INT32' }],
    long: [long, { type: 'INT64' }],
    double: [fc.oneof(fc.double(), shortDecimal), { type: 'DOUBLE' }],
    float: [fc.float(), { type: 'FLOAT' }],
    day: [fc.integer(), { type: 'INT32', converted_type: 'DATE' }],
    price: [
      fc.oneof(long, fc.bigInt(-999n, 999n)),
      { type: 'INT64', converted_type: 'DECIMAL', scale: 2, precision: 18 },
    ],
    millis: [fc.bigInt(-(10n ** 15n), 10n ** 15n), moment('MILLIS', true)],
    nanos: [long, moment('NANOS', false)],
  }
  const names = Object.keys(COLUMNS)
  const schema = [
    { name: 'root', num_children: names.length },
    ...names.map((name) => ({ name, repetition_type: 'OPTIONAL', ...COLUMNS[name][1] })),
  ]
  const files = fc
    .tuple(
      fc.array(fc.tuple(...names.map((name) => fc.option(COLUMNS[name][0]))), { minLength: 1 }),
      fc.constantFrom('PLAIN', 'RLE_DICTIONARY'),
    )
    .map(([rows, encoding]) => {
      const columnData = names.map((name, at) => ({
        name,
        // Writers settle, and warnings end, after a thousand records.
        data: Array.from({ length: 1300 }, (_, index) => rows[(index + (index >> 7)) % rows.length][at]),
        encoding: name.startsWith('say') ? undefined : encoding,
      }))
      return parquetWriteBuffer({ columnData, schema, rowGroupSize: [1010, 150], statistics: false })
    })

  async function compare(file, pipeline) {
    const [quick, plain] = await Promise.all(
      [false, true].map((noOptimize) => read(file, { ...pipeline, options: { noOptimize } })),
    )
    expect(quick).toEqual({ ...plain, recordsRead: 1300 })
  }

  test('to the writer', async () => {
    const render = vi.spyOn(RowRenderer.prototype, 'render')
    await fc.assert(
      fc.asyncProperty(files, fc.constantFrom('json', 'csv', 'tsv', 'array'), (file, to) =>
        compare(file, { to }),
      ),
      runsTimes(0.15),
    )
    expect(new Set(render.mock.results.map(({ value }) => value instanceof Buffer))).toEqual(new Set([true]))
  })

  test('to the groups', async () => {
    const load = vi.spyOn(BatchAccess.prototype, 'load')
    const fields = fc.constantFrom(...names.map((name) => `.[${JSON.stringify(name)}]`), '.word?.length')
    const keys = fc
      .array(fields, { maxLength: 3 })
      .map((each) => each.map((field, at) => `k${at}: ${field}, `).join(''))
    const measures = fc.tuple(fc.constantFrom('sum', 'mean', 'max', 'last', 'count'), fields)
    await fc.assert(
      fc.asyncProperty(files, keys, measures, (file, key, [name, field]) =>
        compare(file, {
          stages: [['aggregate', `{${key}v: ${name}(${field}), n: sum(.price), all: count()}`]],
        }),
      ),
      { numRuns },
    )
    expect(load).toHaveBeenCalled()
  })
})

describe('a few bytes that stand for gigabytes', () => {
  /** Each column is the same page of `entries`. */
  function crafted({ columns = 1, element, isInList, content, entries, encoding = 0, rows = entries }) {
    const header = struct({
      1: 0,
      2: content.length,
      3: content.length,
      5: struct({ 1: entries, 2: encoding, 3: 3, 4: 3 }),
    })
    const chunk = struct({ 3: struct({ 1: 1, 4: 0, 5: i64(entries), 9: i64(4) }) })
    const leaves = Array.from({ length: columns }, (_, at) => struct({ 1: 1, 4: `c${at}`, ...element }))
    const { bytes } = struct({
      2: listOf([
        struct({ 4: 'root', 5: columns }),
        ...(isInList ? [struct({ 3: 2, 4: 'list', 5: 1 })] : []),
        ...leaves,
      ]),
      4: listOf([struct({ 1: listOf(Array(columns).fill(chunk)), 3: i64(rows) })]),
    })
    const tail = Buffer.from('\0\0\0\0PAR1')
    tail.writeUInt32LE(bytes.length)
    return Buffer.concat([Buffer.from('PAR1'), header.bytes, content, bytes, tail])
  }
  const run = (length, value) => [...i64(length).bytes, value]
  const levels = (...runs) => [runs.flat().length, 0, 0, 0, ...runs.flat()]

  test('in many columns of nulls are read a little at a time', async () => {
    const file = crafted({
      columns: 200,
      element: { 3: 1 },
      content: Buffer.from(levels(run(1e7, 0))),
      entries: 1e7,
    })
    const before = process.memoryUsage().arrayBuffers
    expect((await read(file, { stages: ['Object.values(.).length', ['head', '1']] })).stdout).toBe('200\n')
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(2 ** 25)
  })

  test('in many columns of differences are refused', async () => {
    // One block of 2^22 differences of no bits.
    const content = Buffer.from([...i64(2 ** 21).bytes, 1, ...i64(2 ** 21).bytes, 0, 0, 0])
    const { said } = await read(crafted({ columns: 200, content, entries: 2 ** 22, encoding: 5 }))
    expect(said).toEqual([expect.stringMatching(/"c[12]".*each column together unpacks to/)])
  })

  test('in one row are refused', async () => {
    const count = 2 ** 30
    const content = Buffer.from([...levels(run(1, 0), run(count - 1, 1)), ...levels(run(count, 1))])
    const { said } = await read(
      crafted({ element: { 3: 1 }, isInList: true, content, entries: count, rows: 1 }),
    )
    expect(said).toEqual([expect.stringMatching(/a row of it unpacks to/)])
  })
})
