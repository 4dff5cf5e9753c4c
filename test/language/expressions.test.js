import { describe, expect, test } from 'vitest'
import { inUserTerms } from '../../src/engine/language/rewrite/labels.ts'
import { compile, run, scopeOf } from './support.js'

const gives = (rows) =>
  test.each(rows)('%s on %s', async (stages, inputs, expected) =>
    expect(await run(stages, inputs)).toBe(expected),
  )
const throws = (rows) =>
  test.each(rows)('%s on %s is bad', async (text, input, message) => {
    expect(await run(text, input).then(String, (error) => inUserTerms(error.message))).toContain(message)
  })

describe('shorthand', () => {
  gives([
    ['typeof.a', '{"a":1}', '"number"'],
    ['.größe + .$b + ._c', '{"größe":1,"$b":2,"_c":3}', '6'],
    ['.l.find(e => e.n > 5).n', '{"l":[{"n":1}]}', ''],
    ['.l.map(x => x * .k)', '{"l":[1,2],"k":3}', '[3,6]'],
    ['.l.map(function (x, record) { return x + record + .k })', '{"l":[1,2],"k":3}', '[4,6]'],
    ['.l.map(function () { return typeof this.k })', '{"l":[1],"k":3}', '["undefined"]'],
    ['{x}', '1', '{"x":1}'],
    ['{_, n: . / 2}', '4', '{"_":4,"n":2}'],
    ['{a: 1, b: 2}[.k]', '{"k":"b"}', '2'],
    ['r => r.a + .b', '{"a":1,"b":2}', '3'],
    ['.constructor', ['{}', '{"constructor":"Ferrari"}'], '"Ferrari"'],
    ['.a[.k].keys', '{"a":{},"k":"constructor"}', ''],
    ['.n < Math.PI ? .constructor : 0', '{"n":1}', ''],
    ['.n ? String : Number', '{"n":1}', '"[object Object]"'],
    ['.a | .b', '{"a":1,"b":2}', '3'],
    ['.l\n  .map(n => n + 1)\n  .join()', '{"l":[1,2]}', '"2,3"'],
    ['with (x) a + b', '{"a":1,"b":2}', '3'],
    ['?', '{"b":1,"2":1,"1":1}', '["b","2","1"]'],
  ])
  throws([
    ['(.a).b', '{}', 'undefined'],
    ['.a | .b', '{"a":{"b":1}}', 'There is no pipe'],
    ['?', '5', 'found 5'],
    ['[...x.list]', '{}', 'x.list is not iterable'],
    ['(.n + 1).trim()', '{"n":1}', '(.n + 1).trim is not a function'],
  ])
})

describe('statements', () => {
  gives([
    ['v=>{if(!v)return-1+v;else[v][0]+=1;return"0"in[v]?typeof+v:0}', ['0', '1'], '-1 "number"'],
    ['let s = 0; for (const n of .) var last = n\n.length + s\nlast', '["ab"]', '2'],
    ['t = .a; {t, u: 1}', '{"a":2}', '{"t":2,"u":1}'],
    ['if (.a) "yes"; else "no"', ['{"a":1}', '{}'], '"yes" "no"'],
    ['if (. > 1) .', ['1', '2'], '2'],
    ['try { JSON.parse(.) } catch { null }', ['"1"', '"{"'], '1 null'],
    ['switch (.) { case 1: "one"; break; default: "more" }', ['1', '2'], '"one" "more"'],
    ['let s = 0; for (const n of .) s += n', '[1,2,3]', '6'],
    ['const a = .a\n;[a].length\nx.b = a\nx.b', '{"a":5}', '5'],
    ['twice(.); function twice(n) { return n * 2 }', '2', '4'],
    ['let n = 0; function (v) { return n += v }', ['1', '2'], '1 3'],
    ['n = 10; function add(v) { return n += v }', ['1', '2'], '11 13'],
    ['if (. > 1) return "big"; "small"', ['1', '2'], '"small" "big"'],
    ['v => { "use strict"; v.n += 1; return [(function () { return this })(), v.n] }', '{"n":1}', '[null,2]'],
    [
      'v => { class A { #n = v; m() { this.#n += 1; return { ...[this.#n] } } }; return new A().m() }',
      '1',
      '{"0":2}',
    ],
  ])
})

describe('edits', () => {
  gives([
    ['.a.b[0].c = 1', '{}', '{"a":{"b":[{"c":1}]}}'],
    ['.a.b = .a ? 1 : 2', '{}', '{"a":{"b":2}}'],
    ['x.a.b = 1', '{"a":null}', '{"a":{"b":1}}'],
    ['.a = 1', 'null', '{"a":1}'],
    ['.n++', '{"n":1}', '{"n":2}'],
    ['[.n++, ++.n, .n]', '{"n":1}', '[1,3,3]'],
    ['.a.b ??= 1', ['{}', '{"a":{"b":2.0}}'], '{"a":{"b":1}} {"a":{"b":2.0}}'],
    ['.a.b &&= 1', '{}', '{}'],
    ['delete .a.b.c', ['{}', '{"a":1.0}', '{"a":{"b":{"c":1}}}'], '{} {"a":1.0} {"a":{"b":{}}}'],
    ['if (.n > 1) .big = true', ['{"n":1}', '{"n":2}'], '{"n":1} {"n":2,"big":true}'],
    ['.n > 1 && (.big = true)', ['{"n":1}', '{"n":2}'], '{"n":1} {"n":2,"big":true}'],
    ['.n > 1 ? .big = true : "small"', ['{"n":1}', '{"n":2}'], '"small" {"n":2,"big":true}'],
    ['for (const k in .) if (.[k] === null) delete .[k]', '{"a":null,"b":1}', '{"b":1}'],
    [
      '[.first, .name.last] = .full.split(" ")',
      '{"full":"A B"}',
      '{"full":"A B","first":"A","name":{"last":"B"}}',
    ],
    ['.b = .a; .b.n = 2', '{"a":{"n":1.0}}', '{"a":{"n":1.0},"b":{"n":2}}'],
    ['const u = .u; .u.a = 1; u.b = 2; .', '{"u":{}}', '{"u":{"a":1,"b":2}}'],
    ['.[2024] = 1', '{"name":"a"}', '{"name":"a","2024":1}'],
    ['.[.k].polluted = 1', '{"k":"__proto__"}', '{"k":"__proto__","__proto__":{"polluted":1}}'],
    ['.constructor.name = "a"', '{}', '{"constructor":{"name":"a"}}'],
    ['let i = 0; .l[i++] += 10; [i, .l]', '{"l":[1,2]}', '[1,[11,2]]'],
    ['x = x.a', '{"a":1}', '1'],
  ])
  throws([
    ['.a = 1', '5', 'cannot set "a" on 5'],
    ['.a.b = 1', '{"a":"text"}', 'cannot set "b" on the text "text"'],
    ['.a = 1', '[{}]', 'cannot set "a" on an array'],
  ])
})

describe('big integers', () => {
  const BIG = '9007199254740993'
  gives([
    [
      '[. - 1, 1 - ., . ** 2, . % 2 === 1, +., -.]',
      BIG,
      `[9007199254740992,-9007199254740992,${BigInt(BIG) ** 2n},true,${BIG},-${BIG}]`,
    ],
    [
      '[. / ., . + 0.5, . % 0, . ** -1 < 1, . + null, . + "!", . * "2"]',
      BIG,
      `[1,9007199254740992,null,true,${BIG},"${BIG}!",18014398509481986]`,
    ],
    [
      '[(. >> 22) << 22, . >>> 1, new Date(. >> 22).getUTCFullYear()]',
      BIG,
      '[9007199254740992,4503599627370496,1970]',
    ],
    ['. * 1e22', BIG, BIG + '0'.repeat(22)],
    [
      '[. === 1e20, . !== 1e20, . === "100000000000000000000"]',
      '100000000000000000000',
      '[true,false,false]',
    ],
    ['let n = 0; v => n += v', ['1', BIG], '1 9007199254740994'],
    ['v => { v.n *= 2; return v }', `{"n":${BIG}}`, '{"n":18014398509481986}'],
    ['.n += 1', `{"n":${BIG}}`, '{"n":9007199254740994}'],
    ['.sort((a, b) => a - b)', `[${BIG}0,1,${BIG}]`, `[1,${BIG},${BIG}0]`],
    ['JSON.stringify(., (k, v) => k === "b" ? undefined : v)', `{"a":${BIG},"b":1}`, `"{\\"a\\":${BIG}}"`],
    ['JSON.stringify(., ["a"], 1)', `{"a":${BIG},"b":1}`, `"{\\n \\"a\\": ${BIG}\\n}"`],
    ['. / 2n', BIG, '4503599627370496'],
  ])
  throws([['BigInt(.) + 1', '1', 'Cannot mix']])

  test('with --lossy a literal is rounded as the input is', async () => {
    expect(await run(`typeof ${BIG}`, '0', { options: { lossy: true } })).toBe('"number"')
  })
})

describe('copies keep order and spelling', () => {
  const RECORD = '{"z":1.0,"7":2.50,"a":{"b":1e3,"c":0}}'
  gives([
    ['{...x, z: 1, 3: 0}', RECORD, '{"z":1,"7":2.50,"a":{"b":1e3,"c":0},"3":0}'],
    ['{z: 5, ...x, ...x.a, ["b"]: 1000}', RECORD, '{"z":1.0,"7":2.50,"a":{"b":1e3,"c":0},"b":1000,"c":0}'],
    ['{...x.a, ...{b: 1000}, ...null}', RECORD, '{"b":1000,"c":0}'],
    [
      '{...x, n: 1}',
      [RECORD, '{"__proto__":{"a":1}}', '[1.0]'],
      `${RECORD.slice(0, -1)},"n":1} {"__proto__":{"a":1},"n":1} {"0":1.0,"n":1}`,
    ],
    [['delete .z', '{...x, z: 1}'], '{"z":0,"7":0}', '{"7":0,"z":1}'],
    ['{z: .z}', RECORD, '{"z":1}'],
    ['.z = .z', RECORD, '{"z":1,"7":2.50,"a":{"b":1e3,"c":0}}'],
    ['r => (r.a.b = 1000, r.a)', RECORD, '{"b":1000,"c":0}'],
    ['({a: {c, ...inner}, ...rest}, n = 1) => [rest, inner, n]', RECORD, '[{"z":1.0,"7":2.50},{"b":1e3},1]'],
    ['const {a, ...rest} = .; rest', RECORD, '{"z":1.0,"7":2.50}'],
    ['let a, rest; ({a, ...rest} = .); rest', RECORD, '{"z":1.0,"7":2.50}'],
    ['for (const {a, ...rest} of .) rest', `[${RECORD}]`, '{"z":1.0,"7":2.50}'],
    ['[0, ...x, ...x]', '[1.0,2]', '[0,1.0,2,1.0,2]'],
    ['([first, ...more]) => more', '[1.0,2,3.0]', '[2,3.0]'],
    ['async r => ({...r.a, n: await 1})', RECORD, '{"b":1e3,"c":0,"n":1}'],
    ['flat(.)', RECORD, '{"z":1.0,"7":2.50,"a.b":1e3,"a.c":0}'],
    ['unflat(flat(.))', RECORD, RECORD],
    ['cloneDeep', RECORD, RECORD],
    ['structuredClone(.)', RECORD, RECORD],
    ['r => _.omit(r, "a.c")', RECORD, '{"z":1.0,"7":2.50,"a":{"b":1e3}}'],
    ['merge({}, ., {z: 1, a: {c: 1}})', RECORD, '{"z":1,"7":2.50,"a":{"b":1e3,"c":1}}'],
    ['Object.assign(., {n: 1})', RECORD, '{"z":1.0,"7":2.50,"a":{"b":1e3,"c":0},"n":1}'],
  ])

  test('through a real function, unless it reorders or gives a part', async () => {
    expect(await run((r) => ({ ...r, a: undefined }), RECORD)).toBe('{"z":1.0,"7":2.50}')
    expect(await run((r) => ({ y: 0, z: r.z }), RECORD)).toBe('{"y":0,"z":1.0}')
    expect(await run((r) => r.inner, '{"n":1.0,"inner":{"n":1}}')).toBe('{"n":1}')
  })
})

describe('names', () => {
  gives([
    [['var n = 0; v => ++n', 'v => n * 10'], ['0', '0'], '10 20'],
    [['function twice(n) { return n * 2 }; v => v', 'twice(.)'], '2', '4'],
    [
      ['last = typeof now === "undefined" ? null : now; now = .', '({last, now})'],
      ['1', '2'],
      '{"last":null,"now":1} {"last":1,"now":2}',
    ],
    ['v => (x = v + 1, x * 2)', '1', '4'],
    ['sum = 0; v => sum += v', ['1', '2'], '1 3'],
    ['toString', '[1,2]', '"1,2"'],
  ])
  throws([['total += .', '1', 'total is not defined']])

  test('scopes leave the global object and each other alone', async () => {
    const before = Object.getOwnPropertyNames(globalThis)
    const text = 'tally = 0; v => tally += v * rate'
    const [first, second] = await Promise.all([1, 10].map((rate) => compile(text, { context: { rate } })))
    expect([first.call(1), second.call(1), first.call(1)]).toEqual([1, 10, 2])
    expect(Object.getOwnPropertyNames(globalThis)).toEqual(before)
  })

  test("a user module's context cannot replace a built-in for the engine", async () => {
    const original = Map
    const { call } = await compile('Map(.)', { context: { Map: (v) => [v] }, modulePath: 'module.js' })
    expect([call(1), Map]).toEqual([[1], original])
  })

  test('an argument may be assigned', async () => {
    expect(await run('n += .', ['1', '2'], { options: { argjson: [['n', '10']] } })).toBe('11 13')
  })
})

describe('the single evaluation', () => {
  test('adds no side effect to a text that gives no function', async () => {
    const { scope, printed } = scopeOf([])
    const { call } = await scope.compile('console.log("a"), 1')
    expect(printed).toEqual([])
    expect([call(0), call(0), printed.length]).toEqual([1, 1, 2])
  })

  test('happens once for overlapping calls of a text that awaits', async () => {
    const { call } = await compile('await Promise.resolve((n => v => n += v)(0))')
    expect(await Promise.all([call(1), call(2), call(3)])).toEqual([1, 3, 6])
  })

  test('a reducer gets the total and the record', async () => {
    const calls = await Promise.all(
      ['add', '(n = 0) => n + .'].map((text) => compile(text, { role: 'reducer' })),
    )
    expect(calls.map(({ call }) => call(1, 2))).toEqual([3, 3])
  })
})
