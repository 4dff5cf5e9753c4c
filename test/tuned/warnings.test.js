// A warning is the same on every path, however late the record that decides it.
import { expect, test, vi } from 'vitest'
import { runOn } from '../support/engine.js'
import { tally } from './eager-pool.js'

vi.mock('../../src/engine/tuned/threads/pool.ts', () => import('./eager-pool.js'))

const sizes = { plainBlock: 512, tunedBlock: 4096, tunedFrom: 0, threadsFrom: 0 }

/** 3,000 records, of which those named get more fields. */
const records = (extra) => Array.from({ length: 3000 }, (_, n) => ({ n, o: { a: n }, ...extra[n] }))
const SHAPES = {
  lines: (list) => [list.map((each) => `${JSON.stringify(each)}\n`).join(''), []],
  'one document': (list) => [JSON.stringify({ rows: list }), ['.rows[]']],
  'a path in lines': (list) => [
    list.map((each) => `${JSON.stringify({ rows: [each] })}\n`).join(''),
    ['.rows[]'],
  ],
}
const sum = (field) => [['aggregate', `sum(${field})`]]

const CASES = [
  ['a near name that comes late', sum('.amount'), { 2500: { Amount: 1 } }, /Write \.Amount/],
  ['a field that comes late', sum('.amount'), { 5: { Amount: 1 }, 2500: { amount: 1 } }, undefined],
  [
    'a field that comes before the near name',
    sum('.amount'),
    { 1500: { amount: 1 }, 2500: { Amount: 1 } },
    undefined,
  ],
  ['a nested near name', sum('.o.size'), { 2500: { o: { Size: 1 } } }, /Write \.o\.Size/],
  [
    'a parent that comes late',
    sum('.e.code'),
    { 1500: { e: null }, 2500: { e: { Code: 1 } } },
    /Write \.e\.Code/,
  ],
  ['a near name at another depth', sum('.amount'), { 2500: { o: { Amount: 1 } } }, undefined],
  ['the same name further in', sum('.a'), {}, /Write \.o\.a/],
  [
    'a dotted key after one like it',
    sum('.id.resp_p'),
    { 5: { 'id.resp_h': 1, 'id.resp_p': 1 } },
    /resp_p"]/,
  ],
  ['another case after a slip', sum('.rate'), { 5: { date: 1, Rate: 1 } }, /Write \.Rate/],
  ['a field that is simply absent', ['.error'], {}, undefined],
  ['a stage behind a sort', [['sortBy', '.n'], '.levle'], { 2500: { level: 1 } }, /Write \.level/],
  ['a stage that no record reaches', [['filter', '.n === -1'], '.levle'], { 2500: { level: 1 } }, undefined],
  [
    'a stage that one late record reaches',
    [['filter', '.n === 2900'], '.levle'],
    { 2900: { level: 1 } },
    /\.level/,
  ],
  ['a computed record', ['{Size: .n}', '.size'], {}, /Write \.Size/],
  ['a value in the sample', ['.a + .b'], { 999: { a: '1', b: '2' } }, /Number\(/],
  ['a value after the sample', ['.a + .b'], { 1000: { a: '1', b: '2' } }, undefined],
  [
    'a value in a late sample',
    [['filter', '.n % 4 === 0'], '.a + .b'],
    { 2996: { a: '1', b: '2' } },
    /Number\(/,
  ],
]

test.each(CASES)('%s', async (_, stages, extra, expected) => {
  for (const [shape, make] of Object.entries(SHAPES)) {
    const [input, path] = make(records(extra))
    const run = (options) => runOn(input, { stages: [...path, ...stages], options }, { sizes })
    const plain = await run({ noOptimize: true })
    expect(plain.said, shape).toEqual(expected ? [expect.stringMatching(expected)] : [])
    Object.assign(tally, { output: 0, partials: 0, rows: 0 })
    for (const threads of [1, 2]) expect(await run({ threads }), `${shape}, ${threads}`).toEqual(plain)
    expect(tally.output + tally.partials + tally.rows, shape).toBeGreaterThan(500)
  }
})
