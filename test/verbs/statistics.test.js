import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Room } from '../../src/engine/system/room.ts'
import { ASCENDING, compareKeys, DESCENDING, sortKeyOf } from '../../src/engine/values/order.ts'
import { identityOf } from '../../src/engine/values/value-map.ts'
import { FieldStatistics, OTHER_FIELDS } from '../../src/engine/verbs/statistics/field-statistics.ts'
import { keepable } from '../../src/engine/verbs/statistics/range.ts'
import { runsTimes } from '../support/runs.js'

function summariesOf(records, limits) {
  const statistics = new FieldStatistics(limits)
  for (const record of records) statistics.add(record)
  return statistics.summaries()
}

const numbered = (count, make) => Array.from({ length: count }, (_, n) => make(n))

test('counts what is filled, and ranges over decimal strings as numbers', () => {
  expect(summariesOf([{ n: '9' }, { n: null }, { n: '' }, {}, { n: '10' }, { n: '9' }])).toEqual([
    { field: 'n', types: ['string', 'null'], count: 3, distinct: 2, min: 9, max: 10, example: '9' },
  ])
})

test('names what is inside arrays and objects, each after its parent', () => {
  const records = [{ a: { x: 1 }, rows: [{ id: 1 }, { id: 2 }], b: {} }, { a: { y: [[1]] }, b: {} }, 5]
  expect(summariesOf(records).map(({ field, count }) => `${field} ${count}`)).toEqual([
    '. 3',
    'a.x 1',
    'a.y 1',
    'a.y[] 1',
    'a.y[][] 1',
    'rows 1',
    'rows[].id 2',
    'b 2',
  ])
})

test('puts fields beyond the limit together', () => {
  const records = numbered(50, (n) => ({ [`k${n}`]: n }))
  const summaries = summariesOf(records, { fields: 2, exactValues: 1000 })
  expect(summaries.map(({ field, count }) => [field, count])).toEqual([
    ['k0', 1],
    ['k1', 1],
    [OTHER_FIELDS, 48],
  ])
})

test.each([3000, 12_000, 60_000])('estimates only the field with %i values, and says so', (count) => {
  const records = numbered(2 * count, (n) => ({ id: `user-${n % count}`, kind: n % 7 }))
  const [id, kind] = summariesOf(records, { fields: 10, exactValues: 1000 })
  expect(id.estimated).toBe(true)
  expect(Math.abs(id.distinct / count - 1)).toBeLessThan(0.06)
  expect(kind).toMatchObject({ distinct: 7 })
  expect(kind).not.toHaveProperty('estimated')
})

test('shortens long text', () => {
  const [{ example, distinct }] = summariesOf([`${'x'.repeat(500)}a`, `${'x'.repeat(500)}b`])
  expect([example, distinct]).toEqual([`${'x'.repeat(100)}…`, 2])
})

const value = fc.oneof(
  fc.constantFrom(
    '',
    '-',
    '1.',
    '.5',
    '-0',
    '1e3',
    '+4',
    '2024-05',
    '12345678901234567890',
    'é',
    '😀',
    '\uffff',
  ),
  fc.constantFrom('\ud800', 7, 7n, 2n ** 64n, 2 ** 64, NaN, null, true, false, [1, 'a'], { z: 1 }),
  fc.string({ unit: fc.constantFrom(...'ab01.-e'), maxLength: 6 }),
  fc.string({ maxLength: 2 }).map((end) => 'x'.repeat(99) + end),
  fc.integer({ min: -20, max: 20 }),
)

test('the range and the different values are those that a sort and uniqBy would find', () => {
  const scalar = value.filter((each) => typeof each !== 'object' && each !== '')
  fc.assert(
    fc.property(fc.array(scalar, { minLength: 1, maxLength: 40, size: 'max' }), (values) => {
      const keys = values.map((each) => keepable(sortKeyOf(each)))
      const [min, max] = [ASCENDING, DESCENDING].map(
        (way) => keys.toSorted((a, b) => compareKeys(a, b, way))[0],
      )
      const distinct = new Set(values.map((each) => identityOf(each))).size
      expect(summariesOf(values)).toMatchObject([{ min, max, distinct }])
    }),
    runsTimes(5),
  )
})

test('saved blocks merge into the same figures, also at the limits', () => {
  const record = fc.dictionary(fc.constantFrom(...'abcde'), value)
  const limits = fc.record({ fields: fc.constantFrom(2, 100), exactValues: fc.constantFrom(3, 10, 1000) })
  fc.assert(
    fc.property(fc.array(fc.array(record)), limits, (blocks, limit) => {
      const [main, thread] = [new FieldStatistics(limit), new FieldStatistics()]
      blocks.forEach((block, turn) => {
        for (const each of block) (turn % 3 ? thread : main).add(each)
        main.merge(structuredClone(thread.save(new Room())))
      })
      // Of bounds that are equal, such as 7 and 7n, the fields that share a summary may give either.
      const comparable = (summaries) =>
        summaries.map((each) => ({ ...each, min: identityOf(each.min), max: identityOf(each.max) }))
      expect(comparable(main.summaries())).toEqual(comparable(summariesOf(blocks.flat(), limit)))
    }),
  )
})
