import path from 'node:path'
import { describe, expect, test } from 'vitest'
import { UsageError } from '../../src/engine/system/errors.ts'
import { folderWith } from '../support/command.js'
import { linesOf, run } from './harness.js'

const later = (value) => `new Promise((done) => setTimeout(done, Math.random() * 3, ${value}))`

describe('appliers', () => {
  test.each([
    ['flatMap', ['[1,[2]]', '0'], ['1', '[2]', '0']],
    ['filter', ['1', '0', 'null', '[]'], ['1', '[]']],
  ])('%s with no function takes the record itself', async (applier, input, output) => {
    expect(await linesOf([], input, { with: applier })).toEqual(output)
  })

  test('flatMap does not flatten what is echoed', async () => {
    expect(await linesOf([['flatMap', 'echo([.], .)']], ['1'])).toEqual(['[1]', '1'])
  })

  test('flatMap waits for each function of a run', async () => {
    const stages = [`x => ${later('x * 2')}`, `x => ${later('[x, x + 1]')}`]
    const lines = await linesOf(stages, ['1', '2', '3'], { with: 'flatMap', options: { concurrency: 3 } })
    expect(lines).toEqual(['2', '3', '4', '5', '6', '7'])
  })

  test('a key function cannot echo', async () => {
    expect((await run([['uniqBy', 'echo(1)']], ['1'])).faults).toEqual([
      expect.stringMatching(/^1: echo.*map/),
    ])
  })
})

describe('pick and omit', () => {
  test.each([
    ['pick', 'a.b.c', '{"a":{"b.c":1,"b":{"c":2}}}', '{"a":{"b.c":1}}'],
    ['pick', 'a.b.c', '{"a.b":{"x":1},"a":{"b":{"c":2}}}', '{"a":{"b":{"c":2}}}'],
    ['pick', 'a.b,z,a', '{"z":0,"a":{"b":1,"c":2}}', '{"a":{"b":1,"c":2},"z":0}'],
    ['pick', 'a.b', '{"a":"text"}', '{}'],
    ['pick', '.a, b', '{"b":1,"a":2}', '{"a":2,"b":1}'],
    ['pick', '.env', '{"env":1,".env":2}', '{".env":2}'],
    [
      'pick',
      'x\\,y,a\\=b,first name',
      '{"first name":3,"a=b":2,"x,y":1}',
      '{"x,y":1,"a=b":2,"first name":3}',
    ],
    ['pick', 'geo.lat=y,n=t.1,t.length', '{"y":1.50,"t":[0,2.0]}', '{"geo":{"lat":1.50},"n":2.0}'],
    ['pick', 'name=1', '["7","init"]', '{"name":"init"}'],
    ['pick', 'toString,__proto__', '{"__proto__":{"a":1}}', '{"__proto__":{"a":1}}'],
    ['pick', '__proto__.a,constructor.name', '{}', '{}'],
    ['omit', 'a', '{"z":1.0,"a":0,"7":1e3,"__proto__":1}', '{"z":1.0,"7":1e3,"__proto__":1}'],
    ['omit', 'a.b,a.7', '{"a":{"z":1.0,"b":0,"7":0,"3":2.50},"1":0}', '{"a":{"z":1.0,"3":2.50},"1":0}'],
    ['omit', 'a.b', '{"a":{"b":1},"a.b":2}', '{"a":{"b":1}}'],
    ['omit', 't.0,t.1,t.3.x', '{"t":[1.0,2.0,3.0,{"x":1}]}', '{"t":[3.0,{}]}'],
    ['omit', 'a', '"text"', '"text"'],
  ])('%s %s on %s', async (verb, list, input, output) => {
    expect(await linesOf([[verb, list]], [input])).toEqual([output])
  })

  test.each(['pick', 'omit'])('%s on an array of objects suggests a path', async (verb) => {
    expect(await run([[verb, 'a']], ['[{"a":1}]'])).toEqual({
      lines: [],
      faults: [expect.stringContaining("'.[]'")],
    })
  })
})

test.each([
  [['pick', 'a,,b'], /name is empty/],
  [['pick', 'a=b=c'], /two "="/],
  [['pick', 'a=b,a.c'], /two fields would be written at "a"/],
  [['pick', 'items[].id'], /\.tags\[\]/],
  [['omit', 'a=b'], /cannot rename/],
  [['tail', '-1'], /whole number.*"-1"/],
  [['head', '1.5'], /whole number/],
  [['batch', '0'], /1 or more/],
  [['aggregate', 'sum()'], /one value/],
  [['aggregate', 'max(.a, .b)'], /Math\.max/],
  [['aggregate', 'percentile(.a)'], /0 to 100/],
  [['aggregate', 'percentile(.a, 101)'], /0 to 100/],
  [['aggregate', 'percentile(.a, .b)'], /0 to 100/],
  [['aggregate', 'percentile(.a, .b ?? 5)'], /0 to 100/],
  [['join', 'absent.csv', '.id'], /absent\.csv/],
])('%j is wrong usage', async (stage, message) => {
  await expect(run([stage], [])).rejects.toThrow(UsageError)
  await expect(run([stage], [])).rejects.toThrow(message)
})

describe('places', () => {
  const input = ['{"v":[3,1]}', '', '{"v":[2]}']

  test.each([
    [[['tail', '2']], ['[1,1,0,1]', '[2,3,1,0]']],
    [[['sortBy', '.']], ['[1,1,0,1]', '[2,3,1,0]', '[3,1,0,0]']],
    // prettier-ignore
    [[['sortByDesc', '.'], ['head', '2']], ['[3,1,0,0]', '[2,3,1,0]']],
  ])('travel through %j', async (stages, output) => {
    expect(await linesOf(['.', '.v[]', ...stages, '[., $line, $index, $key]'], input)).toEqual(output)
  })

  test('a value made from many records has no line', async () => {
    const { faults } = await run([['batch', '2'], 'x => x.a.b'], ['1', '2', '3'])
    expect(faults.map((fault) => fault[0])).toEqual(['0', '0'])
  })
})

test.each([
  [[['tail', '1']], '#'],
  [[['collect']], '[#]'],
  [[['batch', '5']], '[#]'],
  [[['uniqBy', '.']], '#'],
  [[['sortBy', '.z']], '#'],
  [[['countBy', '.']], '{"key":#,"count":1}'],
  [[['aggregate', '{k: ., l: list(.), f: first(.), m: max(.)}']], '{"k":#,"l":[#],"f":#,"m":#}'],
])('key order and spellings survive %j', async (stages, output) => {
  const record = '{"z":1.50,"7":[1e3,-0,12345678901234567890],"__proto__":{"2":0,"1":0}}'
  expect(await linesOf(stages, [record])).toEqual([output.replaceAll('#', record)])
})

test('tail 0 gives nothing', async () => {
  expect(await linesOf([['tail', '0']], ['1'])).toEqual([])
})

test('an absent key and null are one group', async () => {
  const input = ['{}', '{"k":null}', '{"k":""}']
  expect(await linesOf([['countBy', '.k']], input)).toEqual([
    '{"key":null,"count":2}',
    '{"key":"","count":1}',
  ])
  expect(await linesOf([['aggregate', '{k: .k, n: count()}']], input)).toEqual([
    '{"k":null,"n":2}',
    '{"k":"","n":1}',
  ])
})

describe('aggregate', () => {
  test.each([
    ['sum(.)', ['9007199254740993', '"9007199254740993"', '1'], '18014398509481987'],
    ['sum(. > 1)', ['1', '2', '3'], '2'],
    ['max(.)', ['9007199254740992', '9007199254740993', '9007199254740992.0'], '9007199254740993'],
    ['min(.)', ['"2026-02-01"', '"2026-01-31"'], '"2026-01-31"'],
    ['max(new Date(.))', ['5', '1000', '7'], '"1970-01-01T00:00:01.000Z"'],
    ['median(.)', ['9007199254740993', '9007199254740997'], '9007199254740995'],
    ['percentile(., 0)', ['3', '1', '2'], '1'],
    ['percentile(., 100)', ['3', '1', '2'], '3'],
    ['percentile(., 12.5)', ['0', '8'], '1'],
    ['distinct(.)', ['[1]', '[1]', '1', '"1"', 'false'], '[[1],1,"1",false]'],
    ['{n: count(), s: sum(.)}', [], '{"n":0,"s":0}'],
    [`{k: await ${later('1')}, n: sum(await ${later('.')})}`, ['1', '2'], '{"k":1,"n":3}'],
    ['Promise.resolve(count())', ['1'], '1'],
  ])('%s of %j', async (text, input, output) => {
    expect(await linesOf([['aggregate', text]], input)).toEqual([output])
  })

  test('with a key and no records gives nothing', async () => {
    expect(await linesOf([['aggregate', '{k: .k, n: count()}']], [])).toEqual([])
  })

  test.each(['.v', '$line && .v'])(
    'a bad record opens no group and changes no aggregator of %s',
    async (value) => {
      const input = ['{"k":1,"v":2}', '{"k":1,"v":"12 kg"}', '{"k":2,"v":[3]}', '{"k":3,"v":NaN}']
      expect(await run([['aggregate', `{k: .k, n: count(), l: list(.k), s: sum(${value})}`]], input)).toEqual(
        {
          lines: ['{"k":1,"n":1,"l":[1],"s":2}'],
          faults: [/^2: sum .*"12 kg"/, /^3: .*an array/, /^4: .*NaN/].map((pattern) =>
            expect.stringMatching(pattern),
          ),
        },
      )
    },
  )

  test('a group whose result throws costs only itself', async () => {
    const { lines, faults } = await run(
      [['aggregate', '{k: .k, v: first(.v).length}']],
      ['{"k":1}', '{"k":2,"v":"ab"}'],
    )
    expect([lines, faults.length]).toEqual([['{"k":2,"v":2}'], 1])
  })
})

describe('reduce', () => {
  test('waits for each total, whatever the concurrency', async () => {
    const stage = ['reduce', `(all = '', x) => ${later("all + x + '@' + $line + ' '")}`]
    const lines = await linesOf([stage], ['7', '8', '9'], { options: { concurrency: 3 } })
    expect(lines).toEqual(['"7@1 8@2 9@3 "'])
  })

  test.each(['', 'async'])('keeps the total past a %s call that throws', async (async) => {
    const stage = ['reduce', `${async} (n = 0, x) => n + x.a.b`]
    const { lines, faults } = await run([stage], ['{"a":{"b":1}}', '{}', '{"a":{"b":2}}'], {
      options: { concurrency: 2 },
    })
    expect([lines, faults]).toEqual([['3'], [expect.stringMatching(/^2: /)]])
  })

  test('of no records gives nothing', async () => {
    expect(await linesOf([['reduce', '(n = 0) => n + 1']], [])).toEqual([])
  })
})

describe('join', () => {
  const fileOf = (...lines) => path.join(folderWith({ 'other.jsonl': lines.join('\n') }), 'other.jsonl')

  test("keeps this record's fields first, and both sides' order and spellings", async () => {
    const file = fileOf('{"name":"other","id":1,"9":2.50,"3":0}')
    expect(await linesOf([['join', file, '.id']], ['{"id":1.0,"name":null,"5":0}'])).toEqual([
      '{"id":1.0,"name":null,"5":0,"9":2.50,"3":0}',
    ])
  })

  test('matches several keys, and never with one missing', async () => {
    const file = fileOf(
      '{"a":"7","b":"x","n":1}',
      '{"a":"07","b":"x","n":2}',
      '{"a":"7","n":3}',
      '{"a":7,"b":"","n":4}',
    )
    const input = ['{"a":7,"b":"x"}', '{"a":7}', '{"a":7,"b":""}']
    expect(await linesOf([['join', file, '[.a, .b]'], '.n'], input)).toEqual(['1', '4'])
  })

  test('an edit of one result does not show in another', async () => {
    const file = fileOf('{"id":1,"theirs":{"n":0}}', '{"id":1,"theirs":{"n":0}}')
    const edit = 'x => [++x.ours.n, ++x.theirs.n]'
    const input = ['{"id":1,"ours":{"n":0}}', '{"id":1,"ours":{"n":0}}']
    expect(await linesOf([['join', file, '.id'], edit], input)).toEqual(Array(4).fill('[1,1]'))
  })

  test('takes the items of a file that is one array', async () => {
    const file = fileOf('[{"id":1,"n":2},', '{"id":2,"n":3}]')
    expect(await linesOf([['join', file, '.id'], '.n'], ['{"id":2}'])).toEqual(['3'])
  })

  test('waits for the keys of both sides', async () => {
    expect(
      await linesOf([['join', fileOf('{"id":1,"n":2}'), `x => ${later('x.id')}`]], ['{"id":1}']),
    ).toEqual(['{"id":1,"n":2}'])
  })

  test('names the record of the file whose key throws', async () => {
    const stage = ['join', fileOf('{"a":{"id":1}}', '{}'), 'x => x.a.id']
    await expect(run([stage], [])).rejects.toThrow(/other\.jsonl, record 2: /)
  })
})
