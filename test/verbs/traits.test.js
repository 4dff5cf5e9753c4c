import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseJson } from '../../src/engine/formats/json/parse.ts'
import { stringifyJson } from '../../src/engine/formats/json/stringify.ts'
import { isFields, setField, setLayout } from '../../src/engine/values/layout.ts'
import { awkwardObjectJson } from './arbitraries.js'
import { prepare } from './harness.js'
import { runsTimes } from '../support/runs.js'

const name = fc.constantFrom(
  'a',
  'b',
  'a.b',
  'a.a.b',
  '.b',
  'b.0',
  'a.7.a',
  '2024',
  '__proto__',
  'constructor',
  'a\\.b',
)
const list = fc.uniqueArray(name, { minLength: 1, maxLength: 3 }).map((names) => names.join())

/** The least that a reader may give for these paths. */
function pruned(value, paths) {
  if (!isFields(value) || paths.some((path) => path.length === 0)) return value
  const kept = {}
  for (const key of new Set(paths.map(([first]) => first))) {
    const inner = paths.filter(([first]) => first === key).map((path) => path.slice(1))
    setField(kept, key, Object.hasOwn(value, key) ? pruned(value[key], inner) : undefined)
  }
  return kept
}

test('pick needs no more of a record than it says', async () => {
  await fc.assert(
    fc.asyncProperty(list, awkwardObjectJson, async (list, text) => {
      const { apply, traits } = await prepare(['pick', list])
      const record = JSON.parse(text)
      expect(stringifyJson(apply(pruned(record, traits.reads)), {})).toBe(stringifyJson(apply(record), {}))
    }),
    runsTimes(10),
  )
})

test('the generated pick gives what the general one gives', async () => {
  const names = fc.uniqueArray(
    fc.constantFrom('a', 'b.a', 'b.b', '.a.b', 'a.b.a', 'x.y=b', 'x.z=a.a', '"]=a'),
    { minLength: 1 },
  )
  const { record } = fc.letrec((tie) => ({
    record: fc.dictionary(fc.constantFrom('a', 'b', 'a.b', 'b.a', '.a.b'), tie('value'), {
      noNullPrototype: true,
    }),
    value: fc.oneof({ maxDepth: 3 }, fc.constantFrom(1, null, 'text', [], undefined), tie('record')),
  }))
  await fc.assert(
    fc.asyncProperty(names, record, async (names, record) => {
      const { apply } = await prepare(['pick', names.join()])
      // A record with a layout takes the general way.
      const laidOut = { ...record }
      setLayout(laidOut, {})
      expect(JSON.stringify(apply(record))).toBe(JSON.stringify(apply(laidOut)))
    }),
    runsTimes(10),
  )
})

test('pick and omit leave their input as it was', async () => {
  await fc.assert(
    fc.asyncProperty(fc.constantFrom('pick', 'omit'), list, awkwardObjectJson, async (verb, list, text) => {
      const record = parseJson(text)
      const { apply } = await prepare([verb, list])
      apply(record)
      expect(stringifyJson(record, {})).toBe(text)
    }),
    runsTimes(5),
  )
})

test('the form of pick is its nesting', async () => {
  const field = (...path) => ({ kind: 'field', path, keepsSpelling: true })
  const object = (...entries) => ({ kind: 'object', entries })
  const { traits } = await prepare(['pick', 'b.d,n=a,b.c'])
  expect(traits.form).toEqual(
    object(['b', object(['d', field('b', 'd')], ['c', field('b', 'c')])], ['n', field('a')]),
  )
  expect(traits.reads).toContainEqual(['b.d'])
})

test.each(['a,a.b', 'tags.0'])('pick %s has no form', async (list) => {
  expect((await prepare(['pick', list])).traits.form).toBeUndefined()
})

test.each([
  [['omit', 'a,b'], { reads: [], yields: 'edited', changedKeys: ['a', 'b'] }],
  [['omit', 'a.b'], { reads: [['a.b'], ['a']], yields: 'edited', removedKeys: ['a.b'] }],
  [['omit', 'a[].b'], { reads: [[]], yields: 'other' }],
  [['omit', '2024'], { reads: [[]], yields: 'other' }],
  [['filter', '.a.b > 1'], { reads: [['a', 'b']], yields: 'record', impureBecause: undefined }],
  [['uniqBy', '.'], { reads: [[]], yields: 'record' }],
  [['sortBy', '.a'], { reads: [['a']], yields: 'record', impureBecause: undefined }],
  [['flatMap', '.'], { reads: [[]], yields: 'other' }],
  [
    ['aggregate', '{k: .k, n: count(), p: percentile(.v, 5)}'],
    { reads: [['k'], ['v']], impureBecause: undefined },
  ],
  [['aggregate', 'list(.)'], { reads: [[]] }],
  [['sortBy', '.n += 1'], { impureBecause: expect.any(String) }],
])('%j has the traits %j', async (stage, expected) => {
  expect((await prepare(stage)).traits).toMatchObject(expected)
})
