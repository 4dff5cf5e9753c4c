import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { parseJson } from '../../src/engine/formats/json/parse.ts'
import { stringifyJson } from '../../src/engine/formats/json/stringify.ts'
import { Bytes } from '../../src/engine/system/bytes.ts'
import { IoError } from '../../src/engine/system/errors.ts'
import { ASCENDING, compareKeys, DESCENDING, sortKeyOf } from '../../src/engine/values/order.ts'
import { mostKeyBytes, writeKey } from '../../src/engine/verbs/sorting/key-bytes.ts'
import { Sorter } from '../../src/engine/verbs/sorting/sorter.ts'
import { folderWith } from '../support/command.js'
import { runsTimes } from '../support/runs.js'
import { awkwardObjectJson, sortValue } from './arbitraries.js'

const PLACE = { file: '-', line: 1, index: 0, path: undefined, text: undefined }
const SPILL_EACH = { runBytes: 1, heldBytes: 0, fanIn: 2 }

afterEach(() => {
  vi.unstubAllEnvs()
  vi.restoreAllMocks()
})

function sortedBy(sorter, items) {
  try {
    for (const { key, record, place = PLACE } of items) sorter.add(key, record, place)
    return [...sorter.sorted()]
  } finally {
    sorter.dispose()
  }
}

test('a spilled sort equals a stable sort in memory, places and spellings included', () => {
  const item = fc.record({
    key: sortValue.map(sortKeyOf),
    text: awkwardObjectJson,
    place: fc.record({
      file: fc.constantFrom('-', 'a.json'),
      line: fc.nat(),
      index: fc.nat(),
      path: fc.constantFrom(undefined, ['rows', 3]),
      text: fc.constantFrom(undefined, '{}', Buffer.from([0xff])),
    }),
  })
  const limits = fc.record({
    runBytes: fc.constantFrom(1, 500, 2000, 1e6),
    heldBytes: fc.constantFrom(0, 1000, 1e6),
    fanIn: fc.integer({ min: 2, max: 9 }),
  })
  const direction = fc.constantFrom(ASCENDING, DESCENDING)
  fc.assert(
    fc.property(
      fc.array(item, { maxLength: 40, size: 'max' }),
      limits,
      direction,
      (items, limits, direction) => {
        const records = items.map((each) => ({ ...each, record: parseJson(each.text) }))
        const actual = sortedBy(new Sorter(direction, limits), records)
        const expected = items.toSorted((a, b) => compareKeys(a.key, b.key, direction))
        expect(actual.map(({ record, place }) => [stringifyJson(record, {}), place])).toEqual(
          expected.map(({ text, place }) => [text, place]),
        )
      },
    ),
  )
})

const awkwardKey = fc.oneof(
  sortValue.map(sortKeyOf),
  fc.double({ noNaN: true }),
  fc
    .tuple(fc.constantFrom(2n ** 53n, -(2n ** 70n), 10n ** 400n), fc.bigInt(-300n, 300n))
    .map(([big, by]) => big + by),
  fc.constantFrom(2 ** 53, -(2 ** 70), Number.MAX_VALUE, Infinity, -0, 0, 0n),
  fc.string({ unit: fc.constantFrom(...'\0a~\x7f\u3ffe\u3fff\ud800\uffff'.split('')), maxLength: 3 }),
)

test('the bytes of two keys compare as the keys do', () => {
  const key = fc.oneof(awkwardKey, fc.array(awkwardKey, { maxLength: 2 }))
  fc.assert(
    fc.property(key, key, fc.constantFrom(ASCENDING, DESCENDING), (a, b, direction) => {
      const [left, right] = [a, b].map((each) => {
        const bytes = Bytes.ofSize(mostKeyBytes(each))
        return bytes.buffer.subarray(0, writeKey(bytes, 0, each, direction))
      })
      expect(left.compare(right)).toBe(Math.sign(compareKeys(a, b, direction)) + 0)
    }),
    runsTimes(40),
  )
})

test('thousands of keys that share their start, or repeat, keep a stable order', () => {
  const keys = fc.array(fc.tuple(fc.nat(3), fc.nat(400)), { minLength: 2000, maxLength: 3000 })
  fc.assert(
    fc.property(keys, fc.constantFrom('', '2024-05-01T10:00:00'), (pairs, start) => {
      const items = pairs.map(([long, n], record) => ({ key: `${start}${'x'.repeat(7 * long)}${n}`, record }))
      const sorter = new Sorter(ASCENDING, { runBytes: 20_000, heldBytes: 50_000, fanIn: 5 })
      const expected = items.toSorted((a, b) => compareKeys(a.key, b.key, ASCENDING))
      expect(sortedBy(sorter, items).map(({ record }) => record)).toEqual(
        expected.map(({ record }) => record),
      )
    }),
    runsTimes(0.05),
  )
})

test.each([SPILL_EACH, { runBytes: 3e6, heldBytes: 0, fanIn: 2 }])(
  'records larger than any buffer survive with %o',
  (limits) => {
    const sizes = [5, 1_500_000, 300_000, 1, 262_130, 700_000, 4000]
    const items = sizes.map((size) => ({ key: size, record: 'é'.repeat(size) }))
    const records = sortedBy(new Sorter(ASCENDING, limits), items).map(({ record }) => record)
    expect(records.map((text) => /^é*/.exec(text)[0].length)).toEqual(sizes.toSorted((a, b) => a - b))
  },
)

test('values that have no text survive a spill', () => {
  const url = new URL('file:///a')
  const [{ record }] = sortedBy(new Sorter(ASCENDING, SPILL_EACH), [
    { key: 1, record: { url, at: new Date(5) } },
  ])
  expect(record.url).toBe(url)
  expect(record.at).toEqual(new Date(5))
})

test('a spill leaves nothing in the temporary folder', () => {
  const folder = folderWith()
  vi.stubEnv('TMPDIR', folder)
  const items = [3, 1, 2, 5, 4].map((key) => ({ key, record: key }))
  expect(sortedBy(new Sorter(ASCENDING, SPILL_EACH), items).map(({ record }) => record)).toEqual([
    1, 2, 3, 4, 5,
  ])
  expect(fs.readdirSync(folder)).toEqual([])
})

test('a temporary folder that is missing fails the whole sort', () => {
  vi.stubEnv('TMPDIR', path.join(folderWith(), 'absent'))
  expect(() => sortedBy(new Sorter(ASCENDING, SPILL_EACH), [{ key: 1, record: 1 }])).toThrow(IoError)
})

test('a full disk fails the whole sort, and the message names TMPDIR', () => {
  vi.spyOn(fs, 'writeSync').mockImplementation(() => {
    throw new Error('no space left on device')
  })
  expect(() => sortedBy(new Sorter(ASCENDING, SPILL_EACH), [{ key: 1, record: 1 }])).toThrow(
    /no space.*TMPDIR/,
  )
})
