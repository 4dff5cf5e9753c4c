import { describe, expect, test } from 'vitest'
import { formatCommand } from '../../src/cli/print.ts'
import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'
import { pxi } from '../support/command.js'
import { parse, PLUGINS, registryOf, workIn } from './support.js'

const registry = builtinRegistry()
const texts = ({ stages }) => stages.map(({ verb, args }) => (verb ? [verb, ...args].join(' ') : `(${args})`))

describe('a new verb', () => {
  test('gives way to a file, but not to a folder', () => {
    workIn({ explode: '', 'pivot/a': '' })
    const pipeline = parse(['explode', 'pivot', 'k', 'v', '--verb', 'explode', 'tags'])
    expect(pipeline.inputs).toEqual(['explode'])
    expect(texts(pipeline)).toEqual(['pivot k v', 'explode tags'])
    expect(formatCommand(pipeline, registry)).toBe('pxi pivot k v --verb explode tags explode')
  })

  test.each([
    ['explode = x => x', true],
    ['function explode(x) { return x }; x', true],
    ['globalThis.explode = x => x', true],
    ['x => { let explode = 1 }', false],
    ['.explode = 1', false],
  ])('gives way to the variable of %s: %s', (stage, yields) =>
    expect(texts(parse([stage, 'explode', '.a'])).at(-1)).toBe(yields ? '(.a)' : 'explode .a'),
  )

  test('a list of fields sets no variable', () =>
    expect(texts(parse(['rename', 'explode=a', 'explode', 'explode'])).at(-1)).toBe('explode explode'))

  test('gives way to any name of the context', async () => {
    const own = await registryOf('module.exports = {context: {pivot: 3}}')
    expect(texts(parse(['pivot', '.a'], own))).toEqual(['(pivot)', '(.a)'])
  })

  test.each([
    ['sample 3', ['sample 3']],
    ['sample .a', ['(sample)', '(.a)']],
    ['sample', ['(sample)']],
    ['update ..a .+1', ['update ..a .+1']],
    ['update .a b.json', ['(update)', '(.a)']],
  ])("that is also lodash's needs its arguments: %s", (line, stages) =>
    expect(texts(parse(line.split(' ')))).toEqual(stages),
  )
})

test('a word with a new extension is input if it exists or is no expression', () => {
  workIn({ 'a.xml': '' })
  const pipeline = parse(['x.xml', 'process.env', 'x.csv.zst', 'a.xml', '*.zip', '2024 q1.csv.xz'])
  expect(pipeline.inputs).toEqual(['a.xml', '*.zip', '2024 q1.csv.xz'])
  expect(() => parse(['gone.zip'])).toThrow('cannot read gone.zip: no such file')
})

test.each([
  ['-0 .a', ['(.a)'], { nul: true }],
  ['-r0', [], { raw: true, nul: true }],
  ['sortBy -0', ['sortBy -0'], {}],
  ['--null-as -0', [], { nullAs: '-0' }],
  ['-- -0', ['(-0)'], {}],
])('-0 in %s', (line, stages, options) => {
  const pipeline = parse(line.split(' '))
  expect([texts(pipeline), pipeline.options]).toEqual([stages, options])
})

describe('a new option, while a plugin is selected', () => {
  test.each([
    ['--to mine --tz Asia/Tokyo', { tz: 'Asia/Tokyo' }],
    ['--to mine --tz', { forPlugins: { tz: true } }],
    ['--to mine --diff 3 --split-by k', { forPlugins: { diff: 3, 'split-by': 'k' } }],
    ['--to mine --diff a.json', { forPlugins: { diff: true } }],
    ['--to mine --diff a.json --in-place', { diff: true, inPlace: true }],
    ['unless .a --diff a.json', { diff: true }],
  ])('%s', async (line, options) => {
    const own = await registryOf(PLUGINS)
    const pipeline = parse(line.split(' '), own)
    expect(pipeline.options).toEqual(options)
    expect(parse(formatCommand(pipeline, own).split(' ').slice(1), own).options).toEqual(options)
  })

  test('reaches the plugin with the type that it always had', () => {
    const func =
      'argv => jsons => ({str: jsons.map(() => JSON.stringify([argv.tz, argv.splitBy, argv.diff])).join()})'
    const files = { '.pxi.js': `module.exports = {plugins: [{serializers: [{name: 'w', func: ${func}}]}]}` }
    const args = ['--to', 'w', '--tz', '5', '--split-by', '7', '--diff']
    expect(pxi(args, { files, stdin: '1' })).toMatchObject({ stdout: '[5,7,true]', stderr: '', status: 0 })
  })
})

test("a new extension leaves the user's default plugin selected, with its flags", async () => {
  const own = await registryOf(`module.exports = {
    defaults: {deserializer: 'mine'}, plugins: [{deserializers: [{name: 'mine', func() {}}]}]}`)
  expect(parse(['./a.xml', '--loud'], own).options).toEqual({ loud: true })
})

test.each([
  'logs --from json',
  './a.zip --from json',
  './a.xml --from xml',
  '-o a.xml -r --to xml',
  '-o a.avro --to json',
])('the printed command keeps the format in %s', (line) => {
  workIn({ 'logs/a.csv': '' })
  expect(formatCommand(parse(line.split(' ')), registry)).toBe(`pxi ${line}`)
})
