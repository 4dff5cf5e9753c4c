import zlib from 'node:zlib'
import pty from 'node-pty'
import { describe, expect, test } from 'vitest'
import { describeProgress } from '../../src/cli/progress.ts'
import { describeFault } from '../../src/engine/run/fault-text.ts'
import { bash, environmentIn, folderWith, pxi } from '../support/command.js'

test.each([
  [{ file: '-', line: 3 }, 'line 3: wrong'],
  [
    { file: 'a.csv', line: 3, stage: { number: 2, text: 'x =>\n  x.a' } },
    'a.csv, line 3: stage 2 (x => x.a): wrong',
  ],
  [
    { file: 'a.csv', line: 0, stage: { number: 1, text: 'x'.repeat(99) } },
    `stage 1 (${'x'.repeat(79)}…): wrong`,
  ],
])('a fault at %j is worded', (fault, text) => {
  expect(describeFault({ ...fault, message: 'wrong' })).toBe(text)
})

test('no control character of a name, message or record reaches stderr', () => {
  const files = { 'a\x1b[2J': 'one\x1b[1m\x07\n' }
  const { stderr } = pxi(['x => { throw x }', '--from', 'text', '--input', 'a\x1b[2J', '-vv'], { files })
  expect(stderr).toBe(
    'pxi: a\\u001b[2J, line 1: stage 1 (x => { throw x }): one\\u001b[1m\\u0007\n  one\\u001b[1m\\u0007\n',
  )
})

describe('a failed read', () => {
  const files = {
    'cut.gz': zlib.gzipSync('1\n2', { finishFlush: zlib.constants.Z_SYNC_FLUSH }),
    'b.json': '3\n',
  }
  const REPORT = 'pxi: cut.gz: the gzip stream is cut off, so its last records are missing\n'

  test('is named in its place, costs only the rest of its input, and is never ignored', () => {
    expect(bash('pxi cut.gz b.json --ignore-errors 2>&1', { files })).toMatchObject({
      stdout: `1\n${REPORT}3\n`,
      status: 1,
    })
  })

  test('ends the run with --fail-early', () => {
    expect(pxi(['cut.gz', 'b.json', '--fail-early'], { files })).toMatchObject({
      stdout: '1\n',
      stderr: REPORT,
    })
  })

  test('is also what a file is that has gone since the start', () => {
    const stage = 'x => (require("fs").rmSync("cut.gz", {force: true}), x)'
    const result = pxi([stage, 'b.json', 'cut.gz', 'b.json'], { files })
    expect(result).toMatchObject({
      stdout: '3\n3\n',
      stderr: expect.stringMatching(/cut.gz: .*no such file/),
      status: 1,
    })
  })
})

test.each([
  [['x => exit(3)'], 'oops\n1\n', 3],
  [['x => exit(0)'], 'oops\n1\n', 1],
  [['x => exit(true)', '-e'], '1\n', 0],
  [['-e', '--ignore-errors'], 'oops\n', 1],
  [['--input', '.'], '', 2],
  [['--encoding', 'klingon'], '', 2],
])('%j on %j ends with status %i', (args, stdin, status) => {
  expect(pxi(args, { stdin }).status).toBe(status)
})

describe('on a terminal', () => {
  function shown(script, env) {
    const folder = folderWith()
    const terminal = pty.spawn('bash', ['-c', script], {
      cwd: folder,
      env: environmentIn(folder, { TERM: 'xterm', ...env }),
    })
    let text = ''
    terminal.onData((data) => (text += data))
    return new Promise((resolve) => terminal.onExit(() => resolve(text)))
  }

  test('output is coloured, unless NO_COLOR is set and --color does not insist', async () => {
    const colored = async (flags, env) => (await shown(`pxi -n '{a: 1}' ${flags}`, env)).includes('\x1b[')
    expect(await colored('')).toBe(true)
    expect(await colored('--color never')).toBe(false)
    expect(await colored('', { NO_COLOR: '1' })).toBe(false)
    expect(await colored('--color always', { NO_COLOR: '1' })).toBe(true)
  })

  test('a long run shows progress where stdout is elsewhere, and clears it for reports and at the end', async () => {
    const slow = `echo 1 | pxi 'async x => { await new Promise(done => setTimeout(done, 1500)); throw "late" }'`
    const [redirected, direct] = await Promise.all([shown(`${slow} >out`), shown(slow)])
    expect(redirected).toMatch(/^(?:\rpxi: \d B, .* s\x1b\[K)+\r\x1b\[Kpxi: line 1: .*late\r\n/)
    expect(direct).toMatch(/^pxi: line 1: [^\r]*late\r\n$/)
  })

  test('what a stage logs cannot command it', async () => {
    const text = await shown(`pxi -n 'x => { console.log("\\x1b[2J"); console.error("\\x07") }'`)
    expect(text).toBe('\\u001b[2J\r\n\\u0007\r\n')
  })

  test('records are read from it until Ctrl+D', async () => {
    const folder = folderWith()
    const terminal = pty.spawn('bash', ['-c', `pxi '. * 2' >out; cat out`], {
      cwd: folder,
      env: environmentIn(folder),
    })
    let text = ''
    terminal.onData((data) => (text += data))
    terminal.write('21\n\x04')
    await new Promise((resolve) => terminal.onExit(resolve))
    expect(text).toMatch(/42\r\n$/)
  })
})

test('progress gives a share only of a known total', () => {
  expect(describeProgress(1.25e9, 2.6e9, 4)).toBe('1.3 GB of 2.6 GB (48%), 313 MB/s, 4 s')
  expect(describeProgress(999_700, undefined, 2)).toBe('1.0 MB, 500 kB/s, 2 s')
})
