// Stages that take records in order give the same where their records' bytes are copied.
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import * as extendedRows from '../../src/engine/tuned/extended-rows.ts'
import { runsTimes } from '../support/runs.js'
import { expectSame } from './every-path.js'

vi.mock('../../src/engine/tuned/threads/pool.ts', () => import('./eager-pool.js'))

const KEYS = ['"a"', '"\\u0061"', '"é"', '1', '1.0', '"1"', 'null', '[1]', undefined]
const NUMBERS = [
  '1',
  '2.5',
  '0.1',
  '1.50',
  '"7"',
  '-3',
  '1e200',
  '1e-9',
  '12345678901234567890',
  'null',
  '""',
]
const ODDITIES = ['"x"', '"a,\\"b"', '[1.0]', '{"n":1.0}', 'true', undefined]
const CELLS = ['1', '2.5', '0.1', '1.50', '', 'a', 'é', '"a,""b"', '1e200']

const usually = (usual, odd) =>
  fc.oneof(
    { arbitrary: fc.constantFrom(...usual), weight: 12 },
    { arbitrary: fc.constantFrom(...odd), weight: 1 },
  )
const object = fc
  .record({
    t: fc.constantFrom(...NUMBERS, ...ODDITIES),
    k: fc.constantFrom(...KEYS),
    v: usually(NUMBERS, ODDITIES),
  })
  .map(
    (members) => `{${Object.entries(members).flatMap(([name, text]) => (text ? `"${name}": ${text}` : []))}}`,
  )
const lines = (line) => fc.array(line, { minLength: 30 }).map((some) => `${some.join('\n')}\n`.repeat(30))
const cell = fc.constantFrom(...CELLS)
const INPUTS = {
  json: lines(fc.oneof({ arbitrary: object, weight: 20 }, fc.constantFrom('[1]', '7', '{'))),
  csv: lines(fc.tuple(cell, cell, usually(CELLS.slice(0, 5), CELLS))).map((rows) => `t,k,v\n${rows}`),
  logfmt: lines(fc.tuple(cell, cell).map(([k, v]) => `t=1 k=${k.replace(/"./g, '')} v=${v.length}`)),
}

const BEFORE = [
  [],
  [['filter', '.t']],
  [['pick', 'v,k']],
  [['filter', '.t'], '{k: .k, v: .v, s: .t}'],
  ['{k: .v, v: .t.n}'],
  ['{v: .v}'],
  [['sortBy', '.t']],
]
const FIELDS = [
  '{k: .k, s: sum(.v)}',
  '{n: count(), m: mean(.v)}',
  '{k: .k, v: sum(.v), n: count(.v)}',
  '{k: String(.k).length, s: .v - prev(.v), was: prev(.t)}',
  '{k: .k, t: .t, top: max(.v), all: distinct(.k)}',
  '{k: .k, n: count(), s: .t === 1 ? count().a.b : sum(.v * 2)}',
  '{s: corr(.v, .v), at: min(.t)}',
]

test.each(Object.keys(INPUTS))('every path gives the plain result, from %s', async (from) => {
  const extending = vi.spyOn(extendedRows, 'extendedRows').mockClear()
  const chosen = fc.record({
    before: fc.constantFrom(...BEFORE),
    verb: fc.constantFrom(['running'], ['rolling', '3']),
    fields: fc.constantFrom(...FIELDS),
    after: fc.constantFrom([], [], [['filter', '.s > 1']], [['filter', '.t !== 1 || .k.a.b']]),
    to: fc.constantFrom('json', 'csv', 'array'),
  })
  const property = fc.asyncProperty(
    INPUTS[from],
    chosen,
    async (input, { before, verb, fields, after, to }) => {
      await expectSame(input, {
        from,
        to,
        stages: [...before, [...verb, fields], ...after],
        options: { noWarnings: true },
      })
    },
  )
  await fc.assert(property, runsTimes(0.4))
  expect(extending).toHaveBeenCalled()
})

const IN_ORDER = [
  ['fillDown', 'k'],
  ['fillDown', 'v,t'],
  ['fillDown', 'z,t.n'],
  '.n = $index',
  'x => ({...x, at: `${$file}:${$line}`, v: x.v * $index})',
  '{n: $index, k: .k}',
  ['filter', '$index % 3 > 0 && String(.k).includes("a")'],
]

test.each(Object.keys(INPUTS))('so do fillDown and functions of the place, from %s', async (from) => {
  const chosen = fc.record({
    before: fc.constantFrom(...BEFORE),
    stage: fc.constantFrom(...IN_ORDER),
    after: fc.constantFrom(
      [],
      [],
      [['filter', '$line % 2']],
      [['filter', 'String(.v).includes("1")']],
      [['countBy', '.k']],
      [['sortBy', '.v']],
    ),
    to: fc.constantFrom('json', 'csv'),
    numbers: fc.boolean(),
  })
  const property = fc.asyncProperty(
    INPUTS[from],
    chosen,
    async (input, { before, stage, after, to, numbers }) => {
      const options = { noWarnings: true, numbers: numbers && from !== 'json' }
      await expectSame(input, { from, to, stages: [...before, stage, ...after], options })
    },
  )
  await fc.assert(property, runsTimes(0.3))
})

test('many groups keep their own totals', async () => {
  const rows = Array.from({ length: 6000 }, (_, n) => `k${n % 1000},${n}\n`)
  const stages = [['rolling', '2', '{k: .k, s: sum(.v)}']]
  const { stdout } = await expectSame(`k,v\n${rows.join('')}`, { from: 'csv', to: 'csv', stages })
  expect(stdout.endsWith('k999,5999,10998\n')).toBe(true)
})
