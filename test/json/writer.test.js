import fc from 'fast-check'
import { expect, test } from 'vitest'
import { arrayWriter, jsonWriter } from '../../src/engine/formats/json/index.ts'
import { parseJson } from '../../src/engine/formats/json/parse.ts'
import { compactContainer, outline } from './support.js'

function write(definition, values, options = {}, setup = {}) {
  let text = ''
  const writer = definition.create({
    options,
    sink: { write: (piece) => (text += piece) },
    color: false,
    terminal: false,
    ...setup,
  })
  for (const value of values) writer.write(value)
  const settled = writer.settled()
  writer.end?.()
  return { text, settled }
}

test('what is written reads back the same, at any indent', () => {
  fc.assert(
    fc.property(fc.array(compactContainer), fc.constantFrom('0', '2', '\t'), (records, spaces) => {
      const values = records.map((json) => parseJson(json))
      expect(outline(write(jsonWriter, values, { spaces }).text)).toEqual(records)
      expect(outline(write(arrayWriter, values, { spaces }).text, { path: '.[]' })).toEqual(records)
    }),
  )
})

test.each([
  [{ S: true }, '[1]\n'],
  [{ S: true, spaces: '1' }, '[\n 1\n]\n'],
  [{ S: 3, spaces: '\t' }, '[\n   1\n]\n'],
  [{ S: '\t' }, '[\n\t1\n]\n'],
  [{ pretty: true }, '[\n  1\n]\n'],
  [{ pretty: true, spaces: '0' }, '[1]\n'],
])('the indent under %j', (options, expected) => {
  expect(write(jsonWriter, [[1]], options).text).toBe(expected)
})

test('an indented array is laid out as one document', () => {
  const values = [{ a: [1, 'x\ny'] }, 2, []]
  expect(write(arrayWriter, values, { pretty: true }).text).toBe(JSON.stringify(values, undefined, 2) + '\n')
})

test('a function is written as nothing', () => {
  expect(write(jsonWriter, [() => 1, 2]).text).toBe('2\n')
  expect(write(arrayWriter, [() => 1]).text).toBe('[]\n')
})

test('control characters are escaped on a terminal, and only there', () => {
  const text = 'a\x1b\x7f\x9b\u202e\tb'
  expect(write(jsonWriter, [{ [text]: 1 }], {}, { terminal: true }).text).toBe(
    '{"a\\u001b\\u007f\\u009b\\u202e\\tb":1}\n',
  )
  expect(write(jsonWriter, [text], { raw: true }, { terminal: true }).text).toBe(
    'a\\u001b\\u007f\\u009b\\u202e\tb\n',
  )
  expect(write(jsonWriter, [text], { raw: true }).text).toBe(text + '\n')
})

test('a raw date has no quotes', () => {
  expect(write(jsonWriter, [new Date(0), new Date(NaN)], { raw: true }).text).toBe(
    '1970-01-01T00:00:00.000Z\nnull\n',
  )
})

test('only compact, plain output has a style that the tuned path may copy', () => {
  expect(write(jsonWriter, [], { raw: true }).settled).toEqual({ style: { kind: 'json', raw: true } })
  for (const options of [{ pretty: true }, { sortKeys: true }, { keep: [] }])
    expect(write(jsonWriter, [], options).settled).toEqual({})
  for (const setup of [{ color: true }, { terminal: true }])
    expect(write(jsonWriter, [], {}, setup).settled).toEqual({})
})

test('a second array writer carries on from the first', () => {
  expect(write(arrayWriter, []).settled).toBeUndefined()
  const { state } = write(arrayWriter, [1]).settled
  expect(write(arrayWriter, [2], {}, { resume: state }).text).toBe(',\n2\n]\n')
})
