// The scanner does the work of `explode` and of a `flatMap` that only moves values.
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { KeyTree } from '../../src/engine/tuned/reading/key-tree.ts'
import { runsTimes } from '../support/runs.js'
import { expectSame } from './every-path.js'

vi.mock('../../src/engine/tuned/threads/pool.ts', () => import('./eager-pool.js'))

const FIRST_STAGES = [
  ['flatMap', '.l'],
  ['flatMap', 'x => x.m.l'],
  ['flatMap', '.l.map(i => ({id: .id, ...i}))'],
  ['flatMap', 'x => x.m.l.map(i => ({...i, u: x.u, k: x.m.k}))'],
  ['flatMap', '.l.map(i => ({id: .id, a: i.a, s: i.o.s}))'],
  ['flatMap', '.l.map(l => ({s: .u.s, l}))'],
  ['explode', 'l'],
  ['explode', 'm.l'],
]
const LATER_STAGES = [
  [],
  [],
  [['filter', '.a > 1 || .l?.a > 1']],
  ['{id: .id, a: .a}'],
  ['{id: .id, item: .l, inner: .m.l}'],
  [['pick', 'id,l.a,u.s,a']],
  ['[.id, .a + 1, .l.a, .u.s.length]'],
  ['[$line, $index, .id, .s]'],
  ['.m'],
  ['.n = 1'],
  [['count']],
  [['countBy', '.id']],
  [['aggregate', '{s: .u.s, a: sum(.a), all: list(.m.l.a)}']],
  [['uniqBy', '[.id, .a]']],
  [['sortBy', '.a'], ['head', '5'], '[$line, .id]'],
]

const ITEM = '{"a":2,"o":{"s":"é\\n"}}'
const lineOf = ({ id = '7', items = `[${ITEM},${ITEM}]`, more = '' }) =>
  `{"id":${id},"l":${items},"u":{"s":"é"},"m":{"l":${items},"k":"a,b"}${more}}`

const item = fc.constantFrom(
  ...[
    ITEM,
    ITEM,
    ITEM,
    '{"o":{"s":1},"a":1}',
    '{ "a": 1.50, "o": {"s": "\\u00e9", "t": 1} }',
    '{"a":3,"7":1,"o":{"s":[]}}',
  ],
  ...['{}', 'null', '2.0', '"t"', '[1]', '{"a":1,"id":0,"k":0,"o":{"s":1}}'],
)
const line = fc.oneof(
  fc
    .record(
      {
        id: fc.constantFrom('1', '"x"', 'null', '1.0', '{"n":1}'),
        items: fc.array(item, { maxLength: 3 }).map((items) => `[${items}]`),
        more: fc.constantFrom(',"new":1', ', "7": 1e3', ',"m.l":[1]', ',\n"a":0'),
      },
      { requiredKeys: [] },
    )
    .map(lineOf),
  fc.constantFrom('null', '{}', '"t"').map((items) => lineOf({ items })),
  fc.constantFrom('{"id":1}', `{"l":[${ITEM}]}`, '{"m":null}', '[]', '3', '{"id":'),
)

/** So many that a writer settles, and that the odd lines after them are too few to make the kernel give up. */
const ORDINARY = `${lineOf({})}\n`.repeat(1300)

test.each(FIRST_STAGES)('%s %s gives the plain result', async (...first) => {
  const listed = vi.spyOn(KeyTree.prototype, 'listUnnested')
  await fc.assert(
    fc.asyncProperty(
      fc.array(line, { minLength: 12, maxLength: 12 }),
      fc.constantFrom(...LATER_STAGES),
      fc.constantFrom('json', 'csv'),
      fc.constantFrom({}, {}, { lossy: true }),
      async (lines, later, to, options) => {
        const text = ORDINARY + lines.map((each) => `${each}\n${lineOf({})}\n`).join('')
        await expectSame(text, { to, stages: [first, ...later], options: { ...options, noWarnings: true } })
      },
    ),
    runsTimes(0.1),
  )
  expect(listed).toHaveBeenCalled()
  listed.mockRestore()
})

test('a long text beside many items does not overrun what the kernel decodes', async () => {
  const long = JSON.stringify({ id: 'é'.repeat(1500), l: Array.from({ length: 400 }, () => 1) })
  const { stdout } = await expectSame(`{"id":"a","l":[1]}\n`.repeat(200) + `${long}\n`.repeat(3), {
    stages: [
      ['explode', 'l'],
      ['aggregate', 'sum(.id.trim().length)'],
    ],
    options: { noWarnings: true },
  })
  expect(stdout).toBe(`${200 + 3 * 400 * 1500}\n`)
})
