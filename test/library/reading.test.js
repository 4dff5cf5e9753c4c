import fs from 'node:fs'
import path from 'node:path'
import { PassThrough, Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { BadRecordError, read, run, UsageError } from '../../src/engine/index.ts'
import { folderWith } from '../support/command.js'
import { all, bytes, endless } from './support.js'

const TEXT = '{"a":1}\n{"a":"é"}\nnull\n'
const RECORDS = [{ a: 1 }, { a: 'é' }, null]
const fileWith = (name, content) => path.join(folderWith({ [name]: content }), name)

describe('sources', () => {
  test.each([
    ['a file name', () => fileWith('a.jsonl', TEXT)],
    ['a file URL', () => pathToFileURL(fileWith('a b.jsonl', TEXT))],
    ['bytes', () => new TextEncoder().encode(TEXT)],
    ['gzip', () => gzipSync(TEXT)],
    ['a Node stream', () => Readable.from([bytes(TEXT)])],
    ['a stream of strings', () => Readable.from([...TEXT])],
    ['a web stream', () => new Response(TEXT).body],
  ])('reads %s', async (_, source) => {
    expect(await all(read(source()))).toEqual(RECORDS)
  })

  test('a file and a stream of it are read by their extension', async () => {
    const file = fileWith('a.csv', 'a\n1\n')
    expect(await all(read(file))).toEqual([{ a: '1' }])
    expect(await all(read(fs.createReadStream(file)))).toEqual([{ a: '1' }])
  })

  test('the records do not depend on how the source cuts its bytes', async () => {
    const cut = fc.asyncProperty(
      fc.array(fc.jsonValue()),
      fc.integer({ min: 1, max: 40 }),
      async (values, size) => {
        const text = JSON.stringify({ rows: values })
        async function* pieces() {
          for (let at = 0, whole = bytes(text); at < whole.length; at += size)
            yield whole.subarray(at, at + size)
        }
        expect(await all(read(pieces(), { path: '.rows[]', lossy: true }))).toEqual(JSON.parse(text).rows)
      },
    )
    await fc.assert(cut)
  })

  test.each([
    ['missing.json', /missing\.json.*no such file/i],
    ['{"a":1}', /Buffer\.from/],
    [new Response(''), /this is Response/],
    [null, /this is Null/],
  ])('refuses %s', async (source, message) => {
    await expect(all(read(source))).rejects.toThrow(message)
  })

  test("a stream's failure is thrown, after its good records", async () => {
    const error = new Error('connection lost')
    async function* source() {
      yield '1\n2\n'
      throw error
    }
    const seen = []
    await expect(all(read(source()), seen)).rejects.toMatchObject({ name: 'IoError', cause: error })
    expect(seen).toEqual([1, 2])
  })

  test('a stream that fails before it is read does not end the process', async () => {
    const records = read(fs.createReadStream(path.join(folderWith(), 'missing')))
    await sleep(20)
    await expect(all(records)).rejects.toMatchObject({ cause: { code: 'ENOENT' } })
  })
})

describe('stages', () => {
  test('text, functions and verbs mix', async () => {
    const stages = [['filter', (n) => n > 1], '. * factor', async (n) => n + 1, ['head', 2], 'collect']
    expect(await all(run(bytes('1 2 3 4'), stages, { context: { factor: 10 } }))).toEqual([[21, 31]])
  })

  test('a function keeps its closure, on a source large enough for the tuned path', async () => {
    const limit = 2
    const source = bytes('{"n":1}\n{"n":3}\n'.repeat(50_000))
    expect(await all(run(source, [['filter', (x) => x.n > limit], ['count']]))).toEqual([50_000])
  })

  test.each([
    [['.a +'], {}, /column/],
    [[['heads', 1]], {}, /did you mean head/],
    [[['map']], {}, /one function/],
    [[7], {}, /a stage must be/],
    ['.a', {}, /must be an array/],
    [[], { path: '.a' }, /not a path/],
    [[], { delimeter: ';' }, /did you mean delimiter/],
    [[], { maxRecord: '1M' }, /whole number/],
    [[], { pretty: true }, /for writing/],
    [[], { to: 'csv' }, /convert/],
  ])('%j with %j is a usage error, and the stream is closed', async (stages, options, message) => {
    const source = new PassThrough()
    const error = await all(run(source, stages, options)).catch((thrown) => thrown)
    expect(error).toBeInstanceOf(UsageError)
    expect(error.message).toMatch(message)
    expect(source.destroyed).toBe(true)
  })

  test('the option path does not count as a stage', async () => {
    const failureOf = (stage) => all(run(bytes('[1]'), [stage], { path: '.[]' }))
    await expect(failureOf('.a +')).rejects.toMatchObject({ stage: 0 })
    await expect(failureOf('x => x.a.b')).rejects.toMatchObject({ record: { stage: { number: 1 } } })
  })

  test('a switch that is on by default can be turned off', async () => {
    const options = { from: 'csv', fixedLength: false }
    expect(await all(read(bytes('a,b\n1\n'), options))).toEqual([{ a: '1', b: null }])
  })

  test('console and exit() stay inside the run', async () => {
    const notes = []
    const stages = ['console.log("saw", .); . > 1 ? exit(3) : .']
    const results = all(run(bytes('1 2 3'), stages, { onNote: (note) => notes.push(note) }))
    await expect(results).rejects.toThrow('exit(3)')
    expect(notes).toEqual(['saw 1', 'saw 2'])
  })

  test('a user module is loaded only when it is named', async () => {
    const home = folderWith({ '.pxi/index.js': 'exports.context = { twice: (n) => n * 2 }' })
    vi.stubEnv('HOME', home)
    await expect(all(run(bytes('4'), ['twice']))).rejects.toThrow(UsageError)
    vi.unstubAllEnvs()
    expect(await all(run(bytes('4'), ['twice'], { config: path.join(home, '.pxi') }))).toEqual([8])
  })
})

describe('bad records', () => {
  const source = bytes('{"a":{"b":1}}\n{oops\n{}\n{"a":{"b":4}}\n')

  test('go to the handler, and cost only themselves', async () => {
    const bad = []
    const options = { keepText: true, onBadRecord: (record) => bad.push(record) }
    expect(await all(run(source, ['x => x.a.b'], options))).toEqual([1, 4])
    expect(bad).toMatchObject([
      { file: '-', line: 2, text: expect.stringContaining('{oops') },
      { line: 3, stage: { number: 1, text: 'x => x.a.b' } },
    ])
  })

  test('are thrown without one, after the results before them', async () => {
    const seen = []
    const error = await all(run(source, ['.a.b']), seen).catch((thrown) => thrown)
    expect(error).toBeInstanceOf(BadRecordError)
    expect(error.record.line).toBe(2)
    expect(seen).toEqual([1])
  })

  test('a handler that throws ends the run with its error', async () => {
    const error = new Error('enough')
    const onBadRecord = vi.fn(() => {
      throw error
    })
    await expect(all(run(source, ['x => x.a.b'], { onBadRecord }))).rejects.toBe(error)
    expect(onBadRecord).toHaveBeenCalledOnce()
  })
})

describe('pace and ending', () => {
  test('nothing is read before it is asked for, and little ahead of a slow taker', async () => {
    const source = endless()
    const records = read(source)
    await sleep(20)
    expect(source.bytesGiven).toBe(0)
    await records.next()
    await sleep(100)
    expect(source.bytesGiven).toBeLessThan(4_000_000)
    await records.return()
    expect(source.closed).toBe(true)
  })

  test('calls of next() that overlap are answered in order', async () => {
    const records = read(bytes('1 2'))
    const answers = await Promise.all([records.next(), records.next(), records.next()])
    expect(answers.map(({ value }) => value)).toEqual([1, 2, undefined])
  })

  test('an abort ends a wait for a silent web stream, and cancels it', async () => {
    const cancel = vi.fn()
    const controller = new AbortController()
    const waiting = read(new ReadableStream({ cancel }), { signal: controller.signal }).next()
    await sleep(20)
    controller.abort()
    await expect(waiting).rejects.toBe(controller.signal.reason)
    expect(cancel).toHaveBeenCalledOnce()
  })

  test('an abort drops the results that are waiting', async () => {
    const controller = new AbortController()
    const records = read(bytes('[1] [2] [3]'), { signal: controller.signal })
    await records.next()
    await sleep(20)
    controller.abort()
    await expect(records.next()).rejects.toBe(controller.signal.reason)
  })

  test('an abort ends a stage that never settles', async () => {
    const results = run(bytes('1'), [() => new Promise(() => {})], { signal: AbortSignal.timeout(20) })
    await expect(all(results)).rejects.toMatchObject({ name: 'TimeoutError' })
  })

  test('a signal that is already aborted reads nothing', async () => {
    const source = endless()
    await expect(all(read(source, { signal: AbortSignal.abort() }))).rejects.toMatchObject({
      name: 'AbortError',
    })
    expect(source.bytesGiven).toBe(0)
  })
})

test('a large run that is left early gives the event loop the turn in which Node frees its threads', async () => {
  let hasTurned = false
  for await (const record of read(Buffer.from('{"a":1}\n'.repeat(2 ** 18)))) {
    expect(record).toEqual({ a: 1 })
    setImmediate(() => (hasTurned = true))
    break
  }
  expect(hasTurned).toBe(true)
})
