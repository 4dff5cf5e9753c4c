import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { parseJson } from '../../src/engine/formats/json/parse.ts'
import { stringifyJson } from '../../src/engine/formats/json/stringify.ts'
import {
  checkJson,
  createJsonAssembler,
  createJsonParser,
  createJsonPrinter,
  createJsonTokenizer,
  JsonError,
  jsonTokens,
} from '../../src/engine/formats/json/toolkit/index.ts'
import { compactContainer, cutSizes, pieces, read, spread, whiteSpace } from './support.js'

function collect(create, text, options, sizes = [3]) {
  const found = []
  const input = create((each) => found.push(each), options)
  for (const piece of pieces(text, sizes)) input.write(piece)
  input.end()
  return found
}

const values = (text, options) => collect(createJsonParser, text, options).map(({ value }) => value)

describe('the push parser', () => {
  test('finds what the reader finds, whether it parses or assembles', () => {
    const paths = fc.constantFrom('.[]', '..a', '$[-1]', "$['b','a']", '$..[?@.a]')
    const hooks = fc.constantFrom({}, { skip: () => false }, { raw: () => false })
    fc.assert(
      fc.property(compactContainer, paths, hooks, cutSizes, (json, path, hooks, sizes) => {
        const found = collect(createJsonParser, json, { path, ...hooks }, sizes)
        expect(found.map(({ value, path }) => [stringifyJson(value), path])).toEqual(
          read(json, { path }).map(({ json, steps }) => [json, steps]),
        )
      }),
    )
  })

  test('takes each root value, or a single place', () => {
    expect(values('1 [2]{"a":3} 4')).toEqual([1, [2], { a: 3 }, 4])
    expect(values('{"a":{"b":1}}', { path: '.a.b' })).toEqual([1])
    expect(() => values('1', { path: 'rows' })).toThrow('is not a path')
  })

  test('skips subtrees, above a match and inside one', () => {
    const text = '{"old":[{"id":1}],"new":[{"id":2,"blob":[0]},{"id":3},{"id":4}]}'
    const skip = (path) => ['old', 'blob', 1].includes(path.at(-1))
    expect(collect(createJsonParser, text, { path: '.[][]', skip })).toEqual([
      { value: { id: 2 }, path: ['new', 0] },
      { value: { id: 4 }, path: ['new', 2] },
    ])
  })

  test('keeps subtrees as they were written', () => {
    const raw = (path) => path.at(-1) === 'a'
    expect(values('{"a": [ 1.0 ], "b": {"a": "\\u00e9"}}', { raw })).toEqual([
      { a: '[ 1.0 ]', b: { a: '"\\u00e9"' } },
    ])
    expect(values('{"a": { }}', { path: '$.a', raw })).toEqual(['{ }'])
  })

  test('revives as JSON.parse does', () => {
    fc.assert(
      fc.property(compactContainer, (json) => {
        const logging = (log) =>
          function (key, value) {
            log.push([key, Array.isArray(this)])
            return key === 'a' ? undefined : typeof value === 'number' ? [value] : value
          }
        const [ours, theirs] = [[], []]
        expect(values(json, { lossy: true, reviver: logging(ours) })).toEqual([
          JSON.parse(json, logging(theirs)),
        ])
        expect(ours).toEqual(theirs)
      }),
    )
  })

  test('restricts the size and type of a root value before it is complete', () => {
    expect(values('[1,2]     12345', { maxSize: 5 })).toEqual([[1, 2], 12345])
    expect(() => createJsonParser(() => {}, { maxSize: 5 }).write('["abcd')).toThrow('more than 5 bytes')
    expect(values('null {}', { rootType: ['object', 'null'] })).toEqual([null, {}])
    expect(() => createJsonParser(() => {}, { rootType: 'object' }).write(' [')).toThrow(
      'expected object at line 1, column 2, found array',
    )
  })

  test('passes on the matches before a fault, and then stays failed', () => {
    const found = []
    const parser = createJsonParser(({ value }) => found.push(value), { path: '.[]' })
    expect(() => parser.write('[1,2,]')).toThrow(JsonError)
    expect(() => parser.end()).toThrow('trailing comma')
    expect(found).toEqual([1, 2])
    expect(values('[1,2,] // fine', { lenient: true })).toEqual([[1, 2]])
  })

  test('joins a character that strings cut in two', () => {
    const found = []
    const parser = createJsonParser(({ value }) => found.push(value))
    for (const unit of '\ufeff"😀"'.split('')) parser.write(unit)
    expect(found).toEqual(['😀'])
  })
})

describe('tokens', () => {
  test('text, tokens and values turn into one another without loss', () => {
    fc.assert(
      fc.property(compactContainer, whiteSpace, cutSizes, fc.boolean(), (json, gaps, sizes, stringPieces) => {
        const tokens = collect(createJsonTokenizer, spread(json, gaps), { stringPieces }, sizes)
        const assembled = []
        tokens.forEach(createJsonAssembler((value) => assembled.push(stringifyJson(value))))
        expect(assembled).toEqual([json])
        expect(tokens.map(createJsonPrinter()).join('')).toBe(json + '\n')
        expect(tokens.map(createJsonPrinter({ indent: 2 })).join('')).toBe(
          stringifyJson(parseJson(json), { indent: 2 }) + '\n',
        )
        if (!stringPieces) expect([...jsonTokens(parseJson(json))]).toEqual(tokens)
      }),
    )
  })

  test('a string comes in whole characters, as its bytes do', () => {
    const tokens = collect(createJsonTokenizer, '"é\\ud83d\\ude00\\n"', { stringPieces: true }, [1])
    expect(tokens.map(({ type, text }) => `${type} ${text}`)).toEqual([
      'stringPiece é',
      'stringPiece 😀',
      'stringPiece \n',
      'string ',
    ])
  })

  test.each([
    ['endArray'],
    ['key'],
    ['startObject', 'string'],
    ['startArray', 'endObject'],
    ['startObject', 'key', 'endObject'],
    ['stringPiece', 'number'],
  ])('tokens out of order are refused: %s %s %s', (...types) => {
    const tokens = types.map((type) => ({ type, text: '1' }))
    expect(() => tokens.map(createJsonPrinter())).toThrow('cannot come')
    expect(() => tokens.map(createJsonAssembler(() => {}))).toThrow('cannot come')
  })

  test('a number token that holds other text is refused', () => {
    expect(() => createJsonPrinter()({ type: 'number', text: '1,"admin":true' })).toThrow('is no number')
    expect(() => createJsonAssembler(() => {})({ type: 'literal', text: 'nil' })).toThrow('is no literal')
  })
})

describe('checkJson', () => {
  test('says where the fault is', async () => {
    expect(await checkJson(pieces('{\n "é": [1 2]}', [2]))).toMatchObject({ line: 2, column: 10, offset: 12 })
  })

  test('wants exactly one value, unless told otherwise', async () => {
    expect(await checkJson(Buffer.from(' 1 '))).toBeUndefined()
    expect((await checkJson('')).message).toBe('expected a value, found the end of the input')
    expect((await checkJson('1\n2')).line).toBe(2)
    expect(await checkJson('1\n2', { many: true })).toBeUndefined()
  })
})
