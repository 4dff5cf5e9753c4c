import fs from 'node:fs'
import path from 'node:path'
import zlib from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { deliver } from '../../src/engine/deliver/deliver.ts'
import { segmentOf } from '../../src/engine/deliver/split-names.ts'
import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'
import { bytesInput } from '../../src/engine/io/inputs.ts'
import { bash, folderWith } from '../support/command.js'
import { contentOf, namesIn } from './support.js'

const PIECES = [
  '.',
  '..',
  '/',
  '\\',
  '%',
  '2F',
  '%2E',
  '\0',
  '\n',
  '\x85',
  '{}',
  '$&',
  '~',
  ' ',
  'a',
  'é',
  '\ud800',
  '\udc00',
  '\ufffd',
]
const key = fc
  .array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 4 })
  .map((pieces) => pieces.join(''))

test.each(['out/{}.jsonl', 'out/{}/rows.jsonl'])(
  'every key gets a file of its own inside the folder of %s',
  (template) =>
    fc.assert(
      fc.asyncProperty(fc.uniqueArray(key, { minLength: 1 }), async (keys) => {
        const folder = folderWith({})
        const faults = []
        await deliver({
          pipeline: {
            inputs: [],
            stages: [],
            options: { splitBy: '.', output: path.join(folder, template) },
          },
          registry: builtinRegistry(),
          inputs: [bytesInput('-', keys.map((each) => JSON.stringify(each)).join('\n'))],
          listener: { fault: (fault) => faults.push(fault), note() {}, printError() {} },
        })
        expect([faults, namesIn(folder)]).toEqual([[], ['out']])
        const out = path.join(folder, 'out')
        const inner = template.endsWith('rows.jsonl') ? 'rows.jsonl' : ''
        const found = namesIn(out).map((name) => JSON.parse(contentOf(out, path.join(name, inner))))
        expect(found.sort()).toEqual(keys.toSorted())
      }),
      { numRuns: fc.readConfigureGlobal().numRuns / 4 },
    ),
)

test('on Windows, a key names no drive, stream or device', () => {
  expect(['c:x', 'nul', 'a.', 'nulls'].map((each) => segmentOf(each, 'win32'))).toEqual([
    'c%3Ax',
    '%6Eul',
    'a%2E',
    'nulls',
  ])
})

test('more keys than descriptors, and more bytes than are held, come out whole and packed', () => {
  const script = `ulimit -n 64; seq 0 599 | pxi '{k: . % 200, n: ., pad: "x".repeat(40000)}' --split-by .k -o 'out/{}.jsonl.gz'`
  const { folder, stderr } = bash(script)
  const lines = zlib
    .gunzipSync(fs.readFileSync(path.join(folder, 'out/7.jsonl.gz')))
    .toString()
    .trim()
    .split('\n')
  expect([stderr, namesIn(path.join(folder, 'out')).length]).toEqual(['', 200])
  expect(lines.map((line) => JSON.parse(line).n)).toEqual([7, 207, 407])
})
