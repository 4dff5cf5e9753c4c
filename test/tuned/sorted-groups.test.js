// Many groups before a sort are put in its order without becoming records that it holds.
import { expect, test, vi } from 'vitest'
import { rankRecords } from '../../src/engine/verbs/sorting/ranking.ts'
import { expectSame } from './every-path.js'

vi.mock('../../src/engine/tuned/threads/pool.ts', () => import('./eager-pool.js'))
vi.mock('../../src/engine/verbs/sorting/ranking.ts', { spy: true })

const keyOf = (n) => (n % 500 === 7 ? { odd: n } : n % 3 === 0 ? n : `${n} kB`)
const input = Array.from(
  { length: 4000 },
  (_, n) => `${JSON.stringify({ k: keyOf((n * 7) % 2500), v: n % 11 })}\n`,
).join('')
const totals = ['aggregate', '{k: .k, v: sum(.v), all: list(.v).length}']

test.each([
  [[totals, ['sortByDesc', '.v']]],
  [[totals, ['sortBy', '[.all, -.v]']], 'csv'],
  [[totals, ['sortBy', '.k']]],
  [[totals, ['sortBy', '.nope'], '[$index, $line, .k]']],
  [[totals, ['sortBy', '.v'], ['filter', '.v > 2'], ['head', '5']]],
  [[totals, ['sortBy', 'x => x.v === 3 ? x.a.b : x.v']]],
  [
    [
      ['aggregate', '{k: .k, v: sum(.v) === 3 ? null.a : 1}'],
      ['sortBy', '.v'],
    ],
  ],
  [
    [
      ['countBy', '.k'],
      ['sortBy', 'String(.key).length'],
    ],
  ],
])('%j', async (stages, to = 'json') => {
  vi.mocked(rankRecords).mockClear()
  const { stdout } = await expectSame(input, { stages, to })
  expect(stdout).not.toBe('')
  expect(rankRecords).toHaveBeenCalledTimes(2)
})
