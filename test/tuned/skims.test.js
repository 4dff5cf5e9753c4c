// Cells that are only used as numbers, and lists of whose items only some keys are read.
import fc from 'fast-check'
import { test, vi } from 'vitest'
import { runsTimes } from '../support/runs.js'
import { expectSame } from './every-path.js'

vi.mock('../../src/engine/tuned/threads/pool.ts', () => import('./eager-pool.js'))

const options = { noWarnings: true }
const rowsOf = (row) => fc.array(row, { minLength: 150, maxLength: 150 })

const cell = fc.oneof(
  fc.stringMatching(/^-?\d{1,9}(\.\d{1,7})?$/),
  fc.constantFrom(
    '',
    '-',
    '.',
    '5.',
    '.5',
    '1.2.3',
    '007',
    '-0',
    '-0.0',
    '0.0000001',
    '1e3',
    ' 5',
    '0x10',
    '1.234',
  ),
  fc.constantFrom('9007199254740993', '999999999999999', 'é', '+1', '1-2'),
)
const AS_NUMBERS = [
  '.a * .b',
  '.a - 9007199254740993',
  '.a > 5',
  '.a == 7',
  '.a > .b',
  '1 / parseFloat(.a)',
  '1 / -.a',
  'Math.round(.a)',
  'num(.a)',
  'bucket(.a, 0.5)',
  '.a + 1',
  '.a.length',
]

test('cells give what their strings would', () =>
  fc.assert(
    fc.asyncProperty(
      rowsOf(fc.record({ a: cell, b: cell })),
      fc.array(fc.constantFrom(...AS_NUMBERS), { minLength: 2, maxLength: 2 }),
      fc.constantFrom('csv', 'json'),
      fc.nat(4),
      fc.constantFrom(options, options, {}),
      async (rows, [one, other], from, choice, watched) => {
        const lines =
          from === 'csv'
            ? ['a,b', ...rows.map(({ a, b }) => `${a},"${b}"`)]
            : rows.map((row) => JSON.stringify(row))
        const stages = [
          [`[String(${one}), ${other}]`],
          [['filter', one], `.c = ${other}`],
          [`.c = ${one}`, ['filter', other]],
          [
            ['filter', one],
            ['aggregate', `{k: ${other}, n: count(), a: first(.b)}`],
          ],
          [['sortBy', one], `[${other}]`],
        ][choice]
        await expectSame(`${lines.join('\n')}\n`, { from, stages, options: watched })
      },
    ),
    runsTimes(0.6),
  ))

const item = fc.constantFrom(
  ...Array(4).fill('{"s":"x","n":2,"p":1.50}'),
  '{"p":{"q":[1,{"n":9}]},"n":3}',
  '{ "n" : 12345678901234567890, "s":"é\\n" }',
  '{"\\u006e":4}',
  '{"1":1,"s":[],"__proto__":{"n":7}}',
  '{}',
  '[{"n":1}]',
  '5',
  'null',
)
const list = fc.oneof(
  { weight: 9, arbitrary: fc.array(item, { maxLength: 4 }).map((items) => `[${items}]`) },
  fc.constantFrom('"text"', 'null', '{"0":{"n":1,"s":2}}'),
)
const ON_ITEMS = [
  '.l.some(i => i?.n > 2)',
  '.l.filter(i => i.s).length',
  '.l.reduce((sum, i) => sum + (i?.n ?? 0), 0)',
  '.l.map(i => ({p: i?.p}))',
  '.l.findLast(i => i?.n)?.s',
  '.l[0]?.p',
  '.l.length',
  '.l[0]',
]

test('a list gives what its whole items would', () =>
  fc.assert(
    fc.asyncProperty(
      rowsOf(list),
      fc.array(fc.constantFrom(...ON_ITEMS), { minLength: 2, maxLength: 2 }),
      fc.nat(2),
      async (lists, [one, other], choice) => {
        const stages = [
          [`[${one}, ${other}]`],
          [['filter', one], `.v = ${other}`],
          [
            ['filter', one],
            ['aggregate', `{k: ${other}, n: count()}`],
          ],
        ][choice]
        await expectSame(lists.map((l) => `{"l":${l}}\n`).join(''), { stages, options })
      },
    ),
    runsTimes(0.5),
  ))
