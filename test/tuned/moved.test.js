// Stages that group or drop repeats read their fields from the input's bytes, also after a stage that has moved those.
// Before a key that computes, workers drop the repeats that they know of.
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { TakenKeys } from '../../src/engine/verbs/grouping/taken-keys.ts'
import { runsTimes } from '../support/runs.js'
import { expectSame } from './every-path.js'

vi.mock('../../src/engine/tuned/threads/pool.ts', () => import('./eager-pool.js'))

const value = fc.constantFrom(
  '1',
  '1',
  '1.0',
  '"1"',
  '"x"',
  '"é"',
  '"\\u0078"',
  '""',
  'null',
  '{"c":1}',
  '{"c":2}',
  '[1]',
)
const line = fc.oneof(
  { weight: 20, arbitrary: fc.record({ a: value, b: value, 'b.c': value }, { requiredKeys: [] }) },
  { weight: 20, arbitrary: fc.record({ a: value, b: value }) },
)
const MOVERS = [
  '.a',
  '.b.c',
  '[.a, .b]',
  '{a: .b, b: .a}',
  'x => ({a: x.a, b: {c: x.b.c}})',
  '{}',
  '{b: .b, a: String(.a).toUpperCase()}',
  '.a = String(.a).length',
  ['pick', 'a,b'],
  ['pick', 'b.c,a'],
]
const KEYS = ['.', '.', '.a', '.b.c', '.[0]', '[.a, .b]', '.z', '.length', 'Object.keys(.).join()']
const key = fc.constantFrom(...KEYS)
const stage = fc.oneof(
  key.map((text) => ['uniqBy', text]),
  key.map((text) => ['headBy', '2', text]),
  key.map((text) => ['countBy', text]),
  fc
    .tuple(key, key)
    .map(([one, other]) => ['aggregate', `{k: ${one}, f: first(${other}), l: last(${other})}`]),
)

test('their results are those of the plain path', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(line, { minLength: 250, maxLength: 250 }),
      fc.constantFrom('json', 'json', 'tsv'),
      fc.constantFrom([], [], [['filter', '.a !== null']]),
      fc.option(fc.constantFrom(...MOVERS)),
      stage,
      async (records, from, before, mover, last) => {
        const objectOf = (record) => `{${Object.entries(record).map(([name, text]) => `"${name}":${text}`)}}`
        const rowOf = ({ a = '', b = '' }) => `${a}\t${b}`.replaceAll('"', '')
        const lines = from === 'json' ? records.map(objectOf) : ['a\tb', ...records.map(rowOf)]
        const stages = [...before, ...(mover ? [mover] : []), last]
        await expectSame(`${lines.join('\n')}\n`, { from, stages, options: { noWarnings: true } })
      },
    ),
    runsTimes(1),
  ))

const syslogLine = (n) =>
  n % 97 === 0 ? 'no syslog' : `Mar  1 00:00:00 host${n % 300} cron[7]: run ${n % 41}`

test.each([
  ['text', ['{host: .split(" ")[4], n: .split(" ")[7].length}', ['uniqBy', '.']], true],
  ['text', [['filter', '.length > 9'], ['uniqBy', 'x.slice(-2)'], '[$line, x]'], true],
  ['syslog', [['uniqBy', '.host.toUpperCase()']], false],
])('workers drop the repeats among lines of %s: %j', async (from, stages, areDropped) => {
  const has = vi.spyOn(TakenKeys.prototype, 'has').mockClear()
  const input = Array.from({ length: 4000 }, (_, n) => `${syslogLine(n)}\n`).join('')
  await expectSame(input, { from, stages })
  expect(has.mock.results.some(({ value }) => value)).toBe(areDropped)
})
