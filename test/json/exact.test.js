import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { parseJson } from '../../src/engine/formats/json/parse.ts'
import { stringifyJson } from '../../src/engine/formats/json/stringify.ts'
import { compactContainer, numberText, spread, whiteSpace } from './support.js'

describe('parseJson, then stringifyJson', () => {
  test('give back the text, whatever its white space', () => {
    fc.assert(
      fc.property(compactContainer, whiteSpace, (json, gaps) => {
        expect(stringifyJson(parseJson(spread(json, gaps)))).toBe(json)
      }),
    )
  })

  test('keep every spelling of a number that stands alone in its record', () => {
    fc.assert(
      fc.property(fc.array(numberText, { minLength: 20, maxLength: 20 }), (numbers) => {
        for (const number of numbers)
          expect(stringifyJson(parseJson(`{"n": ${number} }`))).toBe(`{"n":${number}}`)
      }),
    )
  })

  test.each([
    ['{"b":1,"\\u0031":2}', '{"b":1,"1":2}'],
    ['{"a":1.0,"b":2,"a":1}', '{"a":1,"b":2}'],
    ['{"b":0,"2":1,"1":2,"2":3.0}', '{"b":0,"2":3.0,"1":2}'],
    ['{"__proto__":{"x":1.0}}', '{"__proto__":{"x":1.0}}'],
    ['["a\\\\",1.0,"\\"\\/"]', '["a\\\\",1.0,"\\"/"]'],
  ])('%s gives %s', (text, expected) => {
    expect(stringifyJson(parseJson(text))).toBe(expected)
  })

  test('go deeper than the call stack', () => {
    for (const innermost of ['1', '1.0']) {
      const text = '[{"a":'.repeat(30_000) + innermost + '}]'.repeat(30_000)
      expect(stringifyJson(parseJson(text))).toBe(text)
    }
  })
})

describe('parseJson', () => {
  test('gives a BigInt only for digits that a double cannot hold', () => {
    expect(parseJson('[9007199254740991,-9007199254740993,9007199254740993.0,1e20]')).toEqual([
      9007199254740991,
      -9007199254740993n,
      2 ** 53,
      1e20,
    ])
    expect(parseJson(' 12345678901234567891 ')).toBe(12345678901234567891n)
    expect(parseJson('9007199254740993', { lossy: true })).toBe(2 ** 53)
  })

  test.each(['', '[1.0,]', '1 2', 'NaN', '{"a":1} // note'])('refuses %j', (text) => {
    expect(() => parseJson(text)).toThrow(SyntaxError)
  })
})

describe('stringifyJson', () => {
  const anything = fc.anything({
    withDate: true,
    withBoxedValues: true,
    withSparseArray: true,
    withNullPrototype: true,
  })
  const indent = fc.constantFrom(undefined, 0, 2, 14, -1, '\t', 'abcdefghijklm')

  test('writes what JSON.stringify does, with colours around it', () => {
    fc.assert(
      fc.property(anything, indent, (value, indent) => {
        const text = stringifyJson(value, { indent, color: true })
        expect(text?.replace(/\x1b\[[\d;]+m/g, '')).toBe(JSON.stringify(value, undefined, indent))
      }),
    )
  })

  test('writes a BigInt as its digits, also one from toJSON', () => {
    expect(stringifyJson({ a: 2n ** 64n, b: { toJSON: (key) => [key, 5n] } })).toBe(
      '{"a":18446744073709551616,"b":["b",5]}',
    )
  })

  test('keeps the layout of a value that toJSON gives', () => {
    const inner = parseJson('{"b":1.0,"1":2}')
    expect(stringifyJson([{ toJSON: () => inner }])).toBe('[{"b":1.0,"1":2}]')
  })

  test('drops the spelling of a number that was replaced', () => {
    const value = parseJson('[1.0,2.0,1e999]')
    value[1] = 3
    expect(stringifyJson(value)).toBe('[1.0,3,1e999]')
  })

  test('sorts keys by code unit, integers too', () => {
    expect(stringifyJson({ b: { 10: 0, 9: 0 }, B: 1, 2: 0 }, { sortKeys: true })).toBe(
      '{"2":0,"B":1,"b":{"10":0,"9":0}}',
    )
  })

  test('keeps only own keys, once each', () => {
    expect(stringifyJson({ a: 1, 5: 2 }, { keep: ['a', '__proto__', '5', 'a'] })).toBe('{"a":1,"5":2}')
  })

  test('refuses a circular value in a few words, but not a shared one', () => {
    const shared = { n: 1n }
    let deep = [shared, shared]
    for (let level = 0; level < 50; level++) deep = [deep]
    expect(stringifyJson(deep)).toContain('[{"n":1},{"n":1}]')
    shared.n = deep
    expect(() => stringifyJson(deep)).toThrow(/^a circular value cannot be written as JSON$/)
  })
})
