import fs from 'node:fs'
import path from 'node:path'
import zlib from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { deliver } from '../../src/engine/deliver/deliver.ts'
import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'
import { resolveInputs } from '../../src/engine/io/inputs.ts'
import { latin1, utf16 } from '../input/support.js'
import { bash, folderWith, pxi } from '../support/command.js'
import { contentOf, namesIn, numbered } from './support.js'

/** Edits one file, and gives what it then holds, with the reasons for any refusal. */
async function edit(name, content, stage, options = {}, more = {}) {
  const folder = folderWith({ [name]: content })
  const inputs = [path.join(folder, name)]
  const stages = [{ args: [stage] }]
  const { refusals } = await deliver({
    pipeline: { inputs, stages, options: { inPlace: true, ...options }, ...more },
    registry: builtinRegistry(),
    inputs: resolveInputs(inputs, options),
    listener: { fault() {}, note() {}, printError() {} },
  })
  expect(namesIn(folder)).toEqual([name])
  return { bytes: fs.readFileSync(inputs[0]), refusals }
}

test('only the edit changes, however the file is laid out and stored', () => {
  const layouts = {
    'a.json': (n) => ['{', `\t"n": ${n},`, '\t"é": [', '\t\t1.0', '\t]', '}'],
    'b.jsonl': (n) => [`{"n":${n},"s":"é\\n"}`, `{"n":${n}}`],
    'c.csv': (n) => ['sep=;', 'n;s', `${n};"two\nlines, é"`, `${n};"cr\r\nlf"`],
    'd.tsv': (n) => ['n\t2024', `${n}\té`],
    'e.yaml': (n) => [`n: ${n}`, 'list:', '  - é'],
    'f.toml': (n) => [`n = ${n}`, 's = "é"'],
  }
  const encodings = [
    (text) => Buffer.from(text),
    (text) => Buffer.from('\ufeff' + text),
    (text) => utf16('\ufeff' + text, 'utf-16le'),
    (text) => utf16(text, 'utf-16be'),
    latin1,
  ]
  const style = fc.record({
    name: fc.constantFrom(...Object.keys(layouts)),
    lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
    endsWithNewline: fc.boolean(),
    encode: fc.constantFrom(...encodings),
    gzip: fc.boolean(),
  })
  return fc.assert(
    fc.asyncProperty(style, async ({ name, lineEnd, endsWithNewline, encode, gzip }) => {
      const stored = (n) => encode(layouts[name](n).join(lineEnd) + (endsWithNewline ? lineEnd : ''))
      const { bytes, refusals } = await edit(name, gzip ? zlib.gzipSync(stored(1)) : stored(1), '.n = 2')
      expect(refusals).toEqual([])
      expect((gzip ? zlib.gunzipSync(bytes) : bytes).toString('latin1')).toBe(stored(2).toString('latin1'))
    }),
  )
})

test('an encoding that only the end of the file shows holds from its start', async () => {
  const middle = numbered(60_000)
  const { bytes } = await edit('a.jsonl', latin1(`"euro"\n${middle}"\xe9"\n`), 'x => x === "euro" ? "€" : x')
  expect(bytes.equals(latin1(`"\x80"\n${middle}"\xe9"\n`))).toBe(true)
})

test.each([
  [
    'Shift JIS',
    'a.json',
    latin1('"\x82\xa0"\n'),
    '. + "日"',
    { encoding: 'sjis' },
    {},
    latin1('"\x82\xa0\x93\xfa"\n'),
  ],
  ['an indent that is asked for', 'a.json', '[\n    1\n]\n', '.', { pretty: true }, {}, '[\n  1\n]\n'],
  ['a format that is asked for', 'a.csv', 'k;v\r\n1;2\r\n', '.', {}, { to: 'json' }, '{"k":"1","v":"2"}\r\n'],
  [
    'the format of --from',
    'a.txt',
    'k|v\n1|2\n',
    '.k = 3',
    { ddelimiter: '|' },
    { from: 'csv' },
    'k|v\n3|2\n',
  ],
  ['lines of text', 'a', 'a\r\n\r\nb', '.toUpperCase()', {}, { from: 'id' }, 'A\r\n\r\nB'],
  ['one mark with --excel', 'a.csv', '\ufeffk\n1\n', '.', { excel: true }, {}, '\ufeffk\r\n1\r\n'],
])('it writes %s', async (_, name, content, stage, options, more, expected) => {
  expect(await edit(name, content, stage, options, more)).toEqual({
    bytes: Buffer.from(expected),
    refusals: [],
  })
})

describe('it refuses', () => {
  test.each([
    ['a character that the encoding lacks', latin1('"\xe9"'), '. + "Ł"', {}, /windows-1252, cannot hold "Ł"/],
    ['skipped lines', 'title\n1\n', '.', { skipLines: 1 }, /lose the skipped lines/],
    ['HTTP headers', 'HTTP/2 200\r\n\r\n1\n', '. + 1', {}, /lose the skipped lines/],
    ['a comment far down', `${numbered(60_000)}// end\n`, '.', {}, /lose .*comments/],
    ['a repeated key', '{"a":1,"a":2}\n', '.b = 1', { pretty: true }, /lose .*repeated/],
    ['gzip that is cut off', zlib.gzipSync('1\n2\n').subarray(0, -2), '. + 1', {}, /cut off/],
    [
      'a bad record that has no text to keep',
      '1\n"too long"\n',
      '. + 1',
      { maxRecord: 4, rejects: '/dev/null' },
      /would be lost/,
    ],
  ])('%s', async (_, content, stage, options, reason) => {
    const { bytes, refusals } = await edit('a.json', content, stage, options)
    expect(refusals).toEqual([expect.stringMatching(reason)])
    expect(bytes.equals(Buffer.from(content))).toBe(true)
  })

  test('a file that changed meanwhile', async () => {
    const stage = 'x => (x === 1 && require("fs").appendFileSync($file, "3\\n"), -x)'
    const { bytes, refusals } = await edit('a.json', '1\n2\n', stage)
    expect([bytes.toString(), refusals]).toEqual(['1\n2\n3\n', [expect.stringContaining('it changed')]])
  })

  test.each([
    'pxi --in-place <a.json',
    'pxi --in-place a.json - <a.json',
    'pxi --in-place a.json <(echo 1)',
    'pxi --in-place a.json -o b.json',
    'pxi --in-place a.json --follow',
    'pxi --in-place a.json --by jsonObj',
  ])('%s as wrong usage, before any file is changed', (script) => {
    const { folder, status } = bash(`${script} '[.]'`, { files: { 'a.json': '{}\n' } })
    expect([status, contentOf(folder, 'a.json')]).toEqual([2, '{}\n'])
  })
})

test('a refusal costs only its file, and a file that is named twice is edited once', () => {
  const files = { 'a.json': '1\noops\n', 'b.json': '1\n' }
  const { folder, status } = pxi(['. + 1', 'a.json', 'b.json', './b.json', '--in-place'], { files })
  expect([status, contentOf(folder, 'a.json'), contentOf(folder, 'b.json')]).toEqual([1, '1\noops\n', '2\n'])
})

test('--fail-early leaves the later files too, and says so', () => {
  const files = { 'a.json': 'oops\n', 'b.json': '1\n' }
  const { folder, stderr } = pxi(['. + 1', 'a.json', 'b.json', '--in-place', '--fail-early'], { files })
  expect([stderr, contentOf(folder, 'b.json')]).toEqual([
    expect.stringContaining('b.json was not replaced'),
    '1\n',
  ])
})
