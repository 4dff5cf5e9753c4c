// Input that fills the kernel's tables and buffers, which generated input is too small to do.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { writeNumber } from '../../src/engine/values/scalar-bytes.ts'
import { runOn } from '../support/engine.js'
import { runsTimes } from '../support/runs.js'

const range = (count, make) => Array.from({ length: count }, (_, n) => make(n))
const jsonLines = (count, make) => range(count, (n) => `${JSON.stringify(make(n))}\n`).join('')
const wide = (count, n) => Object.fromEntries(range(count, (column) => [`c${column}`, n + column]))
const nested = (depth) => (depth === 0 ? 1 : { a: [nested(depth - 1)] })
const rows = (columns, count) =>
  range(count, (n) => `${range(columns, (c) => (n ? n + c : `c${c}`))}\n`).join('')

const INPUTS = {
  'more keys than the table holds': [jsonLines(30_000, (n) => ({ a: n, [`k${n}`]: { [`j${n}`]: n } }))],
  'more shapes than get a reader': [jsonLines(9000, (n) => ({ a: n, [`k${n % 150}`]: n }))],
  'more members than a row holds': [jsonLines(6, (n) => ({ a: n, ...wide(9000, n) }))],
  'deeper than the kernel goes': [jsonLines(200, (n) => nested(100 + n))],
  'records longer than a block': [jsonLines(6, (n) => ({ a: 'é\n'.repeat(n * 40_000) }))],
  'cells that grow sixfold': [`a\n${`${'\x01'.repeat(60_000)}\n`.repeat(12)}`, 'csv'],
  'thousands of columns': [rows(3000, 30), 'csv'],
  'more columns than a row holds': [rows(5000, 20), 'csv'],
  'a delimiter that numbers hold': [`a.b\n${'1.5\n'.repeat(30_000)}`, 'csv', { delimiter: '.', types: true }],
}

test.each(Object.entries(INPUTS))('%s', async (_, [input, from, options]) => {
  for (const stages of [[], ['.a'], ['.b = [.a]'], ['x => Object.values(x)']]) {
    const plain = await runOn(input, { from, stages, options: { ...options, noOptimize: true } })
    const tuned = await runOn(input, { from, stages, options })
    expect(plain.recordsRead).toBeGreaterThan(5)
    expect(tuned.said).toEqual(plain.said)
    expect(tuned.stdout === plain.stdout, `the output of ${stages}`).toBe(true)
  }
})

test('numbers are written as String writes them', () => {
  const short = fc.tuple(fc.maxSafeInteger(), fc.nat(15), fc.nat(6))
  const number = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    short.map(([digits, cut, decimals]) => Math.trunc(digits / 10 ** cut) / 10 ** decimals),
  )
  const bytes = Buffer.alloc(64)
  fc.assert(
    fc.property(number, (n) => bytes.toString('latin1', 1, writeNumber(bytes, 1, n)) === String(n)),
    runsTimes(200),
  )
})

test.each([
  ['few records each', 150_000, (n) => n % 140_000],
  ['runs of records', 450_000, (n) => Math.floor(n / 3.2) % 135_000],
])('more groups than a thread keeps, with %s', async (_, count, keyOf) => {
  const input = `k,v\n${range(count, (n) => `k${keyOf(n)},${n % 7}.5\n`).join('')}`
  const expected = new Map()
  for (let n = 0; n < count; n++) expected.set(keyOf(n), (expected.get(keyOf(n)) ?? 0) + (n % 7) + 0.5)
  const stages = [['aggregate', '{k: .k, sum: sum(.v)}']]
  const { stdout } = await runOn(input, { from: 'csv', stages })
  expect(stdout === [...expected].map(([k, sum]) => `{"k":"k${k}","sum":${sum}}\n`).join('')).toBe(true)
})

test('a line with more items than the rows have room for', async () => {
  const input = jsonLines(40, (n) => ({ l: range(n % 10 === 9 ? 9000 : 300, (a) => ({ a })) }))
  const [plain, tuned] = [{ noOptimize: true }, {}].map((options) =>
    runOn(input, { stages: ['.l[]', '[$line, .a]'], options }),
  )
  expect((await tuned).stdout === (await plain).stdout).toBe(true)
  expect((await tuned).recordsRead).toBe(46_800)
})
