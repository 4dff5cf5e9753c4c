import fs from 'node:fs'
import path from 'node:path'
import { PassThrough } from 'node:stream'
import zlib from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { streamInput } from '../../src/engine/io/inputs.ts'
import { contentOf, numbered, start, until } from '../output/support.js'
import { bash, folderWith } from '../support/command.js'

describe('every way of handing over bytes gives them all', () => {
  const files = { 'in.jsonl': numbered(50_000) }

  test.each([
    'pxi <in.jsonl',
    'cat in.jsonl | pxi',
    'cat in.jsonl | pxi /dev/stdin',
    '{ head -c 3 in.jsonl; sleep 0.3; tail -c +4 in.jsonl; } | pxi - -',
    'gzip <in.jsonl | pxi',
    'pxi <(cat in.jsonl) <(true) /dev/null',
    'mkfifo p; { sleep 0.3; cat in.jsonl >p; } & pxi p',
    'mkfifo p; cat in.jsonl >p & pxi <p',
  ])('%s', (script) => {
    const { stdout, stderr } = bash(script, { files })
    expect([stdout === files['in.jsonl'], stderr]).toEqual([true, ''])
  })

  test('a file on stdin is read from where the shell left it', () => {
    expect(bash('{ read -r _; pxi head 1; } <in.jsonl', { files }).stdout).toBe('{"n":1}\n')
  })
})

test.runIf(process.platform === 'linux')('a waiting stdin stays blocking for others who share it', () => {
  const flags = `fs.readFileSync("/proc/self/fdinfo/0", "utf8").match(/flags:\\s*(\\d+)/)[1]`
  const stage = `'x => { const fs = require("fs"); return parseInt(${flags}, 8) & fs.constants.O_NONBLOCK }'`
  // The first is a socket, the second a pipe.
  expect(bash(`pxi ${stage}; { sleep 0.5; echo 1; } | pxi ${stage}`, { stdin: '1\n' }).stdout).toBe('0\n0\n')
})

test('head ends a run whose stdin stays open', async () => {
  const run = start(['head', '1'], folderWith())
  run.child.stdin.write('{}')
  expect([await run.ended, run.stdout]).toEqual([{ status: 0, signal: null }, '{}\n'])
})

describe('a stream', () => {
  async function readAll(source) {
    const into = Buffer.alloc(3)
    const bytes = []
    for (let length; (length = await source.read(into)) > 0;) bytes.push(...into.subarray(0, length))
    return Buffer.from(bytes).toString()
  }

  test('may give bytes and strings, even cut inside a character', async () => {
    const chunks = ReadableStream.from(['a\ud83d', '', '\ude00', Uint8Array.of(0x62, 0x63).subarray(1)])
    expect(await readAll(streamInput('s', chunks).open())).toBe('a😀c')
  })

  test('is destroyed by close, even while a read waits', async () => {
    const stream = new PassThrough()
    const source = streamInput('s', stream).open()
    const reading = source.read(Buffer.alloc(8))
    source.close()
    expect([await reading, stream.destroyed]).toEqual([0, true])
  })

  test('of objects is a failed read', async () => {
    await expect(readAll(streamInput('s', ReadableStream.from([{}])).open())).rejects.toThrow(
      /bytes or strings/,
    )
  })
})

describe('--follow', () => {
  async function following(content, ...args) {
    const folder = folderWith({ 'log.csv': content })
    const run = start(['--follow', 'log.csv', 'x => Object.entries(x).join(" ")', '-r', ...args], folder)
    const inFolder = (name) => path.join(folder, name)
    return { folder, run, inFolder, shows: (text) => until(() => run.stdout.endsWith(text)) }
  }

  test('a rotated log is read to its end, and the new one has its own header and encoding', async () => {
    const { run, inFolder, shows } = await following('a,b\n1,2\n')
    await shows('a,1 b,2\n')
    fs.renameSync(inFolder('log.csv'), inFolder('log.1'))
    fs.appendFileSync(inFolder('log.1'), '3,4\n')
    await shows('a,3 b,4\n')
    fs.writeFileSync(inFolder('log.csv'), '')
    fs.appendFileSync(inFolder('log.1'), '5,6\n')
    await shows('a,5 b,6\n')
    fs.appendFileSync(inFolder('log.1'), '7,8\n')
    fs.appendFileSync(inFolder('log.csv'), '\ufeffc;d\n9;é\n', 'utf16le')
    await shows('c,9 d,é\n')
    expect([run.stdout, run.stderr]).toEqual(['a,1 b,2\na,3 b,4\na,5 b,6\na,7 b,8\nc,9 d,é\n', ''])
  })

  test('a file that was rewritten longer than it was is read from its top', async () => {
    const { run, inFolder, shows } = await following('a,b\n1,2\n')
    await shows('a,1 b,2\n')
    fs.writeFileSync(inFolder('log.csv'), 'c,d\n3,4\n5,6\n', { flag: 'r+' })
    await shows('c,5 d,6\n')
    expect(run.stdout).toBe('a,1 b,2\nc,3 d,4\nc,5 d,6\n')
  })

  test('gzip members are followed, and the output file grows as they come', async () => {
    const { folder, run, inFolder } = await following(zlib.gzipSync('a,b\n1,2\n'), '-o', 'out.gz')
    const unpacked = () =>
      zlib.gunzipSync(contentOf(folder, 'out.gz', null), { finishFlush: zlib.constants.Z_SYNC_FLUSH })
    await until(() => fs.existsSync(inFolder('out.gz')))
    fs.appendFileSync(inFolder('log.csv'), zlib.gzipSync('3,4\n'))
    await until(() => unpacked().includes('b,4'))
    run.child.kill('SIGINT')
    await run.ended
    expect(unpacked().toString()).toBe('a,1 b,2\na,3 b,4\n')
  })
})
