// Workers drop the records that cannot be in their group's top, by what the main thread has seen.
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { Leaders } from '../../src/engine/verbs/sorting/leaders.ts'
import { Sorter } from '../../src/engine/verbs/sorting/sorter.ts'
import { runOn } from '../support/engine.js'
import { runsTimes } from '../support/runs.js'
import { expectSame } from './every-path.js'

vi.mock('../../src/engine/tuned/threads/pool.ts', () => import('./eager-pool.js'))

const sizes = { plainBlock: 64, tunedBlock: 1024, tunedFrom: 0, threadsFrom: 0 }

test('the result is that of a full sort, with ties, odd keys and bad lines', async () => {
  const takeHint = vi.spyOn(Leaders.prototype, 'takeHint')
  const group = fc.oneof(fc.nat(6), fc.constantFrom('"1"', '1.0', '"é"', 'null', '[1]'))
  const score = fc.oneof(
    { arbitrary: fc.nat(20), weight: 9 },
    { arbitrary: fc.constantFrom('"7"', '2.50', '"a"', 'null', '[3]', 'oops'), weight: 1 },
  )
  const lines = fc.array(fc.tuple(group, score), { minLength: 400, maxLength: 400 })
  const verb = fc.constantFrom('sortBy', 'sortByDesc')
  const before = fc.constantFrom([], [['filter', '.n % 3']], ['{...x, v: .v ?? 5}'], [['flatMap', '[., .]']])
  const after = fc.constantFrom(
    ['head', '7'],
    ['uniqBy', '.g'],
    ['headBy', '2', '.g'],
    ['headBy', '1', '.g.length.toFixed()'],
  )
  const property = fc.asyncProperty(lines, verb, before, after, async (pairs, sort, filters, taker) => {
    const input = pairs.map(([g, v], n) => `{"n":${n},"g":${g},"v":${v}}\n`).join('')
    const run = (between, options) => {
      const stages = [...filters, [sort, '.v'], ...between, taker]
      return runOn(input, { stages, options: { noWarnings: true, ...options } }, { sizes })
    }
    // A stage in between makes the sort a full one.
    const full = await run(['x => x'], { noOptimize: true })
    expect(await run([], { threads: 2 })).toEqual(full)
  })
  await fc.assert(property, runsTimes(0.5))
  expect(takeHint).toHaveBeenCalled()
})

test.each([[['head', '3']], [['headBy', '2', '.g']], [['uniqBy', '.g.toFixed()']]])(
  'the latest of a log are those of a full sort, for %j',
  async (taker) => {
    const odd = fc.constantFrom('null', '"a"', '1e9', '0', '{')
    const changes = fc.dictionary(fc.nat(2999).map(String), odd, { maxKeys: 4 })
    const property = fc.asyncProperty(
      changes,
      changes,
      fc.constantFrom(1, 3),
      async (times, groups, ties) => {
        const line = (n) => `{"n":${n},"g":${groups[n] ?? n % 3},"t":${times[n] ?? Math.floor(n / ties)}}\n`
        const input = Array.from({ length: 3000 }, (_, n) => line(n)).join('')
        const run = (between, options) => {
          const stages = [['sortByDesc', '.t.valueOf()'], ...between, taker]
          return runOn(
            input,
            { stages, options: { noWarnings: true, ...options } },
            { sizes: { ...sizes, tunedBlock: 2 ** 15 } },
          )
        }
        const { stdout, faults } = await run(['x => x'], { noOptimize: true })
        for (const threads of [1, 2]) expect(await run([], { threads })).toMatchObject({ stdout, faults })
      },
    )
    await fc.assert(property, runsTimes(0.1))
  },
)

test('where most records lead, the later ones go straight to the sort', async () => {
  const takeRuns = vi.spyOn(Sorter.prototype, 'takeRuns')
  const input = Array.from({ length: 60_000 }, (_, n) => `{"n":${n},"g":${n % 40_000},"v":${n % 7}}\n`).join(
    '',
  )
  const run = (between, options) =>
    runOn(
      input,
      { stages: [['sortBy', '.v'], ...between, ['uniqBy', '.g']], options },
      { sizes: { ...sizes, tunedBlock: 2 ** 14 } },
    )
  const full = await run(['x => x'], { noOptimize: true })
  for (const options of [{ noOptimize: true }, { threads: 2 }]) expect(await run([], options)).toEqual(full)
  expect(takeRuns).toHaveBeenCalled()
})

test('a seeded sample is the same where rows are screened', async () => {
  const input = Array.from({ length: 5000 }, (_, n) => (n % 700 === 9 ? '{\n' : `{"n":${n}}\n`)).join('')
  const stages = [
    ['filter', '.n % 3'],
    ['sample', '20'],
  ]
  const { stdout } = await expectSame(input, { stages, options: { seed: 5 } })
  expect(stdout.split('\n')).toHaveLength(21)
})
