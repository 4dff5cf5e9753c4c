// A filter that looks for a text drops the rows that lack it by their bytes.
import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { requiredTexts } from '../../src/engine/language/analysis/required-texts.ts'
import * as needles from '../../src/engine/tuned/reading/needles.ts'
import { runsTimes } from '../support/runs.js'
import { expectSame } from './every-path.js'

vi.mock('../../src/engine/tuned/threads/pool.ts', () => import('./eager-pool.js'))
afterEach(() => vi.restoreAllMocks())

const textOf = (units, constraints) => fc.string({ unit: fc.constantFrom(...units), ...constraints })
const isPattern = (pattern) => {
  try {
    return Boolean(new RegExp(pattern))
  } catch {
    return false
  }
}
const PIECES = [
  ...'aaabbk ,é😀.*+?|^$({}',
  '(a|b)',
  '(?!a)',
  '[a|]',
  '[\\]b]',
  '{0}',
  '{1,2}',
  '\\.',
  '\\/',
  '\\b',
  '\\x61',
]
const pattern = textOf([...PIECES, '\\\\', '\\w', '\\n'], { minLength: 1, maxLength: 5 }).filter(isPattern)
const LETTERS = [...'aaabbAKk\u212a ,./"\\\né😀{}|', 'aaaaaaaaaaaaaaaa']
const haystack = textOf(LETTERS, { maxLength: 8 })

test.each([
  ['timeout.*reset', ['timeout']],
  ['^ab?c+def$', ['def']],
  ['warn|err(or)?', ['err', 'warn']],
  ['\\d+\\.json[|]', ['.json']],
  ['a|b*', undefined],
  ['(abc)', undefined],
  ['\\u0061bc', undefined],
])('a match of /%s/ needs %j', (source, texts) => expect(requiredTexts(source)).toEqual(texts))

test('every match holds a required text', () => {
  fc.assert(
    fc.property(pattern, fc.array(haystack, { minLength: 30 }), (source, all) => {
      const required = requiredTexts(source) ?? ['']
      const matching = all.filter((text) => new RegExp(source).test(text))
      expect(matching.filter((text) => !required.some((each) => text.includes(each)))).toEqual([])
    }),
    runsTimes(10),
  )
})

const quoted = (text) => `"${text.replaceAll('"', '""')}"`
const FORMATS = [
  { from: 'json', field: '.s', line: (s) => JSON.stringify({ s }) },
  {
    from: 'json',
    field: '.o.s',
    line: (s) => JSON.stringify({ o: s[0] === 'b' ? [s] : { s }, 'o.s': 'ab' }),
  },
  {
    from: 'json',
    field: '.s',
    line: (s) => JSON.stringify({ s }).replace('a', '\\u0061').replace('/', '\\/'),
  },
  { from: 'json', field: '.s', line: (s) => JSON.stringify({ s: s[0] === 'b' ? [...s] : s }) },
  { from: 'csv', field: '.s', header: 's,n\n', line: (s) => `${quoted(s)},1` },
  { from: 'logfmt', field: '.s', line: (s) => `s=${JSON.stringify(s)}` },
  { from: 'text', field: 'x', line: (s) => s },
]
const needle = textOf(LETTERS, { minLength: 1, maxLength: 2 }).map((text) => JSON.stringify(text))
const search = fc.oneof(
  fc
    .tuple(
      fc.constantFrom('', '', '.toLowerCase()', '.toUpperCase()'),
      fc.constantFrom('includes', 'endsWith'),
      needle,
    )
    .map(([casing, method, text]) => `F${casing}.${method}(${text})`),
  fc.tuple(pattern, fc.constantFrom('', 'i')).map(([source, flags]) => `/${source}/${flags}.test(F)`),
  pattern.map((source) => `F.match(/${source}/)`),
)
const condition = fc.oneof(
  search,
  fc.tuple(search, fc.constantFrom(' || ', ' && ', ' || !', ' ?? '), search).map((parts) => parts.join('')),
)
const later = fc.constantFrom([], [['count']], ['[F, $line]'], ['[F.trim()]'])

test('the same records pass in every format', async () => {
  const lines = fc.array(haystack, { minLength: 40 })
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...FORMATS),
      lines,
      condition,
      later,
      async (format, texts, test, rest) => {
        const { from, field, header = '', line } = format
        const named = (stage) => (typeof stage === 'string' ? stage.replaceAll('F', field) : stage)
        const stages = [['filter', named(test)], ...rest.map(named)]
        await expectSame(`${header}${texts.map(line).join('\n')}\n`.repeat(4), {
          from,
          stages,
          options: { noWarnings: true },
        })
      },
    ),
    runsTimes(2),
  )
})

test('rows are ruled out, also before a stage that takes them in order', async () => {
  let ruledOut = 0
  const { rulingOut } = needles
  vi.spyOn(needles, 'rulingOut').mockImplementation((...args) => {
    const lacks = rulingOut(...args)
    return (row) => lacks(row) && ++ruledOut > 0
  })
  const { stdout } = await expectSame('{"s":"an Error"}\n{"s":"fine"}\n'.repeat(3000), {
    stages: [['filter', '/error/i.test(.s)'], '$line', ['tail', '1']],
  })
  expect(stdout).toBe('5999\n')
  expect(ruledOut).toBeGreaterThan(1000)
})
