// The kernel's runs and merge, against the plain sort.
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { KernelMerge } from '../../src/engine/tuned/sorting/kernel-merge.ts'
import { runsTimes } from '../support/runs.js'
import { expectSame } from './every-path.js'

vi.mock('../../src/engine/tuned/threads/pool.ts', () => import('./eager-pool.js'))

const limits = vi.hoisted(() => ({ now: undefined }))
vi.mock('../../src/engine/verbs/sorting/sorter.ts', async (original) => {
  const { Sorter } = await original()
  return {
    Sorter: class extends Sorter {
      constructor(direction) {
        super(direction, limits.now)
      }
    },
  }
})

const key = fc.oneof(
  fc.nat(3),
  fc.integer().map((number) => number / 8),
  fc.tuple(fc.nat(4), fc.nat(300)).map(([long, number]) => `${'x'.repeat(7 * long)}${number}`),
  fc.constantFrom(null, '', true, [1, 'a'], [1], '\uffff'.repeat(8), undefined),
)

test('any keys come in the plain order, with their places, however runs are cut, spilled and merged', async () => {
  const merged = vi.spyOn(KernelMerge.prototype, 'addTexts')
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(key, fc.nat(99)), { minLength: 300, maxLength: 1200 }),
      fc.constantFrom('sortBy', 'sortByDesc'),
      fc.constantFrom([], ['[$line, $index, .n]'], [['pick', 'n']]),
      fc.record({
        runBytes: fc.constantFrom(300, 40_000, 1e6),
        heldBytes: fc.constantFrom(20_000, 1e6),
        fanIn: fc.constantFrom(7, 2048),
      }),
      async (items, verb, later, limit) => {
        limits.now = limit
        // The kernel refuses a comment, so that record is packed.
        const lines = items.map(([k, dice], n) => JSON.stringify({ k, n }) + (dice === 0 ? ' // c' : ''))
        await expectSame(`${lines.join('\n')}\n`, {
          stages: [[verb, '.k'], ...later],
          options: { noWarnings: true },
        })
      },
    ),
    runsTimes(0.25),
  )
  expect(merged).toHaveBeenCalled()
})

test('entries that are larger than a window, or than the room for a run, keep their order', async () => {
  limits.now = undefined
  for (const length of [20_000, 1_700_000]) {
    const lines = Array.from({ length: 200 }, (_, n) =>
      JSON.stringify({ n, size: n % 50 === 49 ? length : n % 7 }),
    )
    const { stdout } = await expectSame(`${lines.join('\n')}\n`, {
      stages: [['sortByDesc', '"é".repeat(.size)'], '.n'],
      options: { noWarnings: true },
    })
    expect(stdout).toMatch(/^49\n99\n149\n199\n6\n/)
  }
})

test('a row that is held with only some cells keeps their quotes', async () => {
  limits.now = undefined
  const { stdout } = await expectSame(`a,b,c,d\n${'2,x,"+3,5",\n1,y,"7",""\n'.repeat(300)}`, {
    from: 'csv',
    stages: [['sortBy', '.a'], '[.c, .d]', ['uniqBy', '.']],
    options: { numbers: true },
  })
  expect(stdout).toBe('[7,null]\n["+3,5",null]\n')
})
