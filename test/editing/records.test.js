// Files of many records, and what YAML alone has.
import fs from 'node:fs'
import path from 'node:path'
import { Readable } from 'node:stream'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { inRowStyle, rowStyleOf } from '../../src/engine/deliver/large-rows.ts'
import { streamInput } from '../../src/engine/io/inputs.ts'
import { read, textOf } from '../formats/harness.js'
import { pxi } from '../support/command.js'
import { keepLayout } from './support.js'

const quoted = (value) => `"${value.replaceAll('"', '""')}"`
const cellValue = fc.constantFrom('a', '', 'é', 'p,q', 'say "x"', 'two\nlines', ' ')
const cell = fc
  .tuple(cellValue, fc.boolean())
  .map(([value, isQuoted]) => (isQuoted || /[",\n]/.test(value) ? quoted(value) : value))
const rows = fc.array(fc.tuple(cell, cell, fc.constantFrom('\n', '\n', '\r\n', '\n\n')), {
  minLength: 1,
  maxLength: 8,
})
const csvOf = (all) => `id,a,b\n${all.map(([a, b, end], id) => `${id},${a},${b}${end}`).join('')}`

describe('delimited text', () => {
  test('keeps every byte outside a cell that is set, however it is read', () =>
    fc.assert(
      fc.asyncProperty(
        rows,
        fc.nat(),
        cellValue,
        fc.integer({ min: 1, max: 40 }),
        async (all, place, value, readSize) => {
          const id = place % all.length
          const set = (row) => (row.id === String(id) ? { ...row, a: value } : row)
          const [a, ...rest] = all[id]
          const expected = all.with(id, [
            a.startsWith('"') || /[",\n]/.test(value) ? quoted(value) : value,
            ...rest,
          ])
          expect(await keepLayout('a.csv', csvOf(all), [set], {}, readSize)).toEqual({
            text: csvOf(expected),
            said: [],
          })
        },
      ),
    ))

  const inPieces = (text, size) =>
    text.match(new RegExp(`[^]{1,${size}}`, 'g')).map((each) => Buffer.from(each))

  /** The text as the tuned path would give it back, if it may. */
  async function rewritten(text, size) {
    const input = streamInput('a.csv', Readable.from(inPieces(text, size)))
    const style = await rowStyleOf(input, {}, ',')
    if (!style) return undefined
    const written = []
    const sink = inRowStyle(style, { write: (bytes) => void written.push(Buffer.from(bytes)) })
    const plain = await textOf('csv', read('csv', text).values)
    for (const piece of inPieces(text.endsWith('\n') ? plain : plain.slice(0, -1), size))
      await sink.write(piece)
    await sink.end?.()
    return Buffer.concat(written).toString()
  }

  test('goes to the tuned path only where writing it anew changes nothing', () =>
    fc.assert(
      fc.asyncProperty(rows, fc.integer({ min: 1, max: 40 }), async (all, size) => {
        const text = csvOf(all.slice(0, 2))
        expect([text, undefined]).toContain(await rewritten(text, size))
      }),
    ))

  test('goes to the tuned path if its rows are alike', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(cellValue, cellValue, cellValue), { minLength: 1 }),
        fc.record({ quotesAll: fc.boolean(), end: fc.constantFrom('\n', '\r\n'), isEnded: fc.boolean() }),
        fc.integer({ min: 1, max: 40 }),
        async (all, { quotesAll, end, isEnded }, size) => {
          const written = (value) => (quotesAll || /[",\n]/.test(value) ? quoted(value) : value)
          const lines = [['a', 'b', 'c'], ...all].map((row) => ['x', ...row].map(written).join(','))
          const text = lines.join(end) + (isEnded ? end : '')
          expect(await rewritten(text, size)).toBe(text)
        },
      ),
    ))

  test('keeps the quotes and line ends of a large file', () => {
    const lines = (n) => `"id","n","note"\r\n${`"1","${n}","${'a, ""b""\n'.repeat(100)}"\r\n`.repeat(10_000)}`
    const { folder, status } = pxi(['.n = 5', 'a.csv', '--in-place'], { files: { 'a.csv': lines(4) } })
    expect([status, fs.readFileSync(path.join(folder, 'a.csv'), 'utf8') === lines(5)]).toEqual([0, true])
  })
})

test('JSON Lines come out the same with and without comparing', () => {
  const record = fc.dictionary(
    fc.constantFrom('a', 'b', 'c'),
    fc.constantFrom(1, 'x, y: z', [1, 2], { k: [] }),
    { minKeys: 2 },
  )
  const print = (value, space) =>
    JSON.stringify(value, undefined, 1)
      .replace(/,\n */g, `,${space}`)
      .replace(/\n */g, '')
      .replaceAll('": ', `":${space}`)
  return fc.assert(
    fc.asyncProperty(record, record, fc.constantFrom('', ' '), async (before, changes, space) => {
      const stages = [(x) => ({ ...x, ...changes })]
      const plain = await keepLayout('a.jsonl', `${print(before, space)}\n`, stages)
      const compared = await keepLayout('a.jsonl', `${print(before, space).slice(0, -1)}/**/}\n`, stages)
      expect(plain.text).toBe(compared.text.replace('/**/', ''))
    }),
  )
})

test.each([
  [
    'a.csv',
    '# c\nk,v\n\n1,"a"\n# two\n2,b\n',
    [['sortByDesc', '.k']],
    { comment: '#' },
    '# c\nk,v\n\n# two\n2,b\n1,"a"\n',
  ],
  ['a.csv', 'x\nk;v\n1;"a"\n', ['.k = "p;q"'], { skipLines: 1 }, 'x\nk;v\n"p;q";"a"\n'],
  ['a.csv', 'k,v\n1\n1,2,3\n', ['.k = 5'], { noFixedLength: true }, 'k,v\n5\n5,2,3\n'],
  ['a.csv', 'k, v\n1 , "a"\n', ['.v = 5'], { trimWhitespaces: true }, 'k, v\n1 , "5"\n'],
  ['a.csv', '"k",v\n"1",a\n', ['{z: .k, v: .v}'], {}, '"z",v\n"1",a\n'],
  ['a.csv', 'k,v\n,1\n,2\n', ['if (.k === "2") .v = 3'], { skipEmptyValues: true }, 'k,v\n,1\n2,3\n'],
  ['a.toml', '', ['x => x'], {}, ''],
  ['a.ini', '', ['.a = 1'], {}, 'a = 1\n'],
  ['a.env', '', ['.a = 1'], {}, 'a=1\n'],
  ['a.yaml', 'a: |\n  x\n  y', ['.a = .a.replace("y", "z")'], {}, 'a: |\n  x\n  z'],
  ['a.ssv', 'A   B\n1   2\n', ['.A = 5'], { S: true }, 'A   B\n5   2\n'],
  ['a.jsonl', '1 2\n3', ['. * 2'], {}, '2 4\n6'],
  [
    'a.jsonl',
    '{"a": 2} // two\n// one\n{"a": 1}\n',
    [['sortBy', '.a']],
    {},
    '// one\n{"a": 1}\n{"a": 2} // two\n',
  ],
  ['a.json', '{"a": 1, "a": 2, "b": NaN}', ['.a = 3'], {}, '{"a": 1, "a": 3, "b": NaN}'],
  ['a.yaml', 'a: 1\r\nb: 2\nc: 3\r\n', ['.b = 5; .d = 1'], {}, 'a: 1\r\nb: 5\nc: 3\r\nd: 1\r\n'],
  ['a.yaml', '# top\n\n# a\na: 1\nb: 2\n', ['delete .a'], {}, '# top\n\nb: 2\n'],
  ['a.yaml', '# top\na: 1\nb: 2\n', ['delete .a'], {}, '# top\nb: 2\n'],
  ['a.yaml', 'a: # c\n  x: 1 # x\nb: 2\n', ['.c = .a; delete .a'], {}, 'b: 2\nc: # c\n  x: 1 # x\n'],
  ['a.yaml', 'a:\n  # c\n  x: 1 # x\nb: 2\n', ['.a'], {}, '# c\nx: 1 # x\n'],
  ['a.yaml', 'a: >-\n  b c\n  d e\n', ['.a = "b c x y e"'], {}, 'a: >-\n  b c\n  x y e\n'],
  ['a.yaml', 'a: 2024-05-01\nb: x\n', ['.a = .b = "2025-01-01"'], {}, 'a: 2025-01-01\nb: "2025-01-01"\n'],
  ['a.yaml', 'a: 1', ['.b = "p\\nq\\n"'], {}, 'a: 1\nb: |\n  p\n  q\n'],
  ['a.yaml', 'a: &x [1]\nb: *x\n', ['x => ({b: x.b, a: x.a})'], {}, 'b:\n  - 1\na: &x [1]\n'],
  ['a.yaml', 'a: &x {k: 1}\nb:\n  <<: *x\n', ['.a.k = .b.k = 2'], {}, 'a: &x {k: 2}\nb:\n  <<: *x\n'],
  [
    'a.yaml',
    'n: 2 # b\n---\nn: 1 # a\n',
    [['collect'], ['flatMap', '.reverse()']],
    {},
    '---\nn: 1 # a\n---\nn: 2 # b\n',
  ],
  [
    'a.toml',
    '[t.r]\nx = 1\n',
    ['.t.k = 1; .t.b = {l: 8}'],
    {},
    '[t]\nk = 1\n\n[t.r]\nx = 1\n\n[t.b]\nl = 8\n',
  ],
  [
    'a.yaml',
    'a: &x {k: 1, l: 1}\nb:\n  <<: *x\nc: *x\n',
    ['.c.k = 2'],
    {},
    'a: &x {k: 1, l: 1}\nb:\n  <<: *x\nc: {<<: *x, k: 2}\n',
  ],
  [
    'a.yaml',
    '- a: 1\n  # c\n- a: 2\n',
    ['x => [...x, "p\\nq"]'],
    {},
    '- a: 1\n  # c\n- a: 2\n- |-\n  p\n  q\n',
  ],
  ['a.yaml', 'a: 1\n\n   # c\n', ['.b = "p\\nq"'], {}, 'a: 1\nb: "p\\nq"\n\n   # c\n'],
  ['a.yaml', 'a: "\\U0001F389 \\u00E9"\n', ['.b = .a'], {}, 'a: "\\U0001F389 \\u00E9"\nb: "🎉 é"\n'],
  ['a.yaml', '- run: |\n    x\n  name: a', ['.[0].name = "b"'], {}, '- run: |\n    x\n  name: b'],
  ['a.toml', '[t]\nx = 1\n', ['.k = 1'], {}, 'k = 1\n[t]\nx = 1\n'],
  ['a.ini', '[t]\nx = 1\n', ['.k = 1'], {}, 'k = 1\n[t]\nx = 1\n'],
  [
    'a.toml',
    'a = """\\\n  one \\u00e9 \\\n  two \\\n  three\\\n  """\n',
    ['.a = .a.replace("two", "2")'],
    {},
    'a = """\\\n  one \\u00e9 \\\n  2 \\\n  three\\\n  """\n',
  ],
  ['a.toml', 'a = """x \\\n  y"""\n', ['.a = "x  y"'], {}, 'a = """x  y"""\n'],
  [
    'a.ini',
    '[t]\ndeps =\n  # why a\n  a\n  # why b\n   b==1\n  ; why c\n  c\n',
    ['.t.deps = .t.deps.replace("b==1", "b==2")', '.t.deps = .t.deps.replace("\\nc", "\\nc\\nd")'],
    {},
    '[t]\ndeps =\n  # why a\n  a\n  # why b\n   b==2\n  ; why c\n  c\n  d\n',
  ],
  ['a.toml', 'at = 2020-01-01 # c\n', ['.at = "2021-02-02"'], {}, 'at = 2021-02-02 # c\n'],
])('%s: %j under %j', async (name, text, stages, options, expected) => {
  expect(await keepLayout(name, text, stages, options)).toEqual({ text: expected, said: [] })
})

test.each([
  ['a: &x {k: !Ref r, n: 1}\nb: *x\n', '.b.n = 2', /without the tag "!Ref"/],
  ['a: 1 # c\n', '.a', /no edit of the record, so it would lose comments/],
])('%j is left as it was by %s', (text, stage, reason) => {
  const { folder, stderr, status } = pxi([stage, 'a.yaml', '--in-place'], { files: { 'a.yaml': text } })
  expect([status, stderr]).toEqual([1, expect.stringMatching(reason)])
  expect(fs.readFileSync(path.join(folder, 'a.yaml'), 'utf8')).toBe(text)
})

test.each([
  ['a.yaml', 'a: 1\n...\n%YAML 1.2\n---\n', ['flatMap', '[., {b: 2}]'], /once they stand together/],
  ['a.csv', 'k,v\n1,2\n', ['map', '.v = "\\ud800"'], /would not read back/],
])('%s is read again as a whole before it is replaced', (name, text, stage, reason) => {
  const { folder, stderr, status } = pxi([...stage, name, '--in-place'], { files: { [name]: text } })
  expect([status, stderr]).toEqual([1, expect.stringMatching(reason)])
  expect(fs.readFileSync(path.join(folder, name), 'utf8')).toBe(text)
})

test('an edit that leaves NaN says so', () => {
  const files = { 'a.yaml': 'replicas: 1\n' }
  expect(pxi(['.replica += 1', 'a.yaml', '--diff'], { files }).stderr).toMatch(/warning.*"replica" NaN/)
})

test('a no-break space is named although the fault shows below it', () => {
  expect(JSON.stringify(read('yaml', 'a:\xa01\nb:\n  c: 1\n').bad)).toMatch(/line 1 has a no-break space/)
})
