// Groups that hardly repeat are not looked up on a worker, and are written by the kernel.
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { Output } from '../../src/engine/run/output.ts'
import { runsTimes } from '../support/runs.js'
import { expectSame } from './every-path.js'

vi.mock('../../src/engine/tuned/threads/pool.ts', () => import('./eager-pool.js'))

const ODD_TEXTS = ['', 'a,b', 'a\tb', 'say "x"', 'é😀', '\ud800', '\u0001\\', 'a\nb', 'x'.repeat(70)]
const ODD_VALUES = [null, true, false, -7, 0.1, 1e-7, 1e21, 2 ** 40, [], [1, ['a', null]], { a: 1 }]
const value = fc.oneof(
  { arbitrary: fc.nat(300).map((n) => JSON.stringify(n % 2 ? n : `k${n}`)), weight: 9 },
  fc.constantFrom(...[...ODD_TEXTS, ...ODD_VALUES].map((each) => JSON.stringify(each))),
  fc.constantFrom('-0', '1.0', '12345678901234567890'),
)
const amount = fc.constantFrom('1', '-3', '0.1', '2.50', '1e-9', '1e300', 'null', '9007199254740993')
const STAGES = [
  ['countBy', '.k'],
  ['countBy', '[.k, .v]'],
  ['countBy', 'typeof .k === "number" ? new Date(.k) : .k'],
  ['aggregate', '{k: .k}'],
  ['aggregate', '{n: count(), k: .k, sum: sum(.a), v: .v, mean: mean(.a), sd: stddev(.a)}'],
  ['aggregate', '{k: .k, last: last(.v), of: {v: .v, half: sum(.a) / 2, many: count() > 1}}'],
  ['aggregate', '{k: .k, n: distinct(.v).length, text: first(.v).length, "a,b": min(.a)}'],
  ['aggregate', '{k: .k, v: distinct(.v), k: count()}'],
]

test('many groups come out as on the plain path, in any format', async () => {
  const writeWords = vi.spyOn(Output.prototype, 'writeWords')
  const lines = fc.array(fc.tuple(value, value, amount), { minLength: 500, maxLength: 500 })
  const property = fc.asyncProperty(lines, fc.constantFrom('json', 'csv', 'tsv'), async (rows, to) => {
    const input = rows.map(([k, v, a]) => `{"k":${k},"v":${v},"a":${a}}\n`).join('')
    for (const stage of STAGES)
      await expectSame(input, { stages: [stage], to, options: { noWarnings: true } })
  })
  await fc.assert(property, runsTimes(0.06))
  expect(writeWords.mock.results.some((result) => result.value > 1)).toBe(true)
})

test.each(['csv', 'tsv'])('as %s, once the header is settled, even a lone empty cell is kept', async (to) => {
  const writeWords = vi.spyOn(Output.prototype, 'writeWords').mockClear()
  const keys = [...Array(4000).keys(), ...[...ODD_TEXTS, ...ODD_VALUES].flatMap((odd, n) => [odd, `k${n}`])]
  const input = keys.map((k) => `${JSON.stringify({ k })}\n`).join('')
  for (const stage of [STAGES[0], STAGES[3]]) await expectSame(input, { stages: [stage], to })
  expect(writeWords.mock.results.some((result) => result.value > 1)).toBe(true)
})

test('the length of distinct values is that of their list', async () => {
  const input = Array.from({ length: 3000 }, (_, n) => `{"g":${n % 3},"v":${n < 2000 ? n : n % 50}}\n`).join(
    '',
  )
  const lengths = (text) => expectSame(input, { stages: [['aggregate', `{g: .g, n: ${text}}`]] })
  expect(await lengths('distinct(.v).length')).toEqual(await lengths('[...distinct(.v)].length'))
})

test.each(['.n', '.s', '[.s, .odd]'])('uniqBy %s keeps the first of each among many keys', async (key) => {
  const recordOf = (line) => {
    const n = (line * 7919) % 20_000
    return { line, n, s: n % 97 === 0 ? `"${n}` : n % 89 === 0 ? undefined : `key ${n}`, odd: n % 2 === 1 }
  }
  const records = Array.from({ length: 50_000 }, (_, line) => recordOf(line))
  const keyOf = { '.n': ({ n }) => n, '.s': ({ s }) => s, '[.s, .odd]': ({ s, odd }) => `${s} ${odd}` }[key]
  const firsts = new Map(records.toReversed().map((record) => [keyOf(record), record.line]))
  const input = records.map((record) => `${JSON.stringify(record)}\n`).join('')
  const { stdout } = await expectSame(input, { stages: [['uniqBy', key], '.line'] })
  expect(stdout).toBe(`${[...firsts.values()].sort((a, b) => a - b).join('\n')}\n`)
})

test.each(['json', 'csv'])('the first and last time of each group, from %s', async (from) => {
  const time = fc.oneof(
    fc.stringMatching(/^202[45]-0[12](-0[12]T00:00:00\.0{0,14}[01]{1,3}Z?)?$/),
    fc.constantFrom('', '1.5e-3', '2024', '2024-é', '2024-', 'soon'),
  )
  const lineOf = ([k, t]) => (from === 'csv' ? `${k},${t}\n` : `${JSON.stringify({ k, t })}\n`)
  const stages = [['aggregate', '{k: .k, first: min(.t), last: max(.t)}']]
  const property = fc.asyncProperty(
    fc.array(fc.tuple(fc.nat(40), time), { minLength: 100 }),
    async (rows) => {
      const input =
        (from === 'csv' ? 'k,t\n' : '') + lineOf([99, '2024-01']).repeat(1100) + rows.map(lineOf).join('')
      await expectSame(input, { from, stages, options: { noWarnings: true } })
    },
  )
  await fc.assert(property, runsTimes(0.2))
})

test('repeated rows are dropped, whatever their quotes', async () => {
  const rows = Array.from({ length: 40_000 }, (_, n) => (n < 20_000 ? `${n},é\n` : `"${n % 25_000}","é"\n`))
  const { stdout } = await expectSame(`b,a\n${rows.join('')}`, {
    from: 'csv',
    stages: [['uniqBy', '.'], ['count']],
  })
  expect(stdout).toBe('25000\n')
})

test('uniqBy keeps the first record, though that waits behind a promise', async () => {
  // The kernel refuses a comment, so the first of each key comes from the plain reader.
  const input = Array.from(
    { length: 2000 },
    (_, k) => `{"k":${k},"n":1}${k % 50 ? '' : ' // c'}\n{"k":${k},"n":2}\n`,
  )
  const stages = [['uniqBy', '.k'], 'async x => x.n']
  const { stdout } = await expectSame(input.join(''), { stages, options: { noWarnings: true } })
  expect(stdout).toBe('1\n'.repeat(2000))
})

test.each([
  [
    ['sortByDesc', '.n'],
    ['head', '5'],
  ],
  [
    ['sortBy', '.in.mean'],
    ['head', '5'],
  ],
  [
    ['sortBy', '.odd'],
    ['head', '5'],
  ],
  [
    ['sortByDesc', '.k'],
    ['head', '5'],
  ],
  [
    ['sortByDesc', '.n'],
    ['headBy', '1', '.k % 7'],
  ],
  [['sample', '5']],
])('%j gets the same from groups that it has screened', async (...after) => {
  const input = Array.from({ length: 9000 }, (_, n) => `{"k":${n % 4000},"v":${(n * 7919) % 1009}}\n`).join(
    '',
  )
  const odd = 'sum(.v) % 499 === 0 ? count().a.b : sum(.v) % 3 ? String(sum(.v)) : null'
  const groups = ['aggregate', `{k: .k, n: sum(.v), in: {mean: mean(.v)}, odd: ${odd}}`]
  const run = (between) => expectSame(input, { stages: [groups, ...between, ...after], options: { seed: 3 } })
  const [screened, whole] = [await run([]), await run(['x => x'])]
  expect(screened).toEqual(whole)
  expect(whole.faults).toBeGreaterThan(0)
})
