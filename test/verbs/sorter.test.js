import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { parseJson } from '../../src/engine/formats/json/parse.ts'
import { stringifyJson } from '../../src/engine/formats/json/stringify.ts'
import { IoError } from '../../src/engine/system/errors.ts'
import { ASCENDING, compareKeys, DESCENDING, sortKeyOf } from '../../src/engine/values/order.ts'
import { Sorter } from '../../src/engine/verbs/sorting/sorter.ts'
import { folderWith } from '../support/command.js'
import { awkwardObjectJson, sortValue } from './arbitraries.js'

const PLACE = { file: '-', line: 1, index: 0, path: undefined, text: undefined }
const SPILL_EACH = { runBytes: 1, fanIn: 2 }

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

test.each([SPILL_EACH, { runBytes: 3e6, fanIn: 2 }])(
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
