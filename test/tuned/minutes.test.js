// A key that ignores a time's seconds is worked out once for each minute.
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'
import { Execution } from '../../src/engine/run/execution.ts'
import { runsTimes } from '../support/runs.js'
import { expectSame } from './every-path.js'

vi.mock('../../src/engine/tuned/threads/pool.ts', () => import('./eager-pool.js'))

const COARSE = [
  '.t.slice(0, 16)',
  'x => x.t.substring(11, 17)',
  'bucket(.t, "5m")',
  'bucket(date(.t), "1mo")',
  'strftime(.t, "%a %-H:%M")',
  'new Date(.t).toISOString().slice(0, 16)',
  '`${new Date(.t).getUTCHours()}h ${date(.t)?.getMinutes()}`',
]
const FINE = [
  '.t',
  '.t.slice(0, 18)',
  '.t.slice(-5, 16)',
  '.t.slice(11)',
  '.t[18].slice(0, 1)',
  'new Date(.t.length * 6e4).getMinutes()',
  'strftime(.t.length, "%M")',
  '.t.slice(0, 16) + .t.length',
  '({t}) => t.slice(0, 16) + t',
  'x => { const y = x; return x.t.slice(0, 16) + y.t }',
  'bucket(.t, "90s")',
  'strftime(.t, "%T")',
  'new Date(.t).getSeconds()',
  'new Date(.t).toISOString()',
  'date(.t, "%Y-%m-%d %H:%S:%M").getMinutes()',
  'x => { const bucket = (t) => t; return bucket(x.t, "5m") }',
]

async function ignoresSeconds(text) {
  const pipeline = { inputs: [], stages: [{ verb: 'map', args: [text] }], options: {} }
  const { plan } = await Execution.prepare({
    pipeline,
    registry: builtinRegistry(),
    inputs: [],
    listener: {},
  })
  return plan.stages[0].prepared.traits.ignoresSeconds === true
}

test('only a function that cannot see the seconds is known to ignore them', async () => {
  for (const text of COARSE) expect([text, await ignoresSeconds(text)]).toEqual([text, true])
  for (const text of FINE) expect([text, await ignoresSeconds(text)]).toEqual([text, false])
})

const time = fc
  .tuple(
    fc.constantFrom('2024-03-31', '2024-03-31', '1930-01-01'),
    fc.constantFrom('T', 'T', ' '),
    fc.constantFrom('00:59', '00:59', '24:00'),
    fc.constantFrom(':00', ':29', ':59', ':60', '', ':5'),
    fc.constantFrom('', '', '.5', '.999999999', '.9999999999', '.', ',5'),
    fc.constantFrom('Z', 'Z', '', '+02:00', '-0130', ' PM'),
  )
  .map((parts) => parts.join(''))

test('groups by such keys are those of the plain path', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(time, { minLength: 300, maxLength: 300 }),
      fc.array(fc.constantFrom(...COARSE, '.t', '.t.slice(0, 18)'), { minLength: 1, maxLength: 2 }),
      fc.constantFrom('json', 'tsv'),
      async (times, keys, from) => {
        const lines = from === 'json' ? times.map((t) => JSON.stringify({ t })) : ['t', ...times]
        const fields = keys.map((key, index) => `k${index}: ${key.replace('x => x', '')}`)
        await expectSame(`${lines.join('\n')}\n`, {
          from,
          stages: [['aggregate', `{${fields}, n: count()}`]],
          options: { noWarnings: true, tz: 'Europe/Amsterdam' },
        })
      },
    ),
    runsTimes(0.4),
  ))

test.each(['.t.length', '.t[18].slice(0, 1)'])(
  'the key %s still sees the seconds beside one that does not',
  async (key) => {
    const lines = ['00', '01.5'].map((seconds) => `{"t":"2024-05-01T10:00:${seconds}Z"}\n`)
    const { stdout } = await expectSame(lines.join('').repeat(200), {
      stages: [['aggregate', `{minute: .t.slice(0, 16), key: ${key}, n: count()}`], '.n'],
      options: { noWarnings: true },
    })
    expect(stdout).toBe('200\n200\n')
  },
)
