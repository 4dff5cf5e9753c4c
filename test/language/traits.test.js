import fc from 'fast-check'
import _ from 'lodash'
import { describe, expect, test } from 'vitest'
import { runOn } from '../support/engine.js'
import { asFunctionBody, asShorthand, expression, record, stageText } from './generators.js'
import { compile, scopeOf } from './support.js'
import { runsTimes } from '../support/runs.js'

/** As in `a,b.c edited:d impure`. */
function summary({ reads, yields, changedKeys, impureBecause }) {
  const paths = reads.map((path) => path.join('.') || 'whole').join() || 'nothing'
  const handedOn = yields !== 'other' && [yields, changedKeys].filter(Boolean).join(':')
  return [paths, handedOn, impureBecause && 'impure'].filter(Boolean).join(' ')
}

const SETUP = {
  options: { arg: [['text', 'a']], argjson: [['table', '{"a":{}}']] },
  context: { outside: (value) => value },
}

test.each([
  ['x => x', 'nothing record'],
  ['select(.a > text)', 'a record'],
  ['select(r => r.a.b)', 'a.b record'],
  ['x => { if (x.a) return x }', 'a record'],
  ['x => x.a ? x : null', 'whole'],
  ['x => ({...x, slow: x.req.ms > 500})', 'req.ms edited:slow'],
  ['({a, ...rest}) => ({...rest, b: 1})', 'nothing edited:a,b'],
  ['({a, ...rest}) => ({...rest, a})', 'whole'],
  ['x => ({...x, 5: 1})', 'whole'],
  ['.b = .c = .a', 'a edited:c,b'],
  ['.a.b = 1; delete .c', 'a edited:a,c'],
  ['.n += 1', 'n edited:n'],
  ['if (.a) .b = 1', 'a,b edited:b'],
  ['if (.a) delete .b; .', 'whole impure'],
  ['delete .a; .a = 1', 'whole impure'],
  ['x => (x.a = 1, x.b)', 'whole impure'],
  ['({a: {b = 1}, c}) => b', 'a.b'],
  ['x => { x.a.b.c; return 1 }', 'a.b.c'],
  ['[.a.length, .b[0].c, .d.toString]', 'a.length,b,d'],
  ['x.hasOwnProperty("a")', 'whole'],
  ['.[.k]', 'whole'],
  ['t = .a * 2; t + 1', 'a'],
  ['const half = n => n / 2; x => half(x.a.b)', 'a.b'],
  ['.tags.map(t => t + .sep).sort().join()', 'tags,sep'],
  ['.s.replace(/a/g, m => m.toUpperCase())', 's'],
  ['x => { let s = 0; for (const n of x.l) s += n; return s }', 'l'],
  ['[new Date(.t).getUTCHours(), sumBy(.l, "n"), env.HOME, table[.k], Math.PI]', 't,l,k'],
  ['const wanted = new Set([1]); x => wanted.has(x.a)', 'a'],
  ['const seen = new Set(); x => !seen.has(x.a) && seen.add(x.a)', 'a impure'],
  ['let n = 0; x => n += x.ms', 'ms impure'],
  ['(n => x => n++)(0)', 'nothing impure'],
  ['const pattern = /a/g; x => pattern.test(x.s)', 's impure'],
  ['const items = [1].values(); x => [...items]', 'nothing impure'],
  ['const start = Date.now(); x => start', 'nothing impure'],
  ['[new Date(), .a]', 'a impure'],
  ['[new Date(...[]), .a]', 'a impure'],
  ['Math.random()', 'nothing impure'],
  ['[$line, .a]', 'a impure'],
  ['.tags.sort()', 'tags impure'],
  ['x => (x.tags.push(1), x)', 'tags edited:tags'],
  ['.l[].n *= .k', 'l,k edited:l'],
  ['.l[].n = 1; .b = 1; delete .a.c', 'l,a edited:b,l,a'],
  ['.l.forEach(i => { if (i.n) i.m = i.k })', 'l edited:l'],
  ['x => { for (const i of x.a.l) i.o.n++; return x }', 'a edited:a'],
  ['.l = table; .l.forEach(i => { i.n++ })', 'whole impure'],
  ['.l.forEach(i => { i.o = table; i.o.n++ })', 'whole impure'],
  ['..n = 1', 'whole impure'],
  ['table.a.n = .n', 'n impure'],
  ['merge(table, .a).n', 'whole impure'],
  ['async x => x.a', 'a impure'],
  ['x => outside(x.a)', 'a impure'],
  ['outside(.a)', 'whole impure'],
  ['echo(.a); .', 'whole impure'],
  ['function () { return arguments[0].a }', 'whole impure'],
  ['x => eval("x.a")', 'whole impure'],
  ['const f = n => n && f(n - 1); x => f(x.a)', 'whole impure'],
])('%s: %s', async (text, expected) => expect(summary((await compile(text, SETUP)).traits)).toBe(expected))

test.each([
  [['table[.k]', '.n = 1'], 'k impure'],
  [['table[.k]', '.n'], 'k'],
  [['table[.k]', '.l.forEach(i => { i.n++ })'], 'k impure'],
  [['table[.k]', 'table.b = 1'], 'k impure'],
  [['table[.k]', (value) => value], 'k impure'],
  [['Math.abs(.k)', 'Math.abs = String'], 'k impure'],
  [['[env.A, .k]', 'process.env.A = .'], 'k impure'],
  [['t = .k; [t]', 't'], 'k impure'],
  [['var whole = x; 1', 'whole.a'], 'whole impure'],
])('the first of %j: %s', async (stages, expected) => {
  expect(summary((await scopeOf(stages, SETUP).scope.compile(stages[0])).traits)).toBe(expected)
})

test('a field may be a promise that an earlier stage left there', async () => {
  const stages = ['{page: Promise.resolve(.)}', '.page']
  expect(summary((await scopeOf(stages).scope.compile('.page')).traits)).toBe('page impure')
})

test('a stage that repeats an earlier one still awaits what a stage between them left', async () => {
  const { stdout } = await runOn('{"p":1}\n', { stages: ['.p', '{p: Promise.resolve(5)}', '.p'] })
  expect(stdout).toBe('5\n')
})

test('a form is given only where values are just moved', async () => {
  const field = (...path) => ({ kind: 'field', path, keepsSpelling: false })
  const formOf = async (text) => (await compile(text)).traits.form
  expect(await formOf('({time}) => ({time})')).toEqual({ kind: 'object', entries: [['time', field('time')]] })
  expect(await formOf('[.a, x.b.c]')).toEqual({ kind: 'array', items: [field('a'), field('b', 'c')] })
  for (const text of [
    '[....a]',
    '{1: .a}',
    '{a: .a, a: .b}',
    '.a ?? .b',
    'x => { x.a.b.c; return x.a }',
    '[.a, 1]',
  ])
    expect(await formOf(text), text).toBeUndefined()
})

test.each([
  ['.a * .b > 1', 'a b'],
  ['.a > 1 && .b > .c && .d > "1"', 'a'],
  ['.a > 9007199254740993', ''],
  ['[.a - 1, .a]', ''],
  ['[.a - 1, .a.length]', ''],
  ['[bucket(.a, 5), bucket(.b, "5m"), num(.c), num(.d, "de"), parseInt(.e), Number(.f)]', 'a c f'],
  ['.l.some(i => i.a > 1) && .l.length', 'l[a]'],
  ['.l.filter(({a}) => a).map(i => i.b.c)', 'l[a,b]'],
  ['x => { let n = 0; for (const i of x.l) n += i.a; return n + x.l[0].b }', 'l[a,b]'],
  ['.l.filter(i => i.a)', ''],
  ['.l.map(i => ({...i}))', ''],
  ['.l.reduce((t, i) => t + i.a)', ''],
  ['.l.forEach(i => { i.a *= 2 })', ''],
  ['[.a * 2, Math.random()]', ''],
])('%s skims %j', async (text, expected) => {
  const { skims = [] } = (await compile(text)).traits
  expect(skims.map(({ path, keys }) => path + (keys ? `[${keys}]` : '')).join(' ')).toBe(expected)
})

describe('on generated texts and records', () => {
  const outcome = (call, input) => {
    try {
      return { value: call(input) }
    } catch (error) {
      return { error: error.message }
    }
  }
  // Unlike toEqual, this sees the order of keys.
  const shown = (value) => {
    try {
      return JSON.stringify(value, (_, each) => (typeof each === 'function' ? 'a function' : each))
    } catch {
      return 'circular'
    }
  }

  /** The least that `reads` promises: other keys are gone, and absent ones are there as undefined. */
  function pruned(value, paths) {
    if (!_.isPlainObject(value) || paths.some((path) => path.length === 0)) return structuredClone(value)
    const below = _.groupBy(paths, (path) => path[0])
    return _.mapValues(below, (inner, key) =>
      pruned(
        value[key],
        inner.map((path) => path.slice(1)),
      ),
    )
  }

  /** The least that `skims` promise. */
  function skimmed(input, skims = []) {
    for (const { path, keys: itemKeys } of skims) {
      const value = _.get(input, path)
      const cut = (item) => (_.isPlainObject(item) ? _.pick(item, itemKeys) : item)
      if (!_.isPlainObject(_.get({ input }, ['input', ...path.slice(0, -1)]))) continue
      if (itemKeys && Array.isArray(value)) _.set(input, path, value.map(cut))
      if (!itemKeys && typeof value === 'string' && /^[\d.]+$/.test(value)) _.set(input, path, Number(value))
    }
    return input
  }

  function predicted(form, input) {
    if (form.kind === 'field') return _.get(input, form.path)
    if (form.kind === 'array') return form.items.map((item) => predicted(item, input))
    return Object.fromEntries(form.entries.map(([key, inner]) => [key, predicted(inner, input)]))
  }

  function patched(input, changedKeys, source) {
    const result = structuredClone(input)
    const staysAbsent = (key) => source[key] === undefined && !Object.hasOwn(input, key)
    for (const key of changedKeys) {
      if (Object.hasOwn(source, key) && !staysAbsent(key)) result[key] = source[key]
      else delete result[key]
    }
    return result
  }

  function checkTraits({ call, traits }, input) {
    const [whole, part] = [structuredClone(input), skimmed(pruned(input, traits.reads), traits.skims)]
    const [expected, actual] = [outcome(call, whole), outcome(call, part)]
    expect(actual.error).toBe(expected.error)
    if (traits.form && traits.reads.every((path) => _.has(input, path)))
      expect(shown(expected)).toBe(shown({ value: predicted(traits.form, input) }))
    if (expected.error) return
    if (traits.yields === 'other') expect(shown(actual)).toBe(shown(expected))
    if (traits.yields === 'record')
      expect([expected.value === whole, shown(whole)]).toEqual([actual.value === part, shown(input)])
    if (traits.yields === 'record') expect([undefined, whole]).toContain(expected.value)
    if (traits.yields === 'edited' && shown(expected) !== 'circular')
      expect(shown(patched(input, traits.changedKeys, actual.value))).toBe(shown(expected.value))
    if (!traits.impureBecause)
      expect(shown(_.omit(whole, traits.changedKeys ?? []))).toBe(
        shown(_.omit(input, traits.changedKeys ?? [])),
      )
  }

  const callBack = (value) => (typeof value === 'function' ? value(1) : value)
  const outside = (value) => (typeof value === 'function' ? callBack(value) : (whole) => [value, whole])
  const records = fc.array(record, { minLength: 6, maxLength: 6 })
  const runs = runsTimes(10)

  test('the traits predict the result', async () => {
    const property = fc.asyncProperty(stageText, records, async (text, inputs) => {
      const compiled = await compile(text, { context: { outside } })
      for (const input of inputs) checkTraits(compiled, input)
    })
    await fc.assert(property, runs)
  })

  test('a shorthand equals the function that it stands for, run as plain JavaScript', async () => {
    const property = fc.asyncProperty(expression, records, async (text, inputs) => {
      const { call } = await compile(`[${asShorthand(text)}]`, { context: { outside: callBack } })
      const plain = new Function('r', 'select', 'size', 'outside', `return [${asFunctionBody(text)}]`)
      const reference = (r) =>
        plain(r, (test) => ((typeof test === 'function' ? test(r) : test) ? r : undefined), _.size, callBack)
      for (const input of inputs) {
        const [actual, expected] = [call, reference].map((each) => outcome(each, structuredClone(input)))
        expect(['error' in actual, shown(actual.value)]).toEqual(['error' in expected, shown(expected.value)])
      }
    })
    await fc.assert(property, runs)
  })
})
