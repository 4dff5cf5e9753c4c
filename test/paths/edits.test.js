import { expect, test } from 'vitest'
import { parsePath } from '../../src/engine/paths/parse.ts'
import { setLayout } from '../../src/engine/values/layout.ts'
import { compile } from '../language/support.js'
import { runOn } from '../support/engine.js'

async function edited(input, ...stages) {
  const { stdout, said } = await runOn(input, { stages })
  return [stdout.trim(), ...said.map((each) => each.message ?? each)].join('\n')
}

test.each([
  ['.a[] *= 2', '{"a":[1,2.50],"b":1.0}', '{"a":[2,5],"b":1.0}'],
  ['.a[].n++', '{"a":[{"n":1,"m":1.0}]}', '{"a":[{"n":2,"m":1.0}]}'],
  ['.a[].n += .a[0].n', '{"a":[{"n":1},{"n":2}]}', '{"a":[{"n":2},{"n":3}]}'],
  ['.a[].n ??= 0', '{"a":[{"n":1.0},null]}', '{"a":[{"n":1.0},{"n":0}]}'],
  ['.a[].o = {}; .a[0].o.k = 1', '{"a":[{},{}]}', '{"a":[{"o":{"k":1}},{"o":{}}]}'],
  ['.b = .a; .b[] = 0', '{"a":[1]}', '{"a":[1],"b":[0]}'],
  ['.[.key][][-1] = 0', '{"key":"k","k":[[1,2],[]]}', '{"key":"k","k":[[1,0],[]]}'],
  ['.[]["__proto__"] = 1', '[{}]', '[{"__proto__":1}]'],
  ['.a[].b = await Promise.resolve(1)', '{"a":[{}]}', '{"a":[{"b":1}]}'],
  ['..n = 0', '{"n":{"n":1},"a":[{"n":2},{}]}', '{"n":0,"a":[{"n":0},{}]}'],
  ['..box.w = 1', '{"box":{},"a":{"box":"none"}}', '{"box":{"w":1},"a":{"box":"none"}}'],
  ['x => { x.a[].b = 1; return x }', '{"a":[{}]}', '{"a":[{"b":1}]}'],
  ['delete ..[0]', '[[1,2.0],[3,4.0]]', '[[4.0]]'],
  ['delete .a[]', '{"a":[1,2]}', '{"a":[]}'],
  ['.a.forEach(r => r.t.forEach(t => t.n++))', '{"a":[{"t":[{"n":1}]}]}', '{"a":[{"t":[{"n":2}]}]}'],
  ['Object.values(.).forEach(r => delete r.n)', '{"a":{"n":1}}', '{"a":{}}'],
  ['if (.a) .a.push(2)', '{"a":[1.0]} {}', '{"a":[1.0,2]}\n{}'],
  ['.s.split(",").push("c")', '{"s":"a,b"}', '3'],
  [['omit', 'a[0],a.1,..x-y,b'], '{"a":[1,2,3.0],"b":1,"c":{"x-y":1}}', '{"a":[3.0],"c":{}}'],
  [['omit', '$.a[?@.n > 1,0]'], '{"a":[{"n":2},{"n":1},{"n":3}]}', '{"a":[{"n":1}]}'],
  [['omit', '$.id'], '{"$":{"id":1},"id":2}', '{"$":{},"id":2}'],
  [['update', '..a', '[.]'], '{"a":{"a":1}}', '{"a":[{"a":[1]}]}'],
  [['update', '$.a[0,0]', '. + 1'], '{"a":[1]}', '{"a":[2]}'],
  [
    ['update', 'jobs[].runs-on', '$path.join()'],
    '{"jobs":[{"runs-on":1}]}',
    '{"jobs":[{"runs-on":"jobs,0,runs-on"}]}',
  ],
  [['update', '.[]', 'await Promise.resolve($key)'], '{"a":1,"2":1}', '{"a":"a","2":"2"}'],
  [['update', '.[]', '.'], '[1.0]', '[1.0]'],
  [
    'overlay(.a, .b)',
    '{"a":{"n":1.0,"o":{"p":1},"l":[1]},"b":{"o":{"2":null},"l":[]}}',
    '{"n":1.0,"o":{"p":1,"2":null},"l":[]}',
  ],
])('%s', async (stage, input, output) => {
  expect(await edited(input, stage)).toBe(output)
})

test('a value that all records share is not changed', async () => {
  const options = { argjson: [['shared', '[{"n":1}]']] }
  for (const edit of ['.a[].n += 1', ['update', '.a[]', '.n += 1']]) {
    const { stdout } = await runOn('{} {}', { stages: ['.a = shared', edit], options })
    expect(stdout).toBe('{"a":[{"n":2}]}\n'.repeat(2))
  }
})

test.each([['.rwos[].n = 1'], ['delete ..rwos'], [['omit', 'rwos[].n']], [['update', '..rwos', '1']]])(
  '%s warns once that it matched nothing',
  async (stage) => {
    const lines = (await edited('{"rows":[]} {"rows":[]}', stage)).split('\n')
    expect(lines.slice(2)).toEqual([expect.stringMatching(/matched in no record.*"rows" for "rwos"/)])
  },
)

test('a push that finds its list in no record is warned of', async () => {
  expect(await edited('{"a":1}', '.tags.push(1)')).toContain('.tags ??= []; .tags.push(1)')
})

function element(children) {
  setLayout(children, { loneItems: true })
  return children
}

test.each([
  ['.feed.entry[].id', ['1'], ['1', '2']],
  ['.feed.entry[].link[]', ['a'], ['a', 'b', 'c']],
  ['.feed.entry.link[]', ['a'], ['a', 'b', 'c']],
  ['$.feed.entry[-1].id', ['1'], ['2']],
  ['$.feed.entry[1:].id', [], ['2']],
  ['$.feed.entry[?@.id == "1"].id', ['1'], ['1']],
  ['$.feed.entry.*', ['1', 'a'], ['1', 'a', '2', ['b', 'c']]],
  ['..link[0]', ['a'], ['a', 'b']],
])('in XML, %s takes one element as it takes many', (text, ofOne, ofMany) => {
  const entries = [element({ id: '1', link: 'a' }), element({ id: '2', link: ['b', 'c'] })]
  const matches = [entries[0], entries].map((entry) => {
    const found = []
    parsePath(text).match(element({ feed: element({ entry }) }), (match) => void found.push(match))
    return found
  })
  expect(matches).toEqual([ofOne, ofMany])
})

test.each([
  ['.dep[0].v', 'old'],
  ['.dep[0].v[0]', 'old'],
  ['.dep[1]', undefined],
  ['.dep[0].v += "er"', { dep: [{ v: 'older' }] }],
  ['.dep[].v[0] = "new"', { dep: { v: 'new' } }],
  ['delete .dep[]', {}],
])('in XML, %s takes a lone element for an array of one', async (text, result) => {
  expect((await compile(text)).call(element({ dep: element({ v: 'old' }) }))).toEqual(result)
})
