import path from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { SIZES } from '../../src/engine/plan/sizes.ts'
import { folderWith } from '../support/command.js'
import { runOn } from '../support/engine.js'
import '../support/seed.js'
import { awkwardObjectJson } from './arbitraries.js'
import { linesOf, prepare, run, start } from './harness.js'

const asLines = (records) => records.map((record) => JSON.stringify(record))

/** The results of one stage, without a run around it. */
async function through(prepared, records) {
  const { stage, results, pushAll } = start(prepared)
  pushAll(records)
  await stage.end?.()
  return results.map(({ value }) => value)
}

const AGGREGATORS = `n: count(), count: count(.v), sum: sum(.v), mean: mean(.v), min: min(.v), max: max(.v),
  median: median(.v), p: percentile(.v, 90), first: first(.v), last: last(.v), list: list(.v),
  distinct: distinct(.v), sd: stddev(.v), corr: corr(.v, .w)`
const amount = fc.oneof(
  fc.integer({ min: -3, max: 3 }),
  fc.double({ min: -1e9, max: 1e9, noNaN: true }).map((value) => value + 0),
  fc.constantFrom(null, '', '2.50', 1e20, 1e200, Infinity, 2n ** 60n + 1n),
)
const records = fc.array(
  fc.record({ k: fc.constantFrom('a', 'b'), v: amount, w: fc.nat(9), bad: fc.boolean() }),
  {
    maxLength: 25,
    size: 'max',
  },
)

test.each([
  [['running'], Infinity],
  [['rolling', '1'], 1],
  [['rolling', '4'], 4],
])('%j gives what aggregate gives for the window, and a bad record leaves no trace', async (verb, size) => {
  const fails = 'check: .bad && .w > 5 ? count().a.b : null'
  const windows = await prepare([...verb, `{k: .k, ${AGGREGATORS}, was: prev(.v), ${fails}}`])
  const aggregate = await prepare(['aggregate', `{${AGGREGATORS}}`])
  await fc.assert(
    fc.asyncProperty(records, async (all) => {
      const good = all.filter(({ bad, w }) => !(bad && w > 5))
      const expected = []
      for (const [index, record] of good.entries()) {
        const group = good.slice(0, index + 1).filter(({ k }) => k === record.k)
        const [summary] = await through(aggregate, group.slice(-size))
        expected.push({ ...record, ...summary, was: group.at(-2)?.v, check: null })
      }
      expect(await through(windows, all)).toEqual(expected)
    }),
    { numRuns: 60 },
  )
})

test('a moving median stays right while its blocks split and empty', async () => {
  const values = fc.sample(fc.noBias(fc.nat(500)), 4000).map((noise, index) => ({ v: noise + index }))
  const median = (window) => window.map(({ v }) => v).sort((a, b) => a - b)[window.length >> 1]
  for (const [verb, size] of [
    [['running'], Infinity],
    [['rolling', '1501'], 1501],
  ]) {
    const results = await through(await prepare([...verb, '{m: median(.v)}']), values)
    for (let end = 1; end <= values.length; end += 98)
      expect(results[end - 1].m).toBe(median(values.slice(Math.max(0, end - size), end)))
  }
})

test('code beside an aggregator cannot change the window', async () => {
  for (const change of ['list(.v).reverse()', 'list(.v).sort().reverse()', '_.reverse(list(.v))']) {
    const lines = await linesOf(
      [['running', `x => ({r: ${change.replace('.v', 'x.v')}})`], '.r'],
      asLines([{ v: 1 }, { v: 2 }, { v: 3 }]),
    )
    expect(lines).toEqual(['[1]', '[2,1]', '[3,2,1]'])
  }
})

test('variance is exact, however large the mean', async () => {
  const prepared = await prepare(['aggregate', 'variance(.)'])
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.nat(1000), { minLength: 2 }),
      fc.constantFrom(0, 2 ** 52, 10n ** 25n),
      async (values, base) => {
        const { length } = values
        const total = (list) => list.reduce((sum, value) => sum + value)
        const expected =
          (length * total(values.map((value) => value ** 2)) - total(values) ** 2) / (length * (length - 1))
        expect(
          await through(
            prepared,
            values.map((value) => base + base.constructor(value)),
          ),
        ).toEqual([expected])
      },
    ),
  )
})

test('unpivot undoes pivot', async () => {
  const cell = fc.tuple(
    fc.constantFrom('"a"', '7', '"7"', '1.50', '[1]'),
    fc.constantFrom('x', '2024', '7', '__proto__', 'a.b', ''),
    fc.constantFrom('1.50', '"text"', '{"2":1e3,"1":0}', 'false', '12345678901234567891'),
  )
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(cell, { selector: ([id, key]) => `${id} ${key}` }), async (cells) => {
      const lines = cells.map(([id, key, value]) => `{"id":${id},"key":"${key}","value":${value}}`)
      const back = await linesOf(
        [
          ['pivot', 'key', 'value'],
          ['unpivot', 'id'],
          ['filter', '.value !== null'],
        ],
        lines,
      )
      expect(back.sort()).toEqual(lines.sort())
    }),
    { numRuns: 50 },
  )
})

test('a swap of names is undone by itself, on the quick route and the general one', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(awkwardObjectJson, { maxLength: 4 }), async (texts) => {
      const lines = [...texts, ...texts]
      expect(
        await linesOf(
          [
            ['rename', 'a=b,b=a'],
            ['rename', 'b=a,a=b'],
          ],
          lines,
        ),
      ).toEqual(await linesOf([], lines))
    }),
    { numRuns: 50 },
  )
})

test('a sort before headBy gives what the whole sort gives', async () => {
  const record = fc.record({
    k: fc.constantFrom('a', 'b', 7, null, [1]),
    v: fc.constantFrom(1, 2, '3', 'x', null),
  })
  await fc.assert(
    fc.asyncProperty(fc.array(record, { maxLength: 60, size: 'max' }), fc.nat(9), async (all, count) => {
      const lines = asLines(all.map((each, index) => ({ ...each, index })))
      const [sort, headBy] = [
        ['sortByDesc', '.v'],
        ['headBy', `${count}`, '.k.length.toFixed()'],
      ]
      expect(await run([sort, headBy], lines)).toEqual(await run([sort, ['filter', 'true'], headBy], lines))
    }),
    { numRuns: 50 },
  )
})

test('sample is fair to each record and each pair, with a seed and when merged', async () => {
  const numbers = [0, 1, 2, 3, 4, 5, 6, 7]
  const unseeded = await prepare(['sample', '2'])
  const draws = [
    async (seed) => through(await prepare(['sample', '2'], undefined, { seed }), numbers),
    async () => {
      const [main, thread] = [start(unseeded), start(unseeded)]
      main.pushAll(numbers.slice(0, 5))
      thread.pushAll(numbers.slice(5))
      main.stage.merge(thread.stage.takePartial(), 5, 5)
      await main.stage.end()
      return main.results.map(({ value }) => value)
    },
  ]
  for (const draw of draws) {
    const counts = new Map()
    for (let seed = 0; seed < 2800; seed++) {
      const pair = String(await draw(seed))
      counts.set(pair, (counts.get(pair) ?? 0) + 1)
    }
    expect(counts.size).toBe(28)
    // With 27 degrees of freedom, a fair draw passes 100 less than once in a billion times.
    expect([...counts.values()].reduce((sum, count) => sum + (count - 100) ** 2 / 100, 0)).toBeLessThan(100)
  }
})

test.each([
  ['numbers', fc.double({ min: -1e300, max: 1e300, noNaN: true })],
  ['a number with no digit to spare', fc.constant(-2.4024322888557237e227)],
  ['close numbers', fc.integer({ min: 0, max: 50 }).map((step) => 1 + step * Number.EPSILON)],
  ['dates', fc.date({ min: new Date('1800-01-01'), max: new Date('2200-01-01'), noInvalidDate: true })],
  ['hours', fc.nat(60).map((hour) => new Date(Date.UTC(2024, 9, 26, hour, 30)))],
])('the bins of a histogram of %s join up, and count what lies in them', async (_, value) => {
  const prepared = await prepare(['histogram', '.'], undefined, { tz: 'Europe/Berlin' })
  await fc.assert(
    fc.asyncProperty(fc.array(value, { minLength: 1 }), async (values) => {
      const bins = await through(prepared, values)
      expect(bins.length).toBeLessThanOrEqual(20)
      expect(bins.slice(1).map(({ from }) => from)).toEqual(bins.slice(0, -1).map(({ to }) => to))
      for (const { from, to, count } of bins)
        expect(count).toBe(values.filter((each) => from <= each && each < to).length)
      expect(bins[0].count * bins.at(-1).count).toBeGreaterThan(0)
    }),
  )
})

test.each([
  [
    [
      ['rename', 'c=a,a=b'],
      ['pick', 'a,c,k'],
    ],
  ],
  [[['rename', 'c=o.p'], '.o.c']],
  [
    [
      ['explode', 'b'],
      ['pick', 'b,a'],
    ],
  ],
  [
    [
      ['fillDown', 'a,o.p'],
      ['pick', 'a,o'],
    ],
  ],
  [
    [
      ['running', '{k: .k, a: count(), c: .o?.p ?? prev(.a)}'],
      ['pick', 'a,c,b'],
    ],
  ],
  [
    [
      ['sortBy', '.a'],
      ['headBy', '1', '.k'],
    ],
  ],
  [[['uniqBy', '.k']]],
  [
    [
      ['unpivot', 'k'],
      ['countBy', '.key'],
    ],
  ],
])('%j gives the same on the tuned path', async (stages) => {
  const member = (key, ...values) => fc.constantFrom('', ...values.map((value) => `"${key}":${value}`))
  const line = fc
    .tuple(
      member('a', '1.50', '2', 'null'),
      member('b', '[1.0,2]', '[]', '3'),
      member('c', '0'),
      member('k', '"x"', '"y"'),
      member('o', '{"p":1e3}', '{}'),
    )
    .map((members) => `{${members.filter(Boolean)}}\n`)
  await fc.assert(
    fc.asyncProperty(fc.array(line, { minLength: 20, maxLength: 40 }), async (lines) => {
      const on = (options) =>
        runOn(
          lines.join(''),
          { stages, options: { noWarnings: true, ...options } },
          { sizes: { ...SIZES, plainBlock: 64, tunedFrom: 0 } },
        )
      expect(await on({ threads: 1 })).toEqual(await on({ noOptimize: true }))
    }),
    { numRuns: 10 },
  )
})

test('keys that are instances of classes group by what they hold', async () => {
  const lines = asLines(['a=1', 'a=2', 'a=1'])
  for (const key of [
    'new URL("http://h/?" + .)',
    'new URLSearchParams(.)',
    'new Error(.)',
    'new TextEncoder().encode(.)',
  ])
    expect(await linesOf([['uniqBy', key]], lines), key).toEqual(lines.slice(0, 2))
  const { faults } = await run([['uniqBy', 'new WeakRef([.])']], lines)
  expect(faults[0]).toContain('nothing to compare')
})

test('very long keys are told apart', async () => {
  const lines = asLines(['a', 'b', 'a', '\ud800', '\ud801'].map((end) => 'x'.repeat(20_000) + end))
  expect(await linesOf([['countBy', '.'], '.count'], lines)).toEqual(['2', '1', '1', '1'])
})

test('a join gives the same on its quick route, and with only the fields that are used', async () => {
  const file = path.join(
    folderWith({
      'f.jsonl': '{"k":1,"a":"f","n":{"x":1}}\n{"k":"2","b":1.50}\n{"k":3,"7":0,"toString":1}\n',
    }),
    'f.jsonl',
  )
  const plain = path.join(folderWith({ 'f.csv': 'k,a,b\n1,f,g\n2,h,i\n2,j,k\n' }), 'f.csv')
  const lines = Array.from(
    { length: 24 },
    (_, n) => `{${['"a":0,', '"b":null,', ''][n % 3]}"k":${n % 4},"z":${n}}\n`,
  ).join('')
  for (const other of [file, plain]) {
    for (const options of [{ noWarnings: true }, { joinPrefix: 'f_' }]) {
      for (const after of [[], [['pick', 'b,f_b,z,a']]]) {
        const stages = [['leftJoin', other, '.k'], ...after]
        const sizes = { ...SIZES, plainBlock: 64, tunedFrom: 0 }
        const quick = await runOn(lines, { stages, options: { ...options, threads: 1 } }, { sizes })
        // While values are watched for warnings, every record takes the general route.
        const general = await runOn(lines, {
          stages,
          options: { ...options, noWarnings: false, noOptimize: true },
        })
        expect(quick.stdout).toBe(general.stdout)
      }
    }
  }
})

test('pivot tells a list in one field from the values of two, and fills the cells that many rows lack', async () => {
  const rows = Array.from({ length: 40 }, (_, a) => ({ a, key: a % 2 ? 'x' : '7', value: a }))
  const odd = [{ a: [1, 2] }, { a: 1, b: 2 }, { b: 2, a: 1, key: 'y' }, { b: null, a: 0 }]
  const lines = asLines([...rows, ...odd.map((each) => ({ key: 'x', value: true, ...each }))])
  const results = await linesOf([['pivot', 'key', 'value']], lines)
  expect([...results.slice(0, 2), ...results.slice(40)]).toEqual([
    '{"a":0,"7":0,"x":true,"y":null}',
    '{"a":1,"7":null,"x":1,"y":null}',
    '{"a":[1,2],"7":null,"x":true,"y":null}',
    '{"a":1,"b":2,"7":null,"x":true,"y":true}',
  ])
})
