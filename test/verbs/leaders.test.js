// What stands before a sort whose first records alone are wanted.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Bytes } from '../../src/engine/system/bytes.ts'
import { Room } from '../../src/engine/system/room.ts'
import { ASCENDING, compareKeys, DESCENDING, sortKeyOf } from '../../src/engine/values/order.ts'
import { numberIn, writeKey } from '../../src/engine/verbs/sorting/key-bytes.ts'
import { Leaders } from '../../src/engine/verbs/sorting/leaders.ts'
import { Sorter } from '../../src/engine/verbs/sorting/sorter.ts'
import { sortValue } from './arbitraries.js'

const direction = fc.constantFrom(ASCENDING, DESCENDING)
const placeOf = (index) => ({ file: 'f', line: index + 1, index, path: undefined, text: undefined })
const group = { call: ({ g }) => (g === 'bad' ? Symbol() : g) }

function firstOfEach(records, count) {
  const seen = new Map()
  return records.filter(({ g }) => g === 'bad' || seen.set(g, (seen.get(g) ?? 0) + 1).get(g) <= count)
}

test('the first of each group are those of the whole sort, however the records are shared and cut', () => {
  const record = fc.record({
    g: fc.constantFrom('a', 'b', 7, null, 'bad'),
    v: fc.oneof(fc.nat(9), sortValue),
  })
  const blocks = fc.array(fc.tuple(fc.boolean(), fc.array(record, { size: 'medium' })), { maxLength: 6 })
  const limits = fc.record({ leastCut: fc.constantFrom(1, 8), keptBytes: fc.constantFrom(2000, 2 ** 20) })
  const property = fc.property(
    blocks,
    direction,
    fc.integer({ min: 1, max: 3 }),
    limits,
    (parts, way, count, limit) => {
      const sorter = new Sorter(way)
      const main = new Leaders({ count, group }, way, sorter, limit)
      const worker = new Leaders({ count, group }, way, new Sorter(way), { ...limit, keptBytes: 2 ** 20 })
      const all = []
      for (const [isShared, records] of parts) {
        const [taker, first] = [isShared ? worker : main, all.length]
        if (isShared) worker.takeHint(structuredClone(main.hint()))
        for (const [at, { g, v }] of records.entries()) {
          const [numbered, key] = [{ g, n: first + at }, sortKeyOf(v)]
          all.push({ ...numbered, key })
          if (at % 3 > 0 || taker.admits(key, taker.groupOf(numbered)))
            taker.add(key, numbered, placeOf(isShared ? at : first + at))
        }
        const saved = isShared && worker.save(new Room())
        if (saved) main.merge(structuredClone(saved), { file: 'f', line: first, index: first })
      }
      main.finish()
      const given = [...sorter.sorted()].map(({ record: { g, n }, place }) => ({ g, n, index: place.index }))
      const sorted = all
        .sort((a, b) => compareKeys(a.key, b.key, way))
        .map(({ g, n }) => ({ g, n, index: n }))
      expect(firstOfEach(given, count)).toEqual(firstOfEach(sorted, count))
      if (limit.keptBytes > 2000) expect(given).toEqual(firstOfEach(sorted, count))
    },
  )
  fc.assert(property)
})

test('leaders that take too much room all go to the sort', () => {
  const sorter = new Sorter(ASCENDING)
  const leaders = new Leaders({ count: 9 }, ASCENDING, sorter, {
    leastCut: 1,
    keptBytes: 1000,
    leastJudged: 9,
  })
  for (const n of [4, 3, 2, 1]) leaders.add(n, n, placeOf(n))
  expect(leaders.isOverrun).toBe(true)
  expect([...sorter.sorted()].map(({ record }) => record)).toEqual([1, 2, 3, 4])
})

test('a number is read back from its key, and nothing else is taken for one', () => {
  const value = fc.oneof(fc.double({ noNaN: true }), fc.constantFrom('abcdefghij', null, [1], 2n ** 64n + 1n))
  fc.assert(
    fc.property(value, direction, (key, way) => {
      const bytes = Bytes.ofSize(64)
      writeKey(bytes, 3, key, way)
      expect(numberIn(bytes.view, 3, way)).toBe(typeof key === 'number' ? key + 0 : NaN)
    }),
  )
})
