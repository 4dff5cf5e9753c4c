// What happens to files and streams when a real process is killed, runs out of room, or loses its reader.
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { buildSync } from 'esbuild'
import { describe, expect, test } from 'vitest'
import { bash, folderWith } from '../support/command.js'
import { contentOf, namesIn, numbered, start, until } from './support.js'

const ORIGINAL = numbered(1000)
// Enough output for a temporary file.
const INFLATED = '"x".repeat(10_000)'
const HANGS_HALFWAY = `x => x.n === 500 ? new Promise(done => setTimeout(done, 60_000)) : ${INFLATED}`
const onLinux = process.platform === 'linux'
const hasTemporaryFile = (folder) => namesIn(folder).some((name) => name.startsWith('.pxi-'))

async function killedHalfway(args, signal) {
  const folder = folderWith({ 'in.jsonl': ORIGINAL, 'out.jsonl': 'old\n' })
  const run = start([HANGS_HALFWAY, 'in.jsonl', ...args], folder)
  await until(() => hasTemporaryFile(folder))
  run.child.kill(signal)
  expect(await run.ended).toEqual({ status: null, signal })
  expect([contentOf(folder, 'in.jsonl'), contentOf(folder, 'out.jsonl')]).toEqual([ORIGINAL, 'old\n'])
  return folder
}

describe.each([[['--in-place']], [['-o', 'out.jsonl']]])('killed in the middle of %j', (args) => {
  const signals = ['SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGABRT', 'SIGALRM', 'SIGUSR2', 'SIGVTALRM']
  signals.push('SIGXCPU', 'SIGSYS', 'SIGTRAP', ...(onLinux ? ['SIGIO', 'SIGPWR', 'SIGSTKFLT'] : []))

  test.each(signals)('%s leaves the files whole, and nothing else', async (signal) => {
    expect(namesIn(await killedHalfway(args, signal))).toEqual(['in.jsonl', 'out.jsonl'])
  })

  test('SIGKILL leaves the files whole', async () => {
    expect(hasTemporaryFile(await killedHalfway(args, 'SIGKILL'))).toBe(true)
  })
})

test('a signal that comes with the last record still keeps the input', async () => {
  const folder = folderWith({ 'in.jsonl': ORIGINAL })
  const signalsAtEnd = `x => (x.n === 999 && process.kill(process.pid), ${INFLATED})`
  expect(await start([signalsAtEnd, 'in.jsonl', '--in-place'], folder).ended).toMatchObject({
    signal: 'SIGTERM',
  })
  expect([namesIn(folder), contentOf(folder, 'in.jsonl')]).toEqual([['in.jsonl'], ORIGINAL])
})

test('Ctrl+C stops an endless loop that has written little', async () => {
  const folder = folderWith({ 'in.jsonl': ORIGINAL })
  const loopsAtEnd = 'x => { if (x.n < 999) return x; console.error("looping"); for (;;); }'
  const run = start([loopsAtEnd, 'in.jsonl', '--in-place'], folder)
  await until(() => run.stderr.includes('looping'))
  run.child.kill('SIGINT')
  expect(await run.ended).toMatchObject({ signal: 'SIGINT' })
})

test('a signal is served while nobody reads stdout', async () => {
  const folder = folderWith({ 'in.jsonl': ORIGINAL })
  const saved = path.join(folder, '.local/state/pxi/saved')
  // The first results fill the saved file but not stdout, and the later ones fill both.
  const args = [`x => x.n < 500 ? {hidden: ${INFLATED}} : ${INFLATED}`, '--keep', '["shown"]']
  const run = start([...args, 'in.jsonl', '--save-as', 'all'], folder, { reads: false })
  await until(() => run.child.stdout.readableLength >= run.child.stdout.readableHighWaterMark)
  expect(hasTemporaryFile(saved)).toBe(true)
  run.child.kill('SIGTERM')
  expect(await run.ended).toMatchObject({ signal: 'SIGTERM' })
  expect(namesIn(saved)).toEqual([])
})

test('process.exit() in a stage leaves no temporary file', () => {
  const script = `pxi 'x => x.n < 999 ? ${INFLATED} : process.exit(7)' in.jsonl -o out`
  const { folder, status } = bash(script, { files: { 'in.jsonl': ORIGINAL } })
  expect([status, namesIn(folder)]).toEqual([7, ['in.jsonl']])
})

test("a program's own signal handler stays, and decides whether it ends", () => {
  const folder = folderWith()
  const contents = `
    import { createTemporaryFile } from '../../src/engine/system/temporary.ts'
    const timer = setTimeout(() => {}, 60_000)
    process.on('SIGTERM', () => {
      console.log(require('node:fs').existsSync(file.path), process.listenerCount('SIGTERM'), process.listenerCount('SIGINT'))
      clearTimeout(timer)
    })
    const file = createTemporaryFile('test')
    console.log(file.path.startsWith(process.env.TMPDIR), require('node:fs').statSync(file.path).mode & 0o777)
    process.kill(process.pid)`
  const outfile = path.join(folder, 'program.cjs')
  buildSync({ stdin: { contents, resolveDir: import.meta.dirname }, bundle: true, platform: 'node', outfile })
  const { stdout, status } = spawnSync(process.execPath, [outfile], {
    env: { TMPDIR: folder },
    encoding: 'utf8',
  })
  expect([stdout, status]).toEqual([`true ${0o600}\nfalse 1 0\n`, 0])
})

describe('no room', () => {
  const files = { 'in.jsonl': ORIGINAL, 'out.gz': 'old' }

  test.each(['--in-place', '-o in.jsonl', '-o out.gz', '--save-as big >/dev/null'])('%s', (target) => {
    const stage = `'x => Array.from({length: 30}, Math.random)'`
    const { folder, status, stderr } = bash(`ulimit -f 64; pxi ${stage} in.jsonl ${target}`, { files })
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^pxi: .*cannot write .*: file too large\n$/)])
    expect([contentOf(folder, 'in.jsonl'), contentOf(folder, 'out.gz')]).toEqual([ORIGINAL, 'old'])
    expect(fs.readdirSync(folder, { recursive: true }).join()).not.toMatch(/\.pxi-|big/)
  })

  test.runIf(onLinux).each(['>/dev/full', '-o /dev/full'])('%s', (target) => {
    const { status, stderr } = bash(`pxi in.jsonl ${target}`, { files })
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^pxi: cannot write .*no space left on device\n$/),
    ])
  })

  test.runIf(onLinux)('for the rejects keeps the input', () => {
    const { folder, status } = bash('pxi in.jsonl --in-place --ignore-errors --rejects /dev/full', {
      files: { 'in.jsonl': '1\noops\n' },
    })
    expect([status, contentOf(folder, 'in.jsonl')]).toEqual([1, '1\noops\n'])
  })

  test.runIf(onLinux)('on stderr costs no record', () => {
    expect(bash('pxi 2>/dev/full', { stdin: 'oops\n1\n' })).toMatchObject({ stdout: '1\n', status: 1 })
  })
})

describe('the reader of the output', () => {
  const files = { 'in.jsonl': `"${'x'.repeat(997)}"\n`.repeat(6000) }
  // Touching process.stdout makes a pipe non-blocking.
  const NON_BLOCKING = `'process.stdout, x => x'`

  test.each(['', NON_BLOCKING, '--save-as all'])('loses nothing by being slow (%s)', (args) => {
    const script = `set -o pipefail; pxi ${args} in.jsonl | { head -c 1 >got; sleep 0.3; cat >>got; }`
    const { folder, status, stderr } = bash(script, { files })
    expect([status, stderr]).toEqual([0, ''])
    expect(contentOf(folder, 'got') === files['in.jsonl']).toBe(true)
  })

  test.each(['', NON_BLOCKING, '-o /dev/stdout'])('ends the run quietly by leaving (%s)', (args) => {
    const script = `yes 1 2>/dev/null | pxi ${args} | { head -n 1; sleep 0.2; }; exit \${PIPESTATUS[1]}`
    expect(bash(script)).toMatchObject({ stdout: '1\n', stderr: '', status: 0 })
  })

  test('leaves no partial result saved', () => {
    const { stdout, stderr } = bash('pxi in.jsonl --save-as all | head -c 2; pxi --list-saved', { files })
    expect([stdout, stderr]).toEqual(['"x', expect.stringContaining('@all was not saved')])
  })
})
