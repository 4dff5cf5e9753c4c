import fc from 'fast-check'
import { JSONPathEnvironment } from 'json-p3'
import { describe, expect, test } from 'vitest'
import { parseJson } from '../../src/engine/formats/json/parse.ts'
import { stringifyJson } from '../../src/engine/formats/json/stringify.ts'
import { parsePath } from '../../src/engine/paths/parse.ts'
import { UsageError } from '../../src/engine/system/errors.ts'
import { cutSizes, openReader, outline, read } from '../json/support.js'

function inMemory(path, json) {
  const found = []
  parsePath(path).match(
    parseJson(json),
    (match, steps) => void found.push([stringifyJson(match), [...steps]]),
  )
  return found
}

/** The matches as JSON text, once the stream and memory have agreed on them. */
function matches(path, json, sizes = [1]) {
  const found = inMemory(path, json)
  expect(read(json, { path, sizes }).map(({ json, steps }) => [json, steps])).toEqual(found)
  return found
}

const texts = (path, json) =>
  matches(path, json)
    .map(([text]) => text)
    .join(' ')

const { value: document } = fc.letrec((tie) => ({
  value: fc.oneof(tie('array'), tie('object')),
  child: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(0, 1, 2, 'a', 'ab', null, false),
    tie('array'),
    tie('object'),
  ),
  array: fc.array(tie('child'), { maxLength: 5 }),
  object: fc.dictionary(fc.constantFrom('a', 'b', 'c'), tie('child'), { noNullPrototype: true }),
}))
const documentText = document.map((value) => JSON.stringify(value))

const bound = fc.constantFrom('', '', 0, 1, 2, 4, -1, -2, -9)
const selector = fc.oneof(
  fc.constantFrom("'a'", "'b'", "'c'", '*', '*', '0', '1', '3', '-1'),
  fc.constantFrom("'a'", "'b'", '*'),
  fc.tuple(bound, bound, fc.constantFrom('', '', 2, -1, -2, 0)).map((parts) => parts.join(':')),
  fc.constantFrom(
    '?@.a',
    '?!@.b',
    '?@ > 0',
    '?@.a == @.b',
    '?@[0] <= 1 || @.c',
    '?@..c',
    '?length(@) == 2',
    '?count(@.*) > 1',
    // Only on strings, since json-p3 would turn an array into one.
    "?@ >= '' && match(@, 'a.')",
    '?@ == $.a',
    '?@ != $.a.b && $.a.c',
    '?value(@.*) == null',
  ),
)
const segment = fc
  .tuple(
    fc.constantFrom('', '', '..'),
    fc.oneof(selector, fc.array(selector, { minLength: 1, maxLength: 3 })),
  )
  .map(([dots, selectors]) => `${dots}[${selectors}]`)
const jsonPath = fc.array(segment, { minLength: 1, maxLength: 3 }).map((segments) => '$' + segments.join(''))

describe('JSONPath', () => {
  const judge = new JSONPathEnvironment()

  test('has the matches of json-p3, in memory and in a stream cut anywhere', () => {
    fc.assert(
      fc.property(
        fc.array(jsonPath, { minLength: 5, maxLength: 5 }),
        documentText,
        cutSizes,
        (paths, json, sizes) => {
          for (const path of paths) {
            // json-p3 holds {} and [] to be equal.
            if (/= [@$]/.test(path) && json.includes('{}')) continue
            const expected = judge
              .query(path, JSON.parse(json))
              .nodes.map((node) => [JSON.stringify(node.value), node.location])
            const ordered = (list) =>
              path.includes('..') ? list.map((each) => JSON.stringify(each)).sort() : list
            expect(ordered(matches(path, json, sizes)), path).toEqual(ordered(expected))
          }
        },
      ),
    )
  })

  test.each([
    ['$..*', '{"b":[1,{"9":2,"1":3}],"0":4}', '[1,{"9":2,"1":3}] 1 {"9":2,"1":3} 2 3 4'],
    ['$..a..b', '{"a":{"a":{"b":1}}}', '1 1'],
    ['$[?@ > 0.5]', '[0.25,0.75]', '0.75'],
    ['$[?@.n == 9007199254740993].n', '[{"n":9007199254740992},{"n":9007199254740993}]', '9007199254740993'],
    ['$[?@ > 1e16]', '[1,12345678901234567891]', '12345678901234567891'],
    ['$[?length(@) == 1]', '["😀","ab"]', '"😀"'],
    ["$[?@ > '\uffff']", '["😀","a"]', '"😀"'],
    ["$[?@ == '{a} 0.5']", '["{a} 0.5"]', '"{a} 0.5"'],
    ['$.rows[?@.k == 1]', '{"rows":[{"k":1.0,"7":1e1}]}', '{"k":1.0,"7":1e1}'],
    ['$[*].length', '[[1],"a",{"length":2}]', '2'],
    ['$[?@.*[?@ == $[0]]]', '[1,[[1]],[[2]]]', '[[1]]'],
    ["$[?match(@, 'a.')]", '[["ab"],"ac"]', '"ac"'],
    ['$[?@ == $[0]]', '[{},[],{ }]', '{} {}'],
    ['$..constructor', '[{},[]]', ''],
  ])('%s in %s', (path, json, expected) => {
    expect(texts(path, json)).toBe(expected)
  })

  test.each([
    ['$.a[?@.b >]', 11],
    ['$.a[]', 4],
    ['$..[a &&]b', 9],
    ['$.a{b c}', 7],
    ['$.a{(b}', 7],
    ['$[?@.a{b}]', 7],
    ['$..[!a]b[', 10],
  ])('%s is refused at column %i', (path, column) => {
    expect(() => parsePath(path)).toThrow(UsageError)
    expect(() => parsePath(path)).toThrow(`column ${column}\n`)
  })

  test.each([
    ['$.a[]', '[*]'],
    ['$.a + 1', 'leave out the $'],
    ['$[?@.a = 1]', 'Compare with =='],
    ['$[?size(@) > 1]', 'length, count'],
    ['$.', 'ends too soon'],
  ])('the message for %s says %s', (path, words) => {
    expect(() => parsePath(path)).toThrow(words)
  })
})

describe('dot paths', () => {
  test.each([
    ['.[]', '{"b":1,"2":2,"1":3}', '1 2 3'],
    ['.a.[] .b?', '{"a":[{"b":null},{},7]}', 'null'],
    [`.["a b"]['c\\'"'][]`, '{"a b":{"c\'\\"":[1]}}', '1'],
    ['.[][-1]', '[[1,2],[],{"-1":0}]', '2'],
    ['.größe[]', '{"größe":[1]}', '1'],
    ['.a..[0]', '{"a":[[1],{"b":[2]}]}', '[1] 1 2'],
    ['.[].length', '[[1,2],"abc",{"length":9},5]', '2 3 9'],
    ['..length', '[[1,2],"abc",{"length":9}]', '9'],
    ['.[].__proto__', '[{},{"__proto__":1}]', '1'],
  ])('%s in %s', (path, json, expected) => {
    expect(texts(path, json)).toBe(expected)
  })

  test.each([
    '.a.b',
    '.',
    '.[0]',
    '.["a..b"]',
    '.a || []',
    '.a[].b + 1',
    '.a = []',
    'x => x.a[0]',
    '[....a]',
    '...a',
    '../a',
    '$line',
    '$',
  ])('%s is no path', (text) => expect(parsePath(text)).toBeUndefined())
})

describe('the filters of yajs', () => {
  test.each([
    ['$..[a]a', '{"a":{"a":1}}', '1'],
    ['$.x..[x && !y]n', '{"x":[{"n":1,"y":{"n":2}}]}', '1'],
    ['$..[a || b && c]n', '{"a":{"n":1},"b":{"n":2,"c":{"n":3}}}', '1 3'],
    ["$..['a b']*", '{"a b":[1],"c":[2]}', '1'],
    ['$.item{id}', '[[{"item":[{"id":1},{},5]}]]', '{"id":1}'],
    ['$.item{!gone}', '{"item":5}', ''],
    ['$..item{id}.id', '{"item":{"id":1,"item":{"item":{"id":2}}}}', '1 2'],
    ['$.*{content-type}', '[{"content-type":1},{}]', '{"content-type":1}'],
  ])('%s in %s', (path, json, expected) => {
    expect(texts(path, json)).toBe(expected)
  })

  test('give the same in memory and in a stream', () => {
    const paths = fc.constantFrom(
      '$..[!a]b',
      '$.a..[b||c]a.c',
      '$.a.b{c}',
      '$..a{!b}.c',
      '$.*{a}..[!c]*',
      "$['b','a']{!c}",
    )
    fc.assert(
      fc.property(paths, documentText, cutSizes, (path, json, sizes) => void matches(path, json, sizes)),
    )
  })
})

describe('streaming', () => {
  const rows = `[${Array.from({ length: 20 }, (_, id) => `{"id":${id}}`)}]`
  const json = `{"small":{"rows":[1,2],"limit":1},"rows":${rows},"n":20}`

  test.each([
    ['$.rows[?@.id == 7].id', ['7']],
    ['$.rows[1,3:5].id', ['1', '3', '4']],
    ['$..[?@.id == 7].id', ['7']],
    ["$['n','small'].limit", ['1']],
    ["$['rows','n'][19].id", ['19']],
    ['$.small.rows[-1]', ['2']],
    ['$.small.rows[?@ > $.small.limit]', ['2']],
    ['$.rows[-1].id', ['bad 1']],
  ])('%s holds no more than it must', (path, expected) => {
    expect(outline(json, { path, maxRecord: 30 })).toEqual(expected)
  })

  test('a match has the line where it begins', () => {
    expect(read('{"b":\n1,\n"a":\n[\n2]}', { path: "$['a','b']" }).map(({ line }) => line)).toEqual([4, 2])
  })

  test('the search ends with the sink', () => {
    const { reader, events, sink } = openReader({ path: '..a' })
    sink.record = (value) => (sink.stopped = events.push(value) > 0)
    reader.read(Buffer.from('{"a":{"a":1},"b":{"a":2}}'))
    expect(events).toEqual([{ a: 1 }])
  })
})

describe('in memory', () => {
  test('an edit to one match shows in no other', () => {
    const seen = []
    parsePath('..a').match({ a: { a: { n: 1 } } }, (match) => {
      seen.push(JSON.stringify(match))
      delete match.a
    })
    expect(seen).toEqual(['{"a":{"n":1}}', '{"n":1}'])
  })

  test('a query from $ is answered once for each value searched', () => {
    let looks = 0
    const value = {
      rows: [1, 2, 3],
      limits: {
        get most() {
          return ++looks
        },
      },
    }
    const path = parsePath('$.rows[?@ == value($..most)]')
    const found = []
    path.match(value, (match) => void found.push(match))
    path.match(value, (match) => void found.push(match))
    expect(found).toEqual([1, 2])
  })

  test('any depth is searched, and a circular value is refused', () => {
    let depth
    parsePath('..a').match(
      parseJson('['.repeat(50_000) + '{"a":1}' + ']'.repeat(50_000)),
      (_, steps) => void (depth = steps.length),
    )
    expect(depth).toBe(50_001)
    const circular = { list: [] }
    circular.list.push(circular)
    expect(() => parsePath('..a').match(circular, () => {})).toThrow('circular')
  })
})
