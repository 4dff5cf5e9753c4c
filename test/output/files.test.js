import fs from 'node:fs'
import path from 'node:path'
import zlib from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { deliver } from '../../src/engine/deliver/deliver.ts'
import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'
import { bytesInput } from '../../src/engine/io/inputs.ts'
import { bash, folderWith, pxi } from '../support/command.js'
import { contentOf, namesIn, numbered } from './support.js'

describe('--output', () => {
  const files = { 'in.jsonl': '1\n2\n' }

  test('a new file follows the umask, an old one keeps its mode, and a link to nothing stays a link', () => {
    const script = `umask 027; echo >old; chmod 604 old; mkdir d; ln -s ../made d/link
      for name in new old d/link; do pxi in.jsonl -o $name; done; ls -l made new old | cut -c 1-10; cat made`
    expect(bash(script, { files }).stdout).toBe('-rw-r-----\n-rw-r-----\n-rw----r--\n1\n2\n')
  })

  test('an empty result empties another file, and is still valid gzip', () => {
    const { folder } = bash('echo old >a; for name in a b.gz; do pxi filter false in.jsonl -o $name; done', {
      files,
    })
    expect([contentOf(folder, 'a'), zlib.gunzipSync(contentOf(folder, 'b.gz', null)).length]).toEqual(['', 0])
  })

  test('a long result is compressed whole', () => {
    const { folder } = pxi(['-o', 'out.jsonl.GZ'], { stdin: numbered(100_000) })
    expect(zlib.gunzipSync(contentOf(folder, 'out.jsonl.GZ', null)).toString() === numbered(100_000)).toBe(
      true,
    )
  })

  test('console.log goes to stdout, not into the file', () => {
    const { folder, stdout } = pxi(['x => (console.log("saw", x), x)', 'in.jsonl', '-o', 'out'], { files })
    expect([stdout, contentOf(folder, 'out')]).toEqual(['saw 1\nsaw 2\n', '1\n2\n'])
  })

  test('a name for stdout appends where stdout does', () => {
    const script =
      'echo 0 >log; for name in - /dev/stdout /dev/fd/3; do pxi head 1 in.jsonl -o $name; done >>log 3>>log'
    expect(contentOf(bash(script, { files }).folder, 'log')).toBe('0\n1\n1\n1\n')
  })

  test.each([
    ['missing/out', /cannot write missing\/out: no such file or directory/],
    ['.', /cannot write \.: .*directory/],
    ['out/', /cannot write out\/: /],
  ])('%s is refused before a stage runs', (name, message) => {
    const result = pxi(['x => console.log(x)', 'in.jsonl', '-o', name], { files })
    expect(result).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(message) })
  })

  test.each([
    ['on stdin', 'pxi filter false -o in.jsonl <in.jsonl', /the result is empty/],
    ['through a link', 'ln -s in.jsonl link; pxi filter false link -o in.jsonl', /the result is empty/],
    ['when nothing is written', `pxi 'x => null' in.jsonl --to string -o in.jsonl`, /the result is empty/],
    ['after exit()', `pxi 'x => x > 1 ? exit(0) : x' in.jsonl -o in.jsonl`, /exit\(\)/],
    [
      'after a failed read',
      `printf '\\037\\213' >b; pxi head 9 '. + 1' in.jsonl b -o in.jsonl`,
      /could not be read/,
    ],
  ])('an input is kept: %s', (_, script, reason) => {
    const { folder, status, stderr } = bash(script, { files })
    expect([status, contentOf(folder, 'in.jsonl')]).toEqual([1, '1\n2\n'])
    expect(stderr).toMatch(reason)
  })

  test("a join's file is an input too", () => {
    const { folder, status } = pxi(['join', 'b.json', '.n', '-o', 'b.json'], {
      files: { 'b.json': '{"n":1}' },
      stdin: '{}',
    })
    expect([status, contentOf(folder, 'b.json')]).toEqual([1, '{"n":1}'])
  })

  test('an abort leaves no file', async () => {
    const folder = folderWith()
    const aborter = new AbortController()
    const { ending } = await deliver({
      pipeline: {
        inputs: ['in'],
        stages: [],
        options: { output: path.join(folder, 'out'), noOptimize: true },
      },
      registry: builtinRegistry(),
      inputs: [bytesInput('in', `"${'x'.repeat(997)}"\n`.repeat(6000))],
      signal: aborter.signal,
      listener: { progress: () => void (namesIn(folder).length > 0 && aborter.abort()) },
    })
    expect([ending, namesIn(folder)]).toEqual(['aborted', []])
  })
})

test.each(['pxi in.jsonl >>in.jsonl', 'pxi <in.jsonl >>in.jsonl'])('%s is wrong usage', (script) => {
  const { folder, status, stderr } = bash(script, { files: { 'in.jsonl': '1\n' } })
  expect([status, stderr, contentOf(folder, 'in.jsonl')]).toEqual([
    2,
    expect.stringContaining('--in-place'),
    '1\n',
  ])
})

describe('--rejects', () => {
  test('keeps rows under each header, and invalid bytes as they were', () => {
    const files = {
      'a.csv': 'k,v\n1\n2,b\n3',
      'b.csv': 'k,v\n4\n',
      'c.csv': Buffer.from('\xc3\xa9,n\n\xff,5\n', 'latin1'),
    }
    const { folder } = pxi(['a.csv', 'b.csv', 'c.csv', '--rejects', 'bad'], { files })
    expect(contentOf(folder, 'bad', 'latin1')).toBe('k,v\n1\n3\n4\n\xc3\xa9,n\n\xff,5\n')
  })

  test('keeps a record once, however many of its parts fail, and each of two that are alike', () => {
    const { folder } = pxi(['flatMap', '.a', 'x => x.b', '--rejects', 'bad'], {
      stdin: '{"a":[null,null]} {"a":[null,null]}\n',
    })
    expect(contentOf(folder, 'bad')).toBe('{"a":[null,null]}\n{"a":[null,null]}\n')
  })

  test("empties an earlier run's file, but not after wrong usage", () => {
    const script = `echo old >bad; pxi '1 +' --rejects bad; cat bad; pxi --rejects bad; cat bad`
    expect(bash(script).stdout).toBe('old\n')
  })

  test.each([
    'pxi in.jsonl --rejects ./in.jsonl',
    'pxi --rejects in.jsonl <in.jsonl',
    'pxi in.jsonl -o out --rejects ./out',
    'pxi in.jsonl --rejects out >out',
  ])('%s is wrong usage', (script) => {
    const { folder, status } = bash(script, { files: { 'in.jsonl': 'oops\n' } })
    expect([status, contentOf(folder, 'in.jsonl')]).toEqual([2, 'oops\n'])
  })
})

describe('saved results', () => {
  // As release 1.0 stored it. Every later release must open this, so it is never to be edited.
  const STORED_PATH = '.local/state/pxi/saved/May orders.csv.jsonl'
  const STORED = '{"id":12345678901234567890,"2":1.50,"1":"é\\n"}\n"text"\n[]\nnull\n'

  test('what release 1.0 stored is opened, whatever the flags say of other inputs', () => {
    const flags = ['--from', 'csv', '--skip-lines', '1', '--encoding', 'utf-16', '--by', 'jsonObj']
    expect(pxi(['@May orders.csv', ...flags], { files: { [STORED_PATH]: STORED } })).toMatchObject({
      stdout: STORED,
      status: 0,
    })
  })

  test('that is still the stored form, whatever is shown', () => {
    const { folder } = pxi(['--save-as', 'May orders.csv', '--to', 'yaml', '--sort-keys'], { stdin: STORED })
    expect(contentOf(folder, STORED_PATH)).toBe(STORED)
    const modes = [STORED_PATH, '.local/state/pxi'].map(
      (name) => fs.statSync(path.join(folder, name)).mode & 0o777,
    )
    expect(modes).toEqual([0o600, 0o700])
  })

  test('a result may replace the one it came from, unless it is empty', () => {
    const script = `{ pxi --save-as n; pxi @n '. + 1' --save-as n; pxi @n filter false --save-as n; } >/dev/null; pxi @n`
    expect(bash(script, { stdin: '1\n' })).toMatchObject({
      stdout: '2\n',
      stderr: 'pxi: @n was not replaced: the result is empty\n',
    })
  })

  test('a join and read() can name one', () => {
    const files = { '.local/state/pxi/saved/names.jsonl': '{"k":"1","name":"one"}\n' }
    const args = ['--from', 'csv', 'join', '@names', '.k', '[.name, read("@names").length]']
    expect(pxi(args, { files, stdin: 'k\n1\n' }).stdout).toBe('["one",1]\n')
  })

  test('a result that JSON cannot hold is not saved in part', () => {
    const script = `pxi 'x => (x.me = x, x)' --to inspect --save-as loop >/dev/null; echo $?; pxi --list-saved`
    expect(bash(script, { stdin: '{}' })).toMatchObject({
      stdout: '1\n',
      stderr: expect.stringContaining('@loop was not saved'),
    })
  })

  test('they are listed by name, and clearing them spares the history', () => {
    const files = {
      'state/pxi/saved/b.jsonl': '1\n',
      'state/pxi/saved/a\x1b.jsonl': numbered(200),
      'state/pxi/history': '',
    }
    const { folder, stdout } = bash('export XDG_STATE_HOME=$PWD/state; pxi --list-saved; pxi --clear-saved', {
      files,
    })
    expect(stdout.replace(/\d{4}-\d\d-\d\d \d\d:\d\d/g, 'TIME')).toBe(
      '@a\\u001b  1.9 kB  TIME\n@b           2 B  TIME\n',
    )
    expect(fs.readdirSync(path.join(folder, 'state/pxi'), { recursive: true }).sort()).toEqual([
      'history',
      'saved',
    ])
  })

  test.each([[['--save-as', '../up']], [['--save-as', '..']], [['@../up']]])('%j is wrong usage', (args) => {
    const { folder, status } = pxi(args, { stdin: '1\n' })
    expect([status, namesIn(folder)]).toEqual([2, []])
  })
})
