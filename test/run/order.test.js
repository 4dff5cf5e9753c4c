import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { SIZES } from '../../src/engine/run/run.ts'
import { transcript } from './support.js'

afterEach(() => vi.restoreAllMocks())

const inputs = fc
  .array(fc.oneof({ weight: 6, arbitrary: fc.nat(9) }, { weight: 1, arbitrary: fc.constant('{oops') }), {
    size: 'medium',
    maxLength: 30,
  })
  .map((lines) => lines.map((line) => `${line}\n`).join(''))

const QUIET_STAGES = [
  'x => x + 1',
  'x => x % 4 ? x : x.no.such',
  'x => x === 7 ? exit(0) : x',
  'x => x + $line',
  ['filter', 'x => x % 3'],
  ['flatMap', 'x => [x, x + 1]'],
  ['head', '5'],
  ['sortBy', 'x => -x'],
]
const PRINTING_STAGES = ['x => (console.log(`out${x}`), x)', 'x => (console.error(`err${x}`), x)']

const pipelines = (stages) =>
  fc.record({
    stages: fc.array(fc.constantFrom(...stages), { minLength: 1, maxLength: 5 }),
    options: fc.record({ failEarly: fc.boolean() }),
  })

test('results, reports and printing come in the order of the records', async () => {
  const stages = ['x => (console.log(`saw${x}`), x)', 'x => x === 2 ? x.no.such : x', ['head', '2']]
  expect(await transcript('1\n{oops\n2\n3\n4\n{oops\n', { stages })).toBe('saw1 1 !2 saw2 !3 saw3 3 complete')
})

test('the order does not depend on the size of reads', () =>
  fc.assert(
    fc.asyncProperty(
      inputs,
      pipelines([...QUIET_STAGES, ...PRINTING_STAGES, 'async x => x']),
      fc.integer({ min: 4, max: 20 }),
      async (input, pipeline, plainBlock) => {
        const cut = await transcript(input, pipeline, { sizes: { ...SIZES, plainBlock } })
        expect(cut).toBe(await transcript(input, pipeline))
      },
    ),
  ))

test('the order does not depend on how slow functions are', () =>
  fc.assert(
    fc.asyncProperty(inputs, pipelines([...QUIET_STAGES, ...PRINTING_STAGES]), async (input, pipeline) => {
      const quick = await transcript(input, pipeline)
      let now = Date.now()
      const clock = vi.spyOn(Date, 'now').mockImplementation(() => (now += 40))
      const slow = await transcript(input, pipeline)
      clock.mockRestore()
      expect(slow).toBe(quick)
    }),
  ))

test('promises change neither results nor reports, at any concurrency', () => {
  const TICKS = 'for (let n = x * 7 % 5; n > 0; n--) await null;'
  const promising = (text) => text.replace(/^x => (.*)/, `async x => { ${TICKS} return $1 }`)
  const promised = (stage) => (Array.isArray(stage) ? stage.map(promising) : promising(stage))
  const which = fc.array(fc.boolean(), { minLength: 5, maxLength: 5 })
  return fc.assert(
    fc.asyncProperty(
      inputs,
      pipelines(QUIET_STAGES),
      which,
      fc.integer({ min: 1, max: 5 }),
      async (input, pipeline, chosen, concurrency) => {
        const stages = pipeline.stages.map((stage, index) => (chosen[index] ? promised(stage) : stage))
        const options = { ...pipeline.options, concurrency }
        expect(await transcript(input, { stages, options })).toBe(await transcript(input, pipeline))
      },
    ),
  )
})
