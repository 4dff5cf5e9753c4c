import { expect, test } from 'vitest'
import { stringifyJson } from '../../src/engine/formats/json/stringify.ts'
import { scopeOf } from './support.js'

const split = (text) => scopeOf([text]).scope.compileAggregation(text, ['count', 'sum', 'max'])

/** As if the record were a group's only one: a call's result is its first argument, or 1. */
async function finished(text, record) {
  const { keys, calls, finish } = await split(text)
  const results = calls.map(({ args }) => args[0]?.call(record) ?? 1)
  return stringifyJson(
    finish(
      keys.map((key) => key.call(record)),
      results,
    ),
  )
}

test.each([
  ['sum(.n) / count()', '4'],
  ['{k: .k, r: round(sum(.n) / 3, 1)}', '{"k":"a","r":1.3}'],
  ['{inner: {k: .k, n: count()}}', '{"inner":{"k":"a","n":1}}'],
  ['{[.k]: sum(.n), ...pick(., "k")}', '{"a":4,"k":"a"}'],
  ['r => ({k: r.k, n: sum(r.n * 2)})', '{"k":"a","n":8}'],
  ['{k: .k, 2024: sum(.n)}', '{"k":"a","2024":4}'],
  ['{n: sum(r => r.n), text: `${max(.n)} ms`}', '{"n":4,"text":"4 ms"}'],
  ['{n: sum(9007199254740993) + 1}', '{"n":9007199254740994}'],
])('%s', async (text, expected) => expect(await finished(text, { k: 'a', n: 4 })).toBe(expected))

test('each part has traits of its own', async () => {
  const { keys, calls } = await split('{s: .service, ms: sum(.req.ms)}')
  expect([keys[0].traits, calls[0].args[0].traits].map((traits) => traits.form.path)).toEqual([
    ['service'],
    ['req', 'ms'],
  ])
})

test.each([
  ['{n: .n + count()}', 'beside an aggregator'],
  ['{n: $line + count()}', 'beside an aggregator'],
  ['r => ({n: r.n + count()})', 'beside an aggregator'],
  ['sum(max(.n))', 'another aggregator'],
  ['await count()', 'await cannot'],
  ['.n', 'no aggregator'],
  ['{n: count}', 'count(…)'],
  ['{k, n: count()}', 'k: .k'],
  ['{n: sum(size)}', '.size'],
  ['t = 1; count()', 'single expression'],
])('%s is refused', (text, words) => expect(split(text)).rejects.toThrow(words))
