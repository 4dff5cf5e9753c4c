import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { parseJson } from '../../src/engine/formats/json/parse.ts'
import { stringifyJson } from '../../src/engine/formats/json/stringify.ts'
import { copyOf } from '../../src/engine/values/copy.ts'
import { isDecimal, parseDecimal } from '../../src/engine/values/decimal.ts'
import { ASCENDING, compareKeys, DESCENDING, sortKeyOf } from '../../src/engine/values/order.ts'
import { CannotPack, pack, unpack } from '../../src/engine/values/pack.ts'
import { identityOf, ValueMap } from '../../src/engine/values/value-map.ts'
import { runsTimes } from '../support/runs.js'
import { awkwardObjectJson, sortValue } from './arbitraries.js'

describe('decimal strings', () => {
  test.each(['0', '007', '-1.5', '+2', '.5', '5.', '1e3', '-1.5E-3'])('%j is one', (text) => {
    expect(isDecimal(text)).toBe(true)
    expect(parseDecimal(text)).toBe(Number(text))
  })

  test.each([
    '',
    '-',
    '.',
    '-.',
    ' 1',
    '1 ',
    '1\n',
    '0x10',
    '1,5',
    '1.2.3',
    '1e',
    'NaN',
    'Infinity',
    '1_0',
    '--1',
  ])('%j is none', (text) => {
    expect(isDecimal(text)).toBe(false)
    expect(parseDecimal(text)).toBeUndefined()
  })

  test('digits beyond 2^53 stay exact', () => {
    expect(parseDecimal('9007199254740991')).toBe(9007199254740991)
    expect(parseDecimal('-9007199254740993')).toBe(-9007199254740993n)
    expect(parseDecimal('+9007199254740993')).toBe(9007199254740993n)
  })

  test('the quick loop rounds as Number does', () => {
    const text = fc.string({ unit: fc.constantFrom(...'0123456789012345678.-'), maxLength: 15, size: 'max' })
    fc.assert(
      fc.property(
        text,
        (text) => void expect(parseDecimal(text)).toBe(isDecimal(text) ? Number(text) : undefined),
      ),
      runsTimes(30),
    )
  })
})

describe('order', () => {
  const compare = (a, b, direction) => compareKeys(sortKeyOf(a), sortKeyOf(b), direction)
  const sorted = (values, direction) =>
    values
      .map((value) => [value])
      .sort(([a], [b]) => compare(a, b, direction))
      .map(([value]) => value)

  test('goes through the kinds, with what is missing last both ways', () => {
    const present = [
      -Infinity,
      '-2',
      9,
      '10',
      2 ** 53,
      2n ** 53n + 1n,
      '9007199254740994',
      'Z',
      'a',
      false,
      true,
      [1],
    ]
    const missing = [null, undefined, NaN]
    expect(sorted([...missing, ...present.toReversed()], ASCENDING)).toEqual([...present, ...missing])
    expect(sorted([...missing, ...present], DESCENDING)).toEqual([...present.toReversed(), ...missing])
  })

  test('has the empty string as the first text, and never before a larger value', () => {
    expect(sorted([null, 'a', '', '5'], ASCENDING)).toEqual(['5', '', 'a', null])
    expect(sorted([null, '', '5', 'a'], DESCENDING)).toEqual(['a', '5', '', null])
  })

  test('puts a missing item of an array last both ways', () => {
    expect(compare(['a', null], ['a', 1], ASCENDING)).toBeGreaterThan(0)
    expect(compare(['a', null], ['a', 1], DESCENDING)).toBeGreaterThan(0)
  })

  test('takes dates by their time, and objects by their sorted fields', () => {
    expect(compare(new Date(-1), new Date(5), ASCENDING)).toBeLessThan(0)
    expect(compare({ b: 1, a: 2 }, { a: 10, b: 0 }, ASCENDING)).toBeLessThan(0)
  })

  test('is total', () => {
    const direction = fc.constantFrom(ASCENDING, DESCENDING)
    fc.assert(
      fc.property(sortValue, sortValue, sortValue, direction, (a, b, c, direction) => {
        expect(compare(a, b, direction) < 0).toBe(compare(b, a, direction) > 0)
        if (compare(a, b, direction) <= 0 && compare(b, c, direction) <= 0)
          expect(compare(a, c, direction)).toBeLessThanOrEqual(0)
      }),
      runsTimes(20),
    )
  })
})

describe('keys by value', () => {
  const areEqual = (a, b) => {
    const map = new ValueMap()
    map.add(a, true)
    return map.get(b) ?? false
  }

  // prettier-ignore
  test.each([
    [{ a: 1, b: [2] }, { b: [2], a: 1 }],
    [{ a: 1, b: undefined }, { a: 1 }],
    [undefined, null], [[undefined], [null]], [0, -0], [[0], [-0]], [NaN, NaN],
    [7n, 7], [[10n ** 21n], [1e21]], [10n ** 21n, 1e21], [10n ** 400n, 10n ** 400n],
    [new Date(5), new Date(5)], [new Set([1, 2]), new Set([2, 1])],
  ])('%o equals %o', (a, b) => expect(areEqual(a, b)).toBe(true))

  // prettier-ignore
  test.each([
    [7, '7'], [[7], ['7']], ['', null], ['null', null], ['[1]', [1]], [['a,b'], ['a', 'b']], [[], {}],
    [2n ** 53n + 1n, 2 ** 53], [[NaN], [null]], [new Date(5), new Date(6)], [new Set([1]), new Set([2])],
  ])('%o differs from %o', (a, b) => expect(areEqual(a, b)).toBe(false))

  test('a number can be made to equal its own digits only', () => {
    expect(identityOf([7, 2n ** 64n], true)).toBe(identityOf(['7', '18446744073709551616'], true))
    expect(identityOf(7, true)).not.toBe(identityOf('07', true))
  })
})

describe('packing and copying', () => {
  test('keep key order and spellings', () => {
    fc.assert(
      fc.property(awkwardObjectJson, (text) => {
        expect(stringifyJson(unpack(pack(parseJson(text))), {})).toBe(text)
        expect(stringifyJson(copyOf(parseJson(text)), {})).toBe(text)
      }),
      runsTimes(5),
    )
  })

  test('packing keeps what JSON would lose', () => {
    const anything = fc.anything({
      withBigInt: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withNullPrototype: true,
    })
    fc.assert(
      fc.property(anything, (value) => void expect(unpack(pack(value))).toEqual(value)),
      runsTimes(5),
    )
  })

  test.each([[['\0', 'bigint', '1']], ['!'], [/a\//gi], [Buffer.from([0, 255])], [{ a: undefined }], [[-0]]])(
    'packing keeps %o',
    (value) => expect(unpack(pack(value))).toStrictEqual(value),
  )

  test('packing keeps the groups of a match', () => {
    const match = unpack(pack(/(?<word>b)(x)?/.exec('ab')))
    expect([[...match], match.index, match.groups.word]).toEqual([['b', 'b', undefined], 1, 'b'])
  })

  test('ordinary data packs as its JSON', () => {
    expect(pack({ a: [1, 'x', null] })).toBe('{"a":[1,"x",null]}')
  })

  test('what has no text goes on the shelf', () => {
    const loop = { url: new URL('file:///a') }
    loop.self = loop
    const value = { call() {}, url: loop.url, custom: { toJSON: () => 1 } }
    const shelf = []
    const texts = [pack(value, shelf), pack(loop, shelf)]
    for (const [key, field] of Object.entries(unpack(texts[0], shelf))) expect(field).toBe(value[key])
    expect(unpack(texts[1], shelf)).toBe(loop)
  })

  test.each([
    ['a function', () => {}],
    ['a symbol', Symbol('s')],
    ['a URL', new URL('file:///a')],
    ['an error', new Error('no')],
    ['a typed array', Uint8Array.of(1)],
    ['an object with toJSON', { toJSON: () => 1 }],
    ['an object with a symbol for a key', { [Symbol.iterator]: 1 }],
    ['a date with a property', Object.assign(new Date(0), { zone: 'UTC' })],
    ['an array of a subclass', new (class extends Array {})()],
  ])('%s is kept as it is on a shelf, and refused without one', (_, value) => {
    const shelf = []
    expect(unpack(pack([{ value }], shelf), shelf)[0].value).toBe(value)
    expect(() => pack([{ value }])).toThrow(CannotPack)
  })

  test('packing keeps the holes and named properties of an array', () => {
    for (const array of [
      Array(3),
      Object.assign(Array(2), { 1: 'b', name: 'x' }),
      Object.assign([1], { n: 2 }),
    ])
      expect(unpack(pack(array))).toStrictEqual(array)
  })

  test('a copy shares no part', () => {
    const value = { list: [{ n: 1 }] }
    copyOf(value).list[0].n++
    expect(value).toEqual({ list: [{ n: 1 }] })
  })
})
