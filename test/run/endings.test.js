import { describe, expect, test } from 'vitest'
import { SIZES } from '../../src/engine/run/run.ts'
import { IoError, ReaderLeft } from '../../src/engine/system/errors.ts'
import { bash, pxi } from '../support/command.js'
import { runOn } from '../support/engine.js'
import { numbers, openInput, pause, transcript } from './support.js'

const sizes = { ...SIZES, plainBlock: 64 }

function block(ms) {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms)
}

describe('a destination', () => {
  test('that is slow holds the input back, and loses nothing', async () => {
    let calls = 0
    let callsWhileHeld
    let written = ''
    async function write(bytes) {
      const isFirst = written === ''
      written += bytes
      if (!isFirst) return
      await pause(100)
      callsWhileHeld = calls
    }
    const stages = [(x) => (calls++, `${x}`.padEnd(1000))]
    await runOn(numbers(1000), { stages }, { destination: { write }, sizes })
    expect(callsWhileHeld).toBeLessThan(200)
    expect(written.replace(/[" ]/g, '')).toBe(numbers(1000))
  })

  test('that leaves ends the run quietly', async () => {
    const destination = { write: () => Promise.reject(new ReaderLeft()) }
    expect(await transcript(openInput('1\n'), {}, { destination })).toBe('readerLeft')
  })

  test('that fails makes the run fail', async () => {
    const destination = { write: () => Promise.reject(new IoError('full')) }
    await expect(runOn('1\n', {}, { destination })).rejects.toThrow('full')
  })
})

describe('an abort', () => {
  const abortedSoon = () => ({ signal: AbortSignal.timeout(200) })

  test('ends a wait for input, and no stage is told of an end', async () => {
    expect(await transcript(openInput('1\n'), { stages: [['count']] }, abortedSoon())).toBe('aborted')
  })

  test('ends a wait for a promise, after what is finished', async () => {
    const stop = new AbortController()
    const stages = [(x) => (x < 3 ? x : new Promise(() => setTimeout(() => stop.abort())))]
    expect(await transcript(numbers(5), { stages }, { signal: stop.signal })).toBe('1 2 aborted')
  })

  test('ends a wait for the destination', async () => {
    const destination = { write: () => new Promise(() => {}) }
    expect(await transcript('1\n', {}, { destination, ...abortedSoon() })).toBe('aborted')
  })

  test.each([[[]], [[['sortBy', 'x']]]])(
    'interrupts slow functions within a block, after %j',
    async (before) => {
      const stop = new AbortController()
      let calls = 0
      const stages = [...before, (x) => (calls++, block(30), x)]
      const destination = { write: () => void setImmediate(() => stop.abort()) }
      const { ending } = await runOn(numbers(100), { stages }, { destination, signal: stop.signal })
      expect(ending).toBe('aborted')
      expect(calls).toBeLessThan(20)
    },
  )
})

describe('head 0', () => {
  const stages = [['head', '0']]

  test.each(['a,b\n1,2\n3\n', 'a,b', 'Title\na,b\n1,2\n3,4\n'])('writes the header of %j', async (input) => {
    expect(await transcript(input, { stages, from: 'csv', to: 'csv' })).toBe('a,b complete')
  })

  test('reads no further than the header', async () => {
    expect(await transcript(openInput('a,b\n'), { stages, from: 'csv', to: 'csv' })).toBe('a,b complete')
  })

  test('does not wait for input that has no header', async () => {
    expect(await transcript(openInput(''), { stages, to: 'csv' })).toBe('complete')
  })
})

describe('the command', () => {
  test.each([
    ['json', '{"x":1}\n'],
    ['csv', 'x\n1\n'],
  ])('writes finished %s when a function ends the process', (format, stdout) => {
    const args = ['x => x > 1 ? process.exit(3) : {x}', '--to', format]
    expect(pxi(args, { stdin: numbers(3) })).toMatchObject({ stdout, stderr: '', status: 3 })
  })

  test('fails if a promise never settles', () => {
    const result = pxi(['x => x > 1 ? new Promise(() => {}) : x'], { stdin: numbers(3) })
    expect(result).toMatchObject({
      stdout: '1\n',
      stderr: expect.stringContaining('never settled'),
      status: 1,
    })
  })

  test('says so when the heap is full', () => {
    const script = `yes '{"a":[1,2],"b":{}}' | NODE_OPTIONS=--max-old-space-size=300 pxi collect`
    const stderr = expect.stringMatching(/^pxi: out of memory.*--max-old-space-size=\d+\n$/)
    expect(bash(script)).toMatchObject({ stdout: '', stderr, status: 1 })
  })

  test('fails if a sort cannot spill', () => {
    const script = `yes '"${'x'.repeat(4000)}"' | TMPDIR=/dev/null/none pxi sortBy .length`
    const stderr = expect.stringMatching(/^pxi: [^\n]*TMPDIR[^\n]*\n$/)
    expect(bash(script)).toMatchObject({ stdout: '', stderr, status: 1 })
  })

  test('gives the one record of --null-input a place', () => {
    expect(pxi(['-n', '[$file, $line, $index]']).stdout).toBe('["-",0,0]\n')
  })
})
