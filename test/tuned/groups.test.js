// Groups by bytes and columns, against a map of keys to accumulators, in memory and through a spill.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { UNWATCHED } from '../../src/engine/model/watch.ts'
import { Room } from '../../src/engine/system/room.ts'
import { ValueMap } from '../../src/engine/values/value-map.ts'
import { measureOf } from '../../src/engine/verbs/aggregation/aggregators.ts'
import { Groups } from '../../src/engine/verbs/grouping/groups.ts'
import { KeyShapes } from '../../src/engine/verbs/grouping/key-shapes.ts'
import { KeyTable } from '../../src/engine/verbs/grouping/key-table.ts'
import { Updates } from '../../src/engine/verbs/grouping/update.ts'
import { runsTimes } from '../support/runs.js'

const scalar = fc.constantFrom(
  ...['', 'a', 'abcd', 'abcde', 'é', '\ud800', '"\\ud800"', '7', 'null', new Date(5).toJSON(), 'file:///a'],
  ...[7, 7n, 0, -0, 0.5, NaN, 2 ** 31, 2 ** 64, 2n ** 64n, 2n ** 64n + 1n, null, undefined, true, false],
  ...[new Date(5), new Date(NaN), new URL('file:///a'), /a/, new Set([1]), { a: 1, b: 2 }, { b: 2, a: 1 }],
)
const key = fc.oneof(scalar, fc.array(fc.oneof(scalar, fc.array(scalar, { maxLength: 1 })), { maxLength: 2 }))

test('objects that go by their shapes are equal as in a ValueMap', () => {
  class Point {
    a = 1
    b = 2
  }
  const object = fc.record(
    { a: key, b: fc.oneof(key, fc.record({ a: scalar })) },
    { requiredKeys: [], noNullPrototype: true },
  )
  const odd = fc.constantFrom(
    new Point(),
    { toJSON: () => ({ b: 2, a: 1 }) },
    [new Point()],
    [{ a: 1, b: 2 }],
  )
  fc.assert(
    fc.property(fc.array(fc.oneof(key, object, odd), { maxLength: 200, size: 'max' }), (keys) => {
      const [table, map] = [
        Object.assign(new KeyTable(false), { keyShapes: new KeyShapes() }),
        new ValueMap(),
      ]
      for (const each of keys) {
        if (map.get(each) === undefined) map.add(each, table.size)
        expect(table.numberOf(each)).toBe(map.get(each))
      }
    }),
  )
})

test('keys are equal as in a ValueMap, and come back as first seen', () => {
  fc.assert(
    fc.property(fc.array(key, { maxLength: 200, size: 'max' }), (keys) => {
      const [table, map, firsts] = [new KeyTable(), new ValueMap(), []]
      for (const each of keys) {
        if (map.get(each) === undefined) map.add(each, firsts.push(each ?? null) - 1)
        table.begin()
        table.value(each, 0)
        expect(table.finish()).toBe(map.get(each))
      }
      expect(firsts.map((_, number) => table.valuesOf(number)[0])).toEqual(firsts)
    }),
  )
})

const amount = fc.oneof(
  fc.double({ noNaN: true }),
  fc.nat(9),
  fc.constantFrom(0.1, '2.50', '', null, 2n ** 60n),
)
const NUMERIC = ['sum', 'mean', 'median', 'variance']
const OTHERS = ['count', 'min', 'max', 'first', 'last', 'list', 'distinct']

test('columns give what accumulators do, however the groups are passed on and spilled', () => {
  const field = (name) => ({ call: (record) => record[name], traits: { reads: [[name]], yields: 'other' } })
  const measures = [...NUMERIC, ...OTHERS].map((aggregator) =>
    measureOf({ aggregator, args: [field(NUMERIC.includes(aggregator) ? 'n' : 'v')] }, UNWATCHED),
  )
  const value = fc.oneof(amount, fc.constantFrom('b', 'a', true, new Date(5), [1], new URL('file:///a')))
  const record = fc.record({ k: fc.oneof(fc.nat(12), scalar), n: amount, v: value })
  const limits = fc.record({
    heldBytes: fc.constantFrom(0, 5000, 1e9),
    recent: fc.constantFrom(1, 4, 1000),
    kept: fc.constantFrom(0, 3, 1000),
  })
  let spills = 0
  fc.assert(
    fc.property(fc.array(record, { maxLength: 150, size: 'max' }), limits, (records, limit) => {
      const groups = new Groups(
        measures.map(({ createColumn }) => createColumn),
        limit,
      )
      const update = new Updates(groups.recent, [{ call: ({ k }) => k }], measures).ofRecords()
      const [map, expected] = [new ValueMap(), []]
      for (const each of records) {
        update(each)
        groups.settle()
        if (!map.get(each.k))
          map.add(each.k, expected[expected.push([each.k ?? null, measures.map((m) => m.create())]) - 1][1])
        measures.forEach(({ read, argument }, index) => {
          const given = read(argument.call(each))
          if (given !== undefined) map.get(each.k)[index].add(given)
        })
      }
      const actual = []
      for (const { keys, columns } of groups.tables())
        for (let group = 0; group < keys.size; group++)
          actual.push([keys.valuesOf(group)[0], columns.map((column) => unsigned(column.result(group)))])
      spills += groups.hasSpilled
      groups.dispose()
      expect(actual).toEqual(expected.map(([k, all]) => [k, all.map((each) => unsigned(each.result()))]))
    }),
    runsTimes(0.5),
  )
  expect(spills).toBeGreaterThan(0)
})

const VALUE = { call: ([, value]) => value, traits: { reads: [['1']], yields: 'other' } }

/** Each group's result of one aggregator, for pairs of a key and a value. */
function resultsOf(call, pairs, limits) {
  const measure = measureOf({ args: [VALUE], ...call }, UNWATCHED)
  const groups = new Groups([measure.createColumn], limits)
  const update = new Updates(groups.recent, [{ call: ([k]) => k }], [measure]).ofRecords()
  for (const pair of pairs) {
    update(pair)
    groups.settle()
  }
  const results = []
  for (const { keys, columns } of groups.tables())
    for (let group = 0; group < keys.size; group++) results.push(columns[0].result(group))
  groups.dispose()
  return results
}

function valuesByKey(pairs) {
  const lists = new Map(pairs.map(([k]) => [k, []]))
  for (const [k, value] of pairs) lists.get(k).push(value)
  return [...lists.values()]
}

const longGroupsOf = (value) => fc.array(fc.tuple(fc.nat(3), value), { maxLength: 1500, size: 'max' })
const someLimits = fc.record({
  heldBytes: fc.constantFrom(0, 1e9),
  recent: fc.constantFrom(2, 1000),
  kept: fc.constantFrom(0, 1000),
})

test('distinct values that are only counted are as many as those that are listed', () => {
  const integer = fc.oneof(fc.integer({ min: -70, max: 70 }), fc.integer(), fc.constant(2 ** 31))
  const value = fc.oneof(integer, integer.map(String), integer.map(BigInt), scalar, fc.constant('07'))
  fc.assert(
    fc.property(longGroupsOf(value), someLimits, (pairs, limits) => {
      const lengths = (isOnlyCounted) =>
        resultsOf({ aggregator: 'distinct', isOnlyCounted }, pairs, limits).map(({ length }) => length)
      expect(lengths(true)).toEqual(lengths(false))
    }),
    runsTimes(0.3),
  )
})

const text = fc.oneof(
  fc.string({ unit: fc.constantFrom('a', 'b', '~'), maxLength: 38, size: 'max' }),
  fc.stringMatching(/^a{33}[ab]{0,4}$/),
)
const ranked = fc.constantFrom(
  text,
  fc.oneof(text, fc.constantFrom('a\0', 'aé', 'a\x7f', 'a\x80', '\u0161', 3)),
  fc.oneof({ arbitrary: fc.date({ noInvalidDate: true }), weight: 9 }, fc.nat()),
)
const pair = fc.tuple(amount, fc.oneof(fc.nat(9), fc.double({ min: -9, max: 9, noNaN: true })))

test.each([
  ['min', ranked],
  ['max', ranked],
  ['corr', fc.constant(pair)],
])('a column of %s gives what its accumulator does', (aggregator, values) => {
  const pairsOf = (value) => fc.array(fc.tuple(fc.nat(20), value), { maxLength: 80, size: 'max' })
  const item = (at) => ({ call: ([, value]) => value[at], traits: { reads: [['1']], yields: 'other' } })
  const args = aggregator === 'corr' ? [item(0), item(1)] : [VALUE]
  const { create, read } = measureOf({ aggregator, args }, UNWATCHED)
  function accumulated(all) {
    const accumulator = create()
    for (const value of all) if (read(value) !== undefined) accumulator.add(read(value))
    return accumulator.result()
  }
  fc.assert(
    fc.property(values.chain(pairsOf), someLimits, (pairs, limits) => {
      expect(resultsOf({ aggregator, args }, pairs, limits)).toEqual(valuesByKey(pairs).map(accumulated))
    }),
  )
})

test('the median of a long group is the middle of its sorted values', () => {
  const value = fc.oneof(fc.constant(fc.nat(2)), fc.constant(fc.integer()))
  fc.assert(
    fc.property(value.chain(longGroupsOf), someLimits, (pairs, limits) => {
      const medians = valuesByKey(pairs).map((values) => {
        values.sort((a, b) => a - b)
        return (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2
      })
      expect(resultsOf({ aggregator: 'median' }, pairs, limits)).toEqual(medians)
    }),
    runsTimes(0.3),
  )
})

test('a key comes back as the first block spelled it, in whatever order a thread reads and drops blocks', () => {
  const counting = measureOf({ aggregator: 'count', args: [] }, UNWATCHED)
  const canLeaveThread = scalar.filter((value) => !(value instanceof URL))
  const block = fc.record({
    keys: fc.array(canLeaveThread, { maxLength: 12 }),
    isDropped: fc.boolean(),
    isHeld: fc.boolean(),
  })
  fc.assert(
    fc.property(fc.array(block, { maxLength: 20, size: 'max' }), fc.constantFrom(4, 1000), (blocks, kept) => {
      const [main, thread] = [0, 1].map(
        () => new Groups([counting.createColumn], { heldBytes: 1e9, recent: 1000, kept }),
      )
      const update = new Updates(thread.recent, [{ call: (k) => k }], [counting]).ofRecords()
      const [map, expected, waiting] = [new ValueMap(), [], []]
      for (const [index, { isHeld }] of blocks.entries()) {
        waiting.push(blocks[index])
        if (isHeld && index < blocks.length - 1) continue
        // As a worker does: the newest block first.
        const saved = waiting
          .toReversed()
          .map(
            ({ keys }) => (keys.forEach((k) => update(k)), structuredClone(thread.recent.save(new Room()))),
          )
        for (const { keys, isDropped } of waiting.splice(0)) {
          const partial = saved.pop()
          if (isDropped) continue
          main.merge(partial)
          for (const k of keys) {
            if (!map.get(k)) map.add(k, expected[expected.push([k ?? null, 0]) - 1])
            map.get(k)[1]++
          }
        }
      }
      const [{ keys, columns }] = main.tables()
      expect(expected.map((_, group) => [keys.valuesOf(group)[0], columns[0].result(group)])).toEqual(
        expected,
      )
      expect(keys.size).toBe(expected.length)
    }),
  )
})

const unsigned = (result) => (result === 0 ? 0 : result)
