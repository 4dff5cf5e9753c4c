// Edits below a top-level key are spliced and shared among threads.
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { runsTimes } from '../support/runs.js'
import { tally } from './eager-pool.js'
import { expectSame } from './every-path.js'

vi.mock('../../src/engine/tuned/threads/pool.ts', () => import('./eager-pool.js'))

const EDITS = [
  ['update', '.l[].n', 'x * 2'],
  ['update', '.l', 'x > 2 ? 1.5 : undefined'],
  ['omit', 'l[].n'],
  '.l[].n *= 2',
  '.l[].m = .o; .z = 1',
  'delete .l.n',
  '.l.n.forEach(i => { i.n++ })',
  '.l.forEach(i => { i.m = .o })',
  '.l.push(1)',
  'x => { if (x.o) x.o.n = 2; return x }',
  ['omit', 'l.n'],
  ['omit', 'a,o.n.0,l.k'],
  '.l ||= 1.5',
  'x => { if (x.l) x.a = 1; return x }',
  'x => { if (!x.o) return x; x.p = 1; x.l = undefined; x.q = x.o; return x }',
  'x => { if (x.l) { x.p = 1; x.q = 2 } else { x.q = 1; x.p = 2 } return x }',
  'x => { for (const n of x.l ? [0, 1] : [1, 0]) if (n) x.p = n; else x.q = n; return x }',
  'x => { [x.l, !x.l].forEach(n => { if (n) x.p = 1; else x.q = 1 }); return x }',
  '.o && (.z.n = .l)',
]

test('on generated records', async () => {
  const value = fc.constantFrom(
    ...[
      '1.50',
      '2.50',
      '"\\u00e9"',
      'null',
      '[]',
      '{"n":1.0}',
      '{"n":1,"k":2}',
      '{"n":[{"n":1}]}',
      '[1.0,null]',
    ],
    ...['[{"n":1},{"m":2}]', '[{"n":1.50,"k":1.0}]', '[{"n":2,"1":0}]', undefined],
  )
  const line = fc
    .tuple(value, value, fc.constantFrom('', '', ',"l.n":1'))
    .map(([l, o, flat]) => `{"a":1.0${l ? `,"l":${l}` : ''}${flat}${o ? `,"o":${o}` : ''}}\n`)
  const stages = fc.array(fc.constantFrom(...EDITS, '.b = .o', '.l = .o'), { minLength: 1, maxLength: 2 })
  const property = fc.asyncProperty(
    fc.array(line, { minLength: 60, maxLength: 60 }),
    stages,
    (lines, chosen) =>
      expectSame(lines.join('').repeat(3), { stages: chosen, options: { noWarnings: true } }).then(() => {}),
  )
  await fc.assert(property, runsTimes(0.5))
})

test.each(['csv', 'json'])('a number in a row keeps its spelling, in %s', async (to) => {
  const input = `a,l\n${'1,1.50\n2,.5\n3,\n'.repeat(300)}`
  for (const stage of EDITS.slice(0, 6))
    await expectSame(input, {
      stages: [stage],
      from: 'csv',
      to,
      options: { numbers: true, noWarnings: true },
    })
})

test.each(['csv', 'json'])('a column that only some rows get, in %s', async (to) => {
  const input = `a,l\n${'1,1.50\n2,x\n'.repeat(1500)}`
  const stages = ['x => { if (x.a > 1) { x.l = 0; x.m = "é" } return x }']
  const { stdout } = await expectSame(input, { stages, from: 'csv', to })
  expect(stdout).toMatch(to === 'csv' ? /\n1,1.50,\n2,0,é\n$/ : /"l":"1.50"\}\n\{"a":"2","l":0,"m":"é"\}\n$/)
})

test('a field that only a late record gets is not called missing', async () => {
  const input = Array.from({ length: 3000 }, (_, n) => `{"n":${n}}\n`).join('')
  const stages = ['x => { if (x.n === 2900) x.late = true; return x }', ['filter', '.late']]
  expect(await expectSame(input, { stages })).toMatchObject({ stdout: '{"n":2900,"late":true}\n', said: [] })
})

test.each(['csv', 'json'])('omit takes a dotted name for a column, in %s', async (to) => {
  const input = `l,l.n,b\n${'1,2,3\n'.repeat(2000)}`
  const { stdout } = await expectSame(input, { stages: [['omit', 'l.n']], from: 'csv', to })
  expect(stdout).toMatch(to === 'csv' ? /^l,b\n(1,3\n)+$/ : /^(\{"l":"1","b":"3"\}\n)+$/)
})

test.each([EDITS[0], EDITS[2], EDITS[3], EDITS[8]].map((stage) => [stage]))(
  '%j is warned of only if no record matches',
  async (stage) => {
    const lines = (line) => `${line}\n`.repeat(1500)
    const [lacking, matching] = [lines('{"k":[{"n":1}]}'), '{"l":[{"n":1}]}\n']
    expect((await expectSame(lacking, { stages: [stage] })).said).not.toEqual([])
    tally.output = 0
    expect((await expectSame(lacking + matching + lacking, { stages: [stage] })).said).toEqual([])
    expect(tally.output).toBeGreaterThan(0)
  },
)
