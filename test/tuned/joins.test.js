// A join gives the same from its shared table on every path, and that is what a nested loop gives.
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import fc from 'fast-check'
import { afterAll, expect, test, vi } from 'vitest'
import { RawText } from '../../src/engine/system/bytes.ts'
import { RecordWriter } from '../../src/engine/verbs/grouping/record-words.ts'
import { PartnerTable } from '../../src/engine/verbs/joining/partner-table.ts'
import { runOn } from '../support/engine.js'
import { runsTimes } from '../support/runs.js'
import { tally } from './eager-pool.js'
import { expectSame, sizes } from './every-path.js'

vi.mock('../../src/engine/tuned/threads/pool.ts', () => import('./eager-pool.js'))

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pxi-test-'))
afterAll(() => fs.rmSync(folder, { recursive: true }))

function fileOf(name, text) {
  fs.writeFileSync(path.join(folder, name), text)
  return path.join(folder, name)
}

const KEYS = ['1', '"1"', '1.0', '2', '"a"', '"\\u0061"', '"é"', '3.5', 'null', '[1]']
const SCALARS = ['1', '2.5', '"x"', '"é\\n"', '"a,b"', '"\\ud800"', 'null', 'true', '""']
const ODDITIES = ['1.50', '-0', '12345678901234567890', '{"n":1.0}', '[1,{"2":0,"1":0}]']
const AFTERWARDS = [
  [],
  [],
  [['filter', '.v']],
  ['.w = .a'],
  [['pick', 'k,v']],
  [['countBy', '.v']],
  [['aggregate', '{v: .v, n: count(), a: list(.a), w: last(.w)}']],
  [['aggregate', '{a: .a, sum: sum(.w), k: min(.k)}']],
  [['aggregate', 'count(.a)']],
]

const objectOf = (members) =>
  `{${Object.entries(members)
    .filter(([, text]) => text !== undefined)
    .map(([name, text]) => `"${name}":${text}`)}}\n`

const key = fc.constantFrom(...KEYS)
const scalar = fc.constantFrom(...SCALARS)
const anything = fc.constantFrom(...SCALARS, ...ODDITIES, undefined)
const partners = fc.oneof(
  // With each key once and only scalars, the fields are spliced in.
  fc
    .subarray(['1', '2', '"a"', '"é"', '3.5'], { minLength: 1 })
    .chain((keys) => fc.tuple(...keys.map((k) => fc.record({ k: fc.constant(k), v: scalar, w: scalar })))),
  fc.array(fc.record({ k: key, v: anything, w: anything }), { minLength: 1 }),
)
const joins = fc.record({
  partners,
  verb: fc.constantFrom('join', 'leftJoin'),
  afterwards: fc.constantFrom(...AFTERWARDS),
  to: fc.constantFrom('json', 'json', 'csv'),
  joinPrefix: fc.constantFrom(undefined, undefined, 'p_'),
})

const cell = fc.constantFrom('1', '2', 'a', 'é', '1.50', '', '"a,b"')
const INPUTS = {
  json: fc
    .array(fc.record({ a: anything, k: fc.option(key, { nil: undefined }), w: anything }), { minLength: 30 })
    .map((records) => records.map(objectOf).join('').repeat(40)),
  csv: fc
    .tuple(fc.constantFrom('a,k,b', 'w,k,a'), fc.array(fc.tuple(cell, cell, cell), { minLength: 30 }))
    .map(([header, rows]) => `${header}\n${`${rows.join('\n')}\n`.repeat(40)}`),
}

test.each(Object.keys(INPUTS))('every path gives the plain result, from %s', async (from) => {
  tally.output = 0
  const property = fc.asyncProperty(INPUTS[from], joins, async (input, chosen) => {
    const file = fileOf('partners.jsonl', chosen.partners.map(objectOf).join(''))
    const stages = [[chosen.verb, file, '.k'], ...chosen.afterwards]
    const options = { noWarnings: true, joinPrefix: chosen.joinPrefix }
    await expectSame(input, { from, to: chosen.to, stages, options })
  })
  await fc.assert(property, runsTimes(0.4))
  expect(tally.output).toBeGreaterThan(0)
})

const MOVES = ['{k: .k, a: .a}', 'x => ({k: x.a.k, w: x.w})', 'x => ({k: x.k, w: x.a.n})', '.a', '[.k]']

test.each(Object.keys(INPUTS))(
  'rows without a match are dropped as on the plain path, from %s',
  async (from) => {
    const nested = '{"k":9,"a":{"k":1,"n":2},"w":3}\n{"k":1,"a":{"k":9},"w":3}\n{"k":9,"w":3}\n[9]\n'.repeat(
      200,
    )
    const chosen = fc.record({
      move: fc.constantFrom([], ...MOVES.map((move) => [move]), [['pick', 'k,w']]),
      keyText: fc.constantFrom('.k', '.k', '.a.k === .k'),
      afterwards: fc.constantFrom(...AFTERWARDS),
      to: fc.constantFrom('json', 'csv'),
    })
    const property = fc.asyncProperty(
      INPUTS[from],
      chosen,
      async (input, { move, keyText, afterwards, to }) => {
        const stages = [...move, ['join', fileOf('one.jsonl', '{"k":1,"v":"é"}\n'), keyText], ...afterwards]
        await expectSame(from === 'json' ? input + nested : input, { from, to, stages })
      },
    )
    await fc.assert(property, runsTimes(0.4))
  },
)

test.each(Object.keys(INPUTS))(
  'texts of FILE are copied as the plain path writes them, from %s',
  async (from) => {
    const copied = vi.spyOn(PartnerTable.prototype, 'find').mockClear()
    const text = fc.constantFrom(
      '"x"',
      '""',
      '"é\\n\\"\\\\"',
      '"a,b\\t"',
      '"=1"',
      '"\\ud800"',
      `"${'y'.repeat(50)}"`,
    )
    const odd = fc.oneof({ arbitrary: text, weight: 6 }, scalar)
    const chosen = fc.record({
      texts: fc.tuple(text, text, odd, odd, odd, odd),
      move: fc.constantFrom(
        [],
        ['{k: .k, z: .a}'],
        [['pick', 'w,k']],
        ['x => ({7: x.a, k: x.k, o: {a: x.w}})'],
      ),
      to: fc.constantFrom('json', 'csv', 'tsv'),
      options: fc.constantFrom({}, {}, { numbers: true }, { lossy: true }),
    })
    const property = fc.asyncProperty(INPUTS[from], chosen, async (input, { texts, move, to, options }) => {
      const records = ['"1"', '"a"', '"é"'].map((k, n) =>
        objectOf({ v: texts[2 * n], k, w: texts[2 * n + 1] }),
      )
      const stages = [...move, ['join', fileOf('texts.jsonl', records.join('')), '.k']]
      await expectSame(input.repeat(from === 'csv' ? 4 : 3), {
        from,
        to,
        stages,
        options: { ...options, noWarnings: true },
      })
    })
    await fc.assert(property, runsTimes(0.3))
    // Only that strategy looks up a key that is still bytes.
    expect(copied.mock.calls.some(([key]) => key instanceof RawText)).toBe(true)
    copied.mockRestore()
  },
)

test('most rows without a match never reach the table', async () => {
  const find = vi.spyOn(PartnerTable.prototype, 'find')
  const input = Array.from({ length: 100_000 }, (_, k) => `{"k":${k}}\n`).join('')
  const stages = ['{id: .k}', ['join', fileOf('one.jsonl', '{"id":29000,"v":1}\n'), '.id']]
  const { stdout } = await runOn(input, { stages, options: { threads: 1 } }, { sizes })
  expect(stdout).toBe('{"id":29000,"v":1}\n')
  expect(find.mock.calls.length).toBeLessThan(20_000)
  find.mockRestore()
})

const FILES = {
  'many.jsonl': fc
    .array(fc.record({ k: fc.oneof(key, fc.constant('{"a":"b"}')), v: anything, w: scalar }), {
      minLength: 8,
    })
    .map((records) => records.map(objectOf).join('').repeat(30)),
  'many.csv': fc
    .array(fc.tuple(fc.oneof(cell, fc.constantFrom('01', '1234567890')), cell), { minLength: 8 })
    .map((rows) => `k,v\n${`${rows.join('\n')}\n`.repeat(40)}`),
}

test.each(Object.keys(FILES))('%s gives the same when it is read on the tuned path', async (name) => {
  const rawText = vi.spyOn(RecordWriter.prototype, 'rawText').mockClear()
  const input = [...KEYS, '"01"', '1234567890', '""', '{"a":"b"}'].map((k) => objectOf({ k, v: k })).join('')
  const stage = fc.tuple(
    fc.constantFrom('join', 'semiJoin'),
    fc.constantFrom('.k', '[.k, .v]', '.k === .k && .v === .v', '.k === .k.start', '.k.a', '.none'),
  )
  const ending = fc.constantFrom('', '', '', '"a\n', '7\n')
  const property = fc.asyncProperty(FILES[name], stage, ending, async (text, [verb, keyText], last) => {
    const stages = [[verb, fileOf(name, text + last), keyText]]
    const run = (options) => runOn(input, { stages, options }, { sizes }).catch(({ message }) => message)
    expect(await run({})).toEqual(await run({ noOptimize: true }))
  })
  await fc.assert(property, runsTimes(0.5))
  expect(rawText).toHaveBeenCalled()
})

test.each([1, 2])('a FILE too large to keep as objects, with each key %i times', async (times) => {
  const count = 70_000
  const partner = (n) => ({ k: n % (count / times), name: `name ${n}`, half: n / 2 })
  const linesOf = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('')
  const file = fileOf('large.jsonl', linesOf(Array.from({ length: count }, (_, n) => partner(n))))
  const records = Array.from({ length: 3000 }, (_, n) => ({ n, k: n * 31 }))
  const expected = records
    .filter(({ k }) => k < count / times)
    .flatMap((record) =>
      Array.from({ length: times }, (_, nth) => ({
        ...record,
        ...partner(record.k + (nth * count) / times),
      })),
    )
  const { stdout } = await expectSame(linesOf(records), { stages: [['join', file, '.k']] })
  expect(stdout).toBe(linesOf(expected))
})

test("FILE's numbers keep their spelling", async () => {
  const file = fileOf('prices.jsonl', '{"k":1,"price":1.50,"id":12345678901234567890}\n')
  const { stdout } = await expectSame('{"k":1,"n":2.0}\n'.repeat(2000), { stages: [['join', file, '.k']] })
  expect(stdout).toBe('{"k":1,"n":2.0,"price":1.50,"id":12345678901234567890}\n'.repeat(2000))
})
