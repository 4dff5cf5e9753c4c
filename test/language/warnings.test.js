import { describe, expect, test } from 'vitest'
import { UNWATCHED } from '../../src/engine/model/watch.ts'
import { runOn } from '../support/engine.js'
import { compile, scopeOf } from './support.js'

const CSV =
  'item,a,b,amount,day,ok,took\nmug,9,12,"$1,200",31.05.2024,false,250ms\ntray,30,7,$40,01.06.2024,true,2s\n'
const JSON_LINE = JSON.stringify({
  n: 404,
  code: '007',
  ts: '2024-05-01T10:00:00Z',
  epoch: 1714557600,
  gap: 'NA',
  tags: ['b', 'a'],
  sizes: [10, 9],
  box: { w: 1 },
  rows: [{ q: '9' }, { q: '10' }],
})

const stageOf = (stage) =>
  Array.isArray(stage) ? { verb: stage[0], args: stage.slice(1) } : { args: [stage] }

async function outcome(input, stage, options = {}) {
  const warnings = []
  const listener = { warning: (each) => warnings.push(each), fault() {}, note() {}, printError() {} }
  const from = input === CSV ? 'csv' : 'json'
  const { stdout } = await runOn(input, { stages: [stage], from, options }, { listener })
  return { warnings, results: stdout.trim().split('\n').join(' ') }
}

describe('following the advice gives the right answer, and silence', () => {
  test.each(
    [
      [CSV, '.a + .b + 1', '22 38'],
      [CSV, '({a, b}) => a + b', '21 37'],
      [CSV, '.a < .b', 'true false'],
      [CSV, '.a === 9', 'true false'],
      [CSV, '[9, 10].includes(.a)', 'true false'],
      [CSV, '.a in [9, 10]', 'true false'],
      [CSV, '.item.slice(3).length + .a.slice(0)', '9 31'],
      [CSV, '.amount > 100', 'true false'],
      [CSV, '.amount * 2', '2400 80'],
      [CSV, 'parseFloat(.amount.slice(1))', '1200 40'],
      [CSV, '.took > 1000', 'false true'],
      [CSV, 'new Date(.day.replace("01.06", "30.06")) > new Date("2024-06-01")', 'false true'],
      [CSV, '.ok ? 1 : 0', '0 1'],
      [CSV, '.ok === true', 'false true'],
      [CSV, 'max(.a, .b)', '12 30'],
      [CSV, '5 < .a < 10', 'true false'],
      [CSV, '.item == /ug/', 'true false'],
      [CSV, '.item === "cup" || "mug" ? 1 : 0', '1 0'],
      [CSV, '"\\(.item)!"', '"mug!" "tray!"'],
      [CSV, '{.a, .b}', '{"a":"9","b":"12"} {"a":"30","b":"7"}'],
      [CSV, ['aggregate', '{n: count(.a > 10), top: max(.a * 1)}'], '{"n":1,"top":30}'],
      [CSV, ['aggregate', 'percentile(.a, 0.5)'], '19.5'],
      [CSV, ['aggregate', 'sum(.a.trim() + 1)'], '41'],
      [CSV, '.a.toFixed(1)', '"9.0" "30.0"'],
      [CSV, '.item.upper()', '"MUG" "TRAY"'],
      [CSV, '.a = 9 ? "y" : "n"', '"y" "n"'],
      ['"Sep 1 2008"', '. > "2009-01-01"', 'false'],
      [JSON_LINE, '.ts > 1714557601', 'false'],
      ['{"length":"2"}', 'x => x.length + 1', '3'],
      [JSON_LINE, '.tags.size', '2'],
      [JSON_LINE, 'Math.max(.sizes)', '10'],
      [JSON_LINE, '.code + 1', '8'],
      [JSON_LINE, '.n === "404"', 'true'],
      [JSON_LINE, '.ts > new Date("2024-01-01")', 'true'],
      [JSON_LINE, '.epoch > new Date("2024-01-01")', 'true'],
      [JSON_LINE, 'date(.ts) === date(.epoch)', 'true'],
      [JSON_LINE, '.gap < 5', 'false'],
      [JSON_LINE, 'num(.gap) < 5', 'false'],
      [JSON_LINE, '.tags + ["c"]', '["b","a","c"]'],
      [JSON_LINE, '.tags += ["c"]; .tags', '["b","a","c"]'],
      [JSON_LINE, '.none += ["c"]; .none', '["c"]'],
      [JSON_LINE, '.box += {h: 2}; .box', '{"w":1,"h":2}'],
      [JSON_LINE, '"a" in .tags', 'true'],
      [JSON_LINE, '.tags === ["b", "a"]', 'true'],
      [JSON_LINE, '.sizes.sort()', '[9,10]'],
      [JSON_LINE, '.sizes[-1]', '9'],
      [JSON_LINE, 'sum(.box)', '1'],
      [JSON_LINE, 'has("box")', 'true'],
      [JSON_LINE, 'sumBy(.rows, "q")', '19'],
      [JSON_LINE, 'maxBy(.rows, "q")', '{"q":"10"}'],
      [JSON_LINE, '.rows.map(.q)', '["9","10"]'],
      ['{"1":"one"}', '.1', '"one"'],
    ].map(([input, ...rest]) => [...rest, input]),
  )('%s', async (stage, results, input) => {
    const { warnings } = await outcome(input, stage)
    expect(warnings).toHaveLength(1)
    const { stages: [mended] = [stageOf(stage)], options } = warnings[0].fix
    const again = mended.verb ? [mended.verb, ...mended.args] : mended.args[0]
    expect(await outcome(input, again, options)).toEqual({ warnings: [], results })
  })

  test('for a text that was given by --arg', async () => {
    const { warnings } = await outcome(CSV, '.a > n', { arg: [['n', '10']] })
    expect(await outcome(CSV, '.a > n', warnings[0].fix.options)).toEqual({
      warnings: [],
      results: 'false true',
    })
  })
})

test('--numbers is named only where it would convert the value', async () => {
  for (const [input, text] of [
    [JSON_LINE, '.rows[0].q + 1'],
    [CSV, '.a.trim() + 1'],
  ])
    expect((await outcome(input, text)).warnings[0].message).not.toContain('--numbers')
})

test.each([
  '.a + "0" + .b',
  'String(.a) + .b',
  '.item + .a + .b',
  'let s = ""; for (const c of .a) s += c; s',
  '.a * .b + 1',
  '.a == 9',
  '.a === 9 || .a === "9"',
  '.a < "5"',
  '.a > 10',
  '.a ^ 2',
  '.a | 0',
  '.a | .b',
  '.item > "m"',
  '"2024-01-02T00:00:00+05:00" > "2024-01-02"',
  '.a > 1 && (.b = 2)',
  '.a * .5',
  'parseFloat(.took)',
  'Number(.amount) || 0',
  '.ok === "false" ? 0 : .ok && 1',
  'let n = 0; if (.a) n += 5; n',
  'let n = 0; n += +.a; n += +.b; n',
  'last(.item)',
  'groupBy(., "length")',
  '"item" in . && 0 in [1]',
  '.a === "1" || "none"',
  '"${{ secrets.token }} \\\\(.a)"',
])('%s is right, and silent', async (text) => {
  expect((await outcome(CSV, text)).warnings).toEqual([])
})

test.each([
  ['.a.b + x.c[0]', ['a.b', 'c.0']],
  ['row => row.a.trim() + row[key]', ['a']],
  ['({a, b: {c}, d = 1}) => a + c.e + d', ['a', 'b.c.e']],
  ['.a = .a * 2; .b = 1; .b + .c', ['a', 'c']],
  ['.a && .a.b > .c', ['c']],
  ['"a" in . ? .a : .b', ['b']],
  ['[.a ?? 1, !.b, typeof .c, .d == null, .e !== undefined, .f?.g, isNil(.h), {...(.i)}]', []],
  ['Object.assign(., {a: 1}); .a', []],
  ['delete .a.b; .c += 1', []],
])('%s expects %j', async (text, paths) => {
  const { expects } = await compile(text)
  expect([...new Set(expects.map(({ path }) => path.join('.')))]).toEqual(paths)
})

test('a text with nothing to judge does not ask for a sample', async () => {
  const asks = async (text) => {
    let asked = false
    const { scope } = scopeOf([text])
    await scope.watchedBy({ ...UNWATCHED, sampleValues: () => (asked = true) }).compile(text)
    return asked
  }
  const texts = ['.a', '{a: .a}', '.a === "x"', '`${.a}` + .b', '.a.length > 1', '.a > 1']
  expect(await Promise.all(texts.map(asks))).toEqual([false, false, false, false, false, true])
})

describe('an input is not replaced by', () => {
  async function reasonFor(text) {
    let reason
    const watch = { ...UNWATCHED, replacesInput: true, keepInput: (given) => (reason ??= given) }
    const { call } = await scopeOf([text]).scope.watchedBy(watch).compile(text, 'result')
    await call({ n: 1, tags: ['a', 'b'], rows: [{ q: 1 }], box: {} })
    return reason
  }

  test.each([
    '.tags.pop()',
    '.tags.sort()',
    'x => x.n = 1',
    'x => { x.n = 2 }',
    'async x => x.tags.push("c")',
    'x => x.rows.forEach(r => r.q++)',
    '.rows.map(r => r.q = 2)',
    'const {tags} = .; tags.shift()',
    'Object.assign(.box, {w: 1})',
    'for (const r of .rows) r.q = 2',
    '.tags += ["c"]',
    'x => ({...x, box: x.box + 1})',
  ])('%s', async (text) => expect(await reasonFor(text)).toBeTypeOf('string'))

  test.each([
    '.tags.pop(); .',
    '.tags.pop(); .tags',
    '.tags.toSorted()',
    '.tags.slice().reverse()',
    '.tags = .tags.reverse()',
    '{...x, tags: .tags.reverse()}',
    'Object.assign(., {n: 2})',
    '.n = 2; select(.n > 5)',
    'x => { x.n = 2; if (x.n > 5) return x }',
    '.label = "tags: " + .tags',
  ])('but it is by %s', async (text) => expect(await reasonFor(text)).toBeUndefined())
})
