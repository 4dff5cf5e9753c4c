// Workers drop the records that cannot be in their group's top, by what the main thread has seen.
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { Leaders } from '../../src/engine/verbs/sorting/leaders.ts'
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
  const after = fc.constantFrom(['head', '7'], ['headBy', '2', '.g'], ['headBy', '1', '.g.length.toFixed()'])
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

test('a seeded sample is the same where rows are screened', async () => {
  const input = Array.from({ length: 5000 }, (_, n) => (n % 700 === 9 ? '{\n' : `{"n":${n}}\n`)).join('')
  const stages = [
    ['filter', '.n % 3'],
    ['sample', '20'],
  ]
  const { stdout } = await expectSame(input, { stages, options: { seed: 5 } })
  expect(stdout.split('\n')).toHaveLength(21)
})
