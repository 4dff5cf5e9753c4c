import { expect, test } from 'vitest'
import { ExpressionError } from '../../src/engine/model/expression-error.ts'
import { compile, scopeOf } from './support.js'

const faultOf = (text, setup) =>
  compile(text, setup).then(
    () => undefined,
    (error) => error,
  )

test.each([
  ['.a and .b', 4, '&&'],
  ['.[] | .a', 3, 'There is no pipe'],
  ['.a | keys', 4, 'There is no pipe'],
  ['.a | select(.b)', 4, 'There is no pipe'],
  ['[.a[].b]', 5, 'whole map stage'],
  ['[..id]', 2, 'whole map stage'],
  ['."a-b"', 2, '.["a-b"]'],
  ['.content-type', 10, '.["content-type"]'],
  ['.jobs[].steps.push(1)', 7, "update '.jobs[].steps' '.push(1)'"],
  ['.a.@id', 4, '.a["@id"]'],
  ['.jobs[].runs-on', 7, '.jobs[]["runs-on"]'],
  ['.runs-on = 1', 1, '.["runs-on"] = 1'],
  ['.first name', 8, '.["first name"]'],
  ['.a[].n = .a[].n + 1', 13, 'update'],
  ['.a |= . + 1', 4, "update '.a' '. + 1'"],
  ['select * from t', 15, 'verbs'],
  ['.a like "%x"', 4, '.includes('],
  ['.a is not null', 4, '!= null'],
  ['.a <> 1', 5, '!=='],
  ['.a ~ /x/', 4, '.test('],
  ['lambda x: x', 8, '=>'],
  ['[a for a in .list]', 4, '.map('],
  ['$price * 2', 1, '.price'],
  ['$1', 1, '.[0]'],
  ['NR', 1, '$index + 1'],
  ['int(.a)', 1, 'Math.trunc'],
  ['avg(.a)', 1, 'aggregate'],
  ['{date}', 2, 'date: .date'],
  ['.a.0', 3, '.a[0]'],
  ['.a[1:3]', 5, '.slice'],
  ['{id, n: 1}', 2, 'id: .id'],
  ['{a: 1, b: }', 11, 'unexpected "}"'],
  ['x => {a: 1, b: 2}', 14, 'parentheses'],
  ['filter .a > 1', 1, 'arguments of their own'],
  ['count()', 1, 'write count'],
  ['sort_by(.a)', 1, 'the verb sortBy'],
  ['selct(.a)', 1, 'select'],
  ['sqrt(.a)', 1, 'Math.sqrt'],
  ['math.floor(.a)', 1, 'Math'],
  ['$lien', 1, '$line'],
  ['.level == error', 11, 'the text "error"'],
  ['.a = 1\n.b = 2', 1, 'semicolon'],
  ['const a = .a', 13, 'gives no value'],
])('%s is refused at column %i with %s', async (text, column, words) => {
  const fault = await faultOf(text)
  expect(fault).toBeInstanceOf(ExpressionError)
  expect([fault.column, fault.summary]).toEqual([column, expect.stringContaining(words)])
})

test.each(['.a = 1', 'level = "error"', '.a > 1 && .b = 2', 'delete .a'])('%s is no test', async (text) => {
  expect((await faultOf(text, { role: 'test' })).summary).toContain('===')
})

test.each([
  '.a // the first field',
  '(.a, .b)',
  '.flags | 4',
  '_.includes(1)',
  '.a.forEach(e => { log: console.log(e) })',
])('%s is allowed', async (text) => {
  const { scope, warnings } = scopeOf([text])
  await scope.compile(text)
  expect(warnings).toEqual([])
})

test.each([
  ['.a[-1]', 'last', '.at(-1)'],
  ['.b // 0', 2, '??'],
  ['.a, .b', 2, '[.a, .b]'],
  ['x => {a: x.a}', undefined, 'parentheses'],
  ['map(.a)', ['last'], 'takes a list first'],
  ['groupBy(e => e.a)', {}, 'takes a list first'],
  ['_.sum(.b)', 3, 'sum(…)'],
])('%s keeps its meaning in JavaScript, with a warning', async (text, result, words) => {
  const { scope, warnings } = scopeOf([text])
  const { call } = await scope.compile(text)
  expect(call({ a: { '-1': 'last' }, b: 2, sum: (n) => n + 1 })).toEqual(result)
  expect(warnings).toEqual([expect.stringContaining(words)])
})

test('a reducer must see the total', async () => {
  expect((await faultOf('.qty', { role: 'reducer' })).summary).toContain('(total = 0, x)')
})

test('the caret stands under the fault, after wide and control characters', async () => {
  const { message } = await faultOf('"日本\t" + * 1')
  expect(message.split('\n').slice(1)).toEqual(['  "日本 " + * 1', `${' '.repeat(12)}^`])
  expect((await faultOf('"\x1b[2J" +')).message).not.toContain('\x1b')
})

test('a long line is cut around the fault', async () => {
  const { message } = await faultOf(`${'1 + '.repeat(500)}* ${'2 + '.repeat(500)}2`)
  const [, shown, caret] = message.split('\n')
  expect([shown.length < 110, shown[caret.length - 1]]).toEqual([true, '*'])
})

test.each([
  ['', 'is empty'],
  [';', 'is empty'],
  ['null.a; x => x', 'before any record'],
  ['('.repeat(50_000), 'nested too deeply'],
  ['.a'.repeat(50_000), 'nested too deeply'],
])('a text that cannot start is a usage error (%#)', async (text, words) => {
  expect(await faultOf(text)).toMatchObject({ name: 'UsageError', message: expect.stringContaining(words) })
})

test.each(['a-b', 'class', 'a; b', ''])('--arg %j is refused', (name) => {
  expect(() => scopeOf([], { options: { arg: [[name, '1']] } })).toThrow('needs a name')
})
