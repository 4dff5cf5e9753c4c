import { expect, test } from 'vitest'
import { FieldStatistics, OTHER_FIELDS } from '../../src/engine/verbs/statistics/field-statistics.ts'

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
