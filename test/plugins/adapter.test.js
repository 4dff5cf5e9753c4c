import { fileURLToPath } from 'node:url'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { loadRegistry } from '../../src/engine/extensions/user-module.ts'
import { findExtension } from '../../src/engine/model/registry.ts'
import { pxi } from '../support/command.js'

const EXAMPLE = fileURLToPath(new URL('../../examples/plugin', import.meta.url))

/** Runs with a plugin that has these lists, given as source. */
function withPlugin(lists, args, stdin, files) {
  return pxi(args, { stdin, files: { '.pxi.js': `module.exports = {plugins: [{${lists}}]}`, ...files } })
}

describe('the example', () => {
  const stdin = 'Name: é\nSize: 3\n\n\nName: b\nSize: 30\n\noops\n\nName: c🐦\nSize: 5\n'

  test('has a working extension of each kind', () => {
    const stages = ['unless', '.Size > 10', '.Name', 'shout']
    const flags = ['--by', 'paragraph', '--from', 'fields', '--to', 'bullets', '--bullet', '*']
    expect(pxi(['--config', EXAMPLE, ...stages, ...flags], { stdin })).toMatchObject({
      stdout: '* É!\n* C🐦!\n',
      stderr: 'pxi: line 8: expected "Name: value"\n',
      status: 1,
    })
  })

  test('gives the same records wherever reads cut the bytes', async () => {
    const registry = await loadRegistry({ inputs: [], stages: [], options: { config: EXAMPLE } })
    const bytes = Buffer.from(stdin)
    fc.assert(
      fc.property(fc.array(fc.nat(bytes.length), { maxLength: 30 }), (cuts) => {
        const seen = []
        const sink = {
          record: ({ Name }, line) => seen.push([Name, line]),
          bad: (_, line) => seen.push(line),
        }
        const reader = findExtension(registry.chunkers, 'paragraph').open(
          findExtension(registry.readers, 'fields'),
          {
            options: {},
            sink,
            firstLine: 1,
          },
        )
        const ends = [...cuts.toSorted((a, b) => a - b), bytes.length]
        ends.forEach((end, index) => reader.read(bytes.subarray(ends[index - 1] ?? 0, end)))
        reader.end()
        expect(seen).toEqual([['é', 1], ['b', 5], 8, ['c🐦', 10]])
      }),
    )
  })

  test('is in help and completions', () => {
    expect(pxi(['--config', EXAMPLE, '--help']).stdout).toMatch(/--to bullets +Writes a list/)
    expect(pxi(['--help', 'unless', '--config', EXAMPLE]).stdout).toMatch(/^unless F\n +Drops the records/)
    expect(pxi(['--config', EXAMPLE, '--completion', 'bash']).stdout).toMatch(/--by\|-c\) words='paragraph /)
  })
})

describe('batches', () => {
  const LOGGING = `
    chunkers: [{name: 'a', func: () => (data, _, last) => (console.error('by', last), {chunks: data ? [data] : []})}],
    deserializers: [{name: 'a', func: () => (chunks) => (console.error('from', chunks.length), {jsons: chunks})}],
    appliers: [{name: 'a', func: () => (jsons) => (console.error('with', jsons.length), {jsons})}],
    serializers: [{name: 'a', func: () => (jsons) => (console.error('to', jsons.length), {str: ''})}]`
  const calls = (text) => withPlugin(LOGGING, ['-ca', '-da', '-aa', '-sa', 'in'], '', { in: text }).stderr
  const LAST = 'by true\nfrom 0\nwith 0\nto 0\n'

  test('every stage runs once for a read, and once more at the end', () => {
    expect(calls('text')).toBe(`by false\nfrom 1\nwith 1\nto 1\n${LAST}`)
    expect(calls('')).toBe(LAST)
  })

  test('a reader starts afresh for each input, and its extension selects it', () => {
    const reader = `deserializers: [{name: 'n', extensions: ['num'], func() {
      let count = 0
      return (chunks) => ({jsons: chunks.map((chunk) => chunk + ++count)})
    }}]`
    const files = { 'a.num': 'a\na\n', 'b.NUM': 'b\n' }
    expect(withPlugin(reader, ['a.num', 'b.NUM', '--raw'], '', files).stdout).toBe('a1\na2\nb1\n')
  })

  test('records keep their lines through an applier that drops some', () => {
    const stdin = '{"a":1}\n{"a":2}\n{"a":3}\n'
    expect(pxi(['--config', EXAMPLE, 'unless', '.a == 2', '$line'], { stdin }).stdout).toBe('1\n3\n')
  })

  test('an applier works between verbs that hold records back or stop early', () => {
    const stages = ['sortByDesc', '.', 'unless', '. == 3', 'head', '2']
    expect(pxi(['--config', EXAMPLE, ...stages], { stdin: '1\n2\n3\n4\n' }).stdout).toBe('4\n2\n')
    expect(
      pxi(['--config', EXAMPLE, 'unless', '. == 1', 'head', '1', 'unless', 'false'], { stdin: '1\n2\n3\n' })
        .stdout,
    ).toBe('2\n')
  })

  test('exit() in a function that a plugin calls sets the status', () => {
    expect(pxi(['--config', EXAMPLE, 'unless', 'exit(7)'], { stdin: '1\n' })).toMatchObject({
      stderr: '',
      status: 7,
    })
  })
})

describe('errors that a plugin reports', () => {
  const ODD = `appliers: [{name: 'odd', func: () => (jsons, lines) => ({
    jsons: jsons.filter((n) => n % 2),
    err: jsons.flatMap((n, i) => (n % 2 ? [] : [{msg: 'even', line: lines[i], info: n}])),
  })}]`

  test('keep the records before them with --fail-early', () => {
    const { stdout, stderr, status } = withPlugin(ODD, ['--with', 'odd', '--fail-early'], '1\n2\n3\n4\n')
    expect([stdout, status]).toEqual(['1\n', 1])
    expect(stderr).toMatch(/^pxi: line 2: .*even, in 2\n$/)
  })

  test('reach --rejects with their original text', () => {
    const args = ['--with', 'odd', '--ignore-errors', '--rejects', '/dev/stderr']
    expect(withPlugin(ODD, args, '1\n2.0\n3\n')).toMatchObject({
      stdout: '1\n3\n',
      stderr: '2.0\n',
      status: 0,
    })
  })

  test('blame no line where none is known', () => {
    const writer =
      "serializers: [{name: 'w', func: () => (jsons) => ({str: '', err: jsons[1] ? ['no'] : []})}]"
    expect(withPlugin(writer, ['--to', 'w'], '1\n2\n')).toMatchObject({ stderr: 'pxi: no\n', status: 1 })
  })
})

describe('a faulty plugin ends the run with one line', () => {
  const KINDS = [
    ['chunkers', '--by', 'chunker'],
    ['deserializers', '--from', 'reader'],
    ['appliers', '--with', 'applier'],
    ['serializers', '--to', 'writer'],
  ]

  test.each(KINDS)('%s', (list, flag, kind) => {
    const run = (func) => withPlugin(`${list}: [{name: 'p', func: ${func}}]`, [flag, 'p'], '1\n')
    const label = `pxi: the plugin ${kind} "p"`
    expect(run("() => () => { throw Error('boom') }")).toMatchObject({
      stderr: `${label} threw: boom\n`,
      status: 1,
    })
    expect(run("() => { throw 'boom' }")).toMatchObject({
      stderr: `${label} could not start: boom\n`,
      status: 2,
    })
    expect(run('() => () => {}').stderr).toMatch(
      /^pxi: the plugin .* must return an object whose "\w+" is an? \w+\n$/,
    )
  })

  test('one that returns a promise', () => {
    const { stderr } = withPlugin(
      "serializers: [{name: 'p', func: () => async () => nope}]",
      ['--to', 'p'],
      '1\n',
    )
    expect(stderr).toBe('pxi: the plugin writer "p" returned a promise, but plugins must be synchronous\n')
  })
})

describe('what a plugin is told', () => {
  const show = (extra = '') =>
    `serializers: [{name: 'show', ${extra} func: (argv) => (jsons) => ({str: jsons[0] ? JSON.stringify(argv) : ''})}]`
  const told = (lists, args) => JSON.parse(withPlugin(lists, ['--to', 'show', ...args], '[1]\n').stdout)

  test('argv has the types that it had in pxi 0.37', () => {
    const argv = told(show(), ['--x.y=1', '--quoted', '"a b"', '-zb', 'c', '-X5', '-S', '2', '--no-x-y'])
    expect(argv).toMatchObject({
      x: { y: 1 },
      quoted: 'a b',
      z: true,
      b: 'c',
      X: 5,
      S: 2,
      noXY: true,
      $0: 'pxi',
    })
    expect(argv).not.toHaveProperty('from')
  })

  test('argv also has the options of a built-in reader, as they were typed', () => {
    const argv = told(show(), ['--from', 'csv', '-H', '["a"]', '--header-prefix', '7', '--trim-whitespaces'])
    expect(argv).toMatchObject({ H: '["a"]', headerPrefix: 7, 'trim-whitespaces': true, d: 'csv' })
  })

  test('a klp extension gets only what it declared', () => {
    const opts = `opts: [
      {key: 'width', types: ['number'], args: ['--width', '-w'], defaultValues: [8]},
      {key: 'loud', types: [], args: ['--loud']},
      {key: 'mark', types: ['string'], args: ['-p'], defaultValues: ['*']},
    ],`
    expect(told(show(opts), [])).toEqual({ verbose: 0, width: 8, mark: '*' })
    expect(told(show(opts), ['--loud', '.', '-w3', '-p', '007', '-v'])).toEqual({
      verbose: 1,
      width: 3,
      loud: true,
      mark: '007',
    })
    expect(withPlugin(show(opts), ['--to', 'show', '-w', 'wide'], '1')).toMatchObject({
      stderr: 'pxi: --width needs a number, not "wide"\n',
      status: 2,
    })
  })
})

describe('nothing is lost silently', () => {
  const SEMICOLONS = `lexers: [{name: 'semi', func: () => (data) => {
    const tokens = data.split(';')
    return {rest: tokens.pop(), tokens}
  }}]`

  test('what a lexer of pf leaves uncut gets a note', () => {
    const { stdout, stderr, status } = withPlugin(SEMICOLONS, ['-l', 'semi'], '1;22')
    expect([stdout, status]).toEqual(['1\n', 0])
    expect(stderr).toMatch(/left the last 2 characters uncut/)
  })

  test('bytes that are not UTF-8 are reported', () => {
    const stdin = Buffer.concat([Buffer.from('"é";"'), Buffer.of(0xff), Buffer.from('";')])
    expect(withPlugin(SEMICOLONS, ['-l', 'semi'], stdin)).toMatchObject({
      stderr: expect.stringContaining('UTF-8'),
      status: 1,
    })
  })
})
