import { spawnSync } from 'node:child_process'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { commandWords, formatCommand } from '../../src/cli/print.ts'
import { shellLine } from '../../src/cli/quote.ts'
import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'
import { chooseApplier, chooseChunker, chooseReader, chooseWriter } from '../../src/engine/plan/choices.ts'
import { environmentIn, folderWith } from '../support/command.js'
import { runsTimes } from '../support/runs.js'
import { parse, PLUGINS, registryOf, workIn } from './support.js'

const builtins = builtinRegistry()
const reprint = (words, registry = builtins) => formatCommand(parse(words, registry), registry)

const FILES = ['count', '.env', '-x', 'keys', 'x.a', 'x => x', '42', "it's $HOME!", 'a.csv', 'line\nend\n']
const AWKWARD_WORDS = [
  ...FILES,
  '-',
  '--',
  '@a',
  '--to',
  '-r',
  'head',
  'map',
  'b.json',
  './c',
  '.a',
  '=ls',
  '',
  '2',
]
const awkwardText = fc.oneof(
  fc.constantFrom(...AWKWARD_WORDS),
  fc.string({ unit: fc.constantFrom(...'\'"`$!\\%^~=#&*?;(){}[]<>|- \t\r\n\x01\x1b\x7f\x85\u2028an01é🐦') }),
)

describe('the shortest spelling', () => {
  test.each([
    [['map', '.a', '--from', 'json', '--to=json', '--by', 'auto', '--with', 'map', '-'], 'pxi .a'],
    [['a.csv', '--from', 'csv', '--output', 'b.tsv', '--to', 'tsv'], 'pxi a.csv -o b.tsv'],
    [['a.csv', '--from', 'json', '-o', 'b.tsv', '-s', 'json'], 'pxi a.csv -o b.tsv --from json --to json'],
    [['a.csv', 'b.txt.json', '--from', 'csv'], 'pxi a.csv b.txt.json --from csv'],
    [['-i', '--preview', '5', '--no-history', '--color', 'auto', '--max-record', '256M'], 'pxi'],
    [['./a', '--from', 'csv', '--to', 'json', '--in-place'], 'pxi ./a --in-place --from csv --to json'],
    [['--raw', '--verbose', '-v', '--max-record', '2048'], 'pxi -r -vv --max-record 2K'],
    [['filter', '.a == "b"', "x => 'c'", ".d != '$'"], `pxi filter '.a == "b"' "x => 'c'" '.d != '\\''$'\\'`],
  ])('%j', (words, line) => expect(reprint(words)).toBe(line))

  test("leaves out the user's defaults, and keeps what overrides them", async () => {
    const registry = await registryOf("module.exports = {defaults: {serializer: 'csv', applier: 'filter'}}")
    expect(reprint(['.a', '--to', 'csv', '--with', 'filter'], registry)).toBe('pxi .a')
    expect(reprint(['map', '.a', '--to', 'json'], registry)).toBe('pxi map .a --to json')
  })

  test("says --numbers only where it differs from the user's default", async () => {
    const registry = await registryOf('module.exports = {defaults: {numbers: true}}')
    expect(reprint(['a.csv', '--numbers'], registry)).toBe('pxi a.csv')
    expect(reprint(['a.csv', '--numbers=false'], registry)).toBe('pxi a.csv --numbers=false')
    expect(formatCommand({ inputs: ['a.csv'], stages: [], options: {} }, registry)).toBe(
      'pxi a.csv --numbers=false',
    )
  })

  test('says what a word is only where it would be mistaken', () => {
    workIn({ count: '', 'x.a': '' })
    const stages = [{ args: ['x.a'] }, { args: ['x.b'] }, { verb: 'sortBy', args: ['-n'] }]
    expect(formatCommand({ inputs: ['count', '-x'], stages, options: {} }, builtins)).toBe(
      'pxi map x.a x.b sortBy --expression=-n --input count --input=-x',
    )
  })
})

/** What a pipeline does, with all that it leaves unsaid filled in. */
function meaning(pipeline, registry) {
  const inputs = pipeline.inputs.length > 0 ? pipeline.inputs : ['-']
  const applier = chooseApplier(pipeline, registry).name
  return {
    inputs,
    stages: pipeline.stages.map(({ verb, args }) => [verb ?? (applier === 'map' ? 'map' : 'run'), ...args]),
    applier,
    chunker: chooseChunker(pipeline, registry).name,
    readers: inputs.map((name) => chooseReader(pipeline, registry, { name }).name),
    writer: chooseWriter(pipeline, registry, pipeline.options.output).name,
    options: pipeline.options,
  }
}

function pipelines(registry, { to, options }) {
  const name = (list) => fc.constantFrom(...list.map((each) => each.name))
  const fileName = awkwardText.filter(Boolean)
  const verbs = registry.verbs.filter(({ fromPlugin }) => !fromPlugin)
  const stage = fc.oneof(
    fc.record({ args: fc.tuple(awkwardText) }),
    fc.constantFrom(...verbs).chain((verb) =>
      fc.record({
        verb: fc.constant(verb.name),
        args: fc.tuple(...verb.parameters.map(() => awkwardText)),
      }),
    ),
  )
  const on = fc.constant(true)
  const general = {
    output: fileName,
    arg: fc.array(fc.tuple(awkwardText, awkwardText), { minLength: 1, maxLength: 2 }),
    verbose: fc.integer({ min: 1, max: 3 }),
    maxRecord: fc.integer({ min: 1, max: 5000 }),
    nullInput: on,
    exitStatus: on,
    noOptimize: on,
  }
  return fc.record(
    {
      inputs: fc.array(fileName, { maxLength: 3 }),
      stages: fc.array(stage, { maxLength: 4 }),
      by: name(registry.chunkers),
      from: name(registry.readers),
      with: name(verbs.filter((verb) => verb.applier)),
      to: to ?? name(registry.writers),
      options: fc.record({ ...general, ...options }, { requiredKeys: [] }),
    },
    { requiredKeys: ['inputs', 'stages', 'options', ...(to ? ['to'] : [])] },
  )
}

function expectRoundTrip(registry, arbitraries) {
  workIn(Object.fromEntries(FILES.map((file) => [file, ''])))
  fc.assert(
    fc.property(pipelines(registry, arbitraries), (pipeline) => {
      const again = parse(commandWords(pipeline, registry), registry)
      expect(meaning(again, registry)).toEqual(meaning(pipeline, registry))
    }),
    runsTimes(5),
  )
}

describe('a printed command parses back to its pipeline', () => {
  const on = fc.constant(true)
  const options = {
    raw: on,
    S: on,
    F: on,
    noDfixedLength: on,
    spaces: fc.constantFrom('2', '\t', '--'),
    D: awkwardText,
    snullAs: awkwardText,
    header: fc.array(awkwardText),
    keep: fc.array(awkwardText, { minLength: 1 }),
  }

  test('with the built-in extensions', () => expectRoundTrip(builtins, { options }))

  test('with defaults, and a context that redefines verbs', async () => {
    const registry = await registryOf(`module.exports = {
      defaults: {deserializer: 'csv', serializer: 'tsv', applier: 'flatMap'},
      context: {head: (list) => list[0], count: (list) => list.length},
    }`)
    expectRoundTrip(registry, { options })
  })

  test("with a plugin's flags", async () => {
    const text = awkwardText.filter((each) => Number.isNaN(Number(each)) || each === '')
    const value = fc.oneof(
      on,
      text,
      fc.integer(),
      fc.array(text, { minLength: 2 }),
      fc.record({ inner: text }),
    )
    expectRoundTrip(await registryOf(PLUGINS), {
      to: fc.constant('mine'),
      options: { o: value, X: value, 'row-mark': value, 'no-frills': on },
    })
  })
})

describe('a printed line gives its words', () => {
  // The interactive shells expand history.
  const shells = [
    ['sh'],
    ['dash'],
    ['bash'],
    ['bash', '--norc', '--noediting', '-i'],
    ['zsh', '-f'],
    ['zsh', '-fi', '+Z'],
    ['fish', '-N'],
  ]
  const installed = shells.filter(([name]) => !spawnSync(name, ['-c', ':']).error)

  test.each(installed.map((shell) => [shell.join(' '), shell]))('in %s', (_, [name, ...flags]) => {
    const commands = fc.sample(fc.array(awkwardText, { minLength: 1, maxLength: 4 }))
    const lines = commands.map((words) => shellLine(['show', ...words]))
    for (const line of lines) expect(line).not.toMatch(/[\p{Cc}\u2028]/u)
    const folder = folderWith({ an: '' })
    const { stdout } = spawnSync(name, flags, {
      input: `${name === 'fish' ? "function show; printf '%s\\0' $argv END; end" : `show() { printf '%s\\0' "$@" END; }`}\n${lines.join('\n')}\n`,
      cwd: folder,
      env: environmentIn(folder),
      detached: true,
    })
    expect(stdout.toString().split('\0').slice(0, -1)).toEqual(commands.flatMap((words) => [...words, 'END']))
  })
})
