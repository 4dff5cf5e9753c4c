import { Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, test } from 'vitest'
import { WRITERS } from '../../src/engine/formats/index.ts'
import { BadRecordError, convert, read, transform, write } from '../../src/engine/index.ts'
import { all, bytes, endless } from './support.js'

describe('write', () => {
  test.each(WRITERS.map(({ name }) => name))('gives what convert gives, as %s', async (to) => {
    // Names in XML and in the shell cannot start with a digit.
    const source = bytes(`{"name":"Ada, A.","${['xml', 'env'].includes(to) ? 'n' : '7'}":1.50}\n`)
    const output = to === 'dsv' ? { delimiter: '|' } : {}
    const written = await text(write(read(source), { to, ...output }))
    expect(written).not.toBe('')
    expect(written).toBe(await text(convert(source, [], { to, output })))
  })

  test('a record that the format cannot hold is bad, by its number', async () => {
    const loop = {}
    loop.self = loop
    const bad = []
    expect(await text(write([1, loop, 3], { onBadRecord: ({ line }) => bad.push(line) }))).toBe('1\n3\n')
    expect(bad).toEqual([2])
    await expect(text(write([1, loop]))).rejects.toThrow(BadRecordError)
  })

  test('refuses a single record', async () => {
    await expect(text(write({ a: 1 }))).rejects.toThrow('pass [record]')
  })

  test('text is passed on while the records pause, and leaving does not wait for them', async () => {
    async function* records() {
      yield { a: 1 }
      await new Promise(() => {})
    }
    const pieces = write(records(), { to: 'csv' })
    expect(String((await pieces.next()).value)).toBe('a\n1\n')
    await pieces.return()
  })

  test('takes few records ahead of a slow taker', async () => {
    let taken = 0
    function* records() {
      for (;;) yield taken++
    }
    const pieces = write(records())
    await pieces.next()
    await sleep(50)
    expect(taken).toBeLessThan(100_000)
    await pieces.return()
  })
})

describe('convert', () => {
  test("the input's options do not reach the output", async () => {
    const source = bytes('a|b\n1|2\n')
    const options = { from: 'csv', delimiter: '|', to: 'csv' }
    expect(await text(convert(source, [], options))).toBe('a,b\n1,2\n')
    expect(await text(convert(source, [], { ...options, output: { skipHeader: true } }))).toBe('1,2\n')
  })

  test('pieces stay whole after later ones are made', async () => {
    const lines = Array.from({ length: 100_000 }, (_, n) => `{"n":${n}}\n`).join('')
    expect(Buffer.concat(await all(convert(bytes(lines), []))).equals(bytes(lines))).toBe(true)
  })

  test('the results before a bad record come before its error', async () => {
    const seen = []
    await expect(all(convert(bytes('{"a":1}\n{oops\n{"a":3}\n'), [], { to: 'csv' }), seen)).rejects.toThrow(
      BadRecordError,
    )
    expect(seen.join('')).toBe('a\n1\n')
  })
})

describe('transform', () => {
  const through = (chunks, stream, seen) =>
    pipeline(Readable.from(chunks), stream, (results) => all(results, seen))

  test('gives values, or bytes in a format', async () => {
    const chunks = ['{"a":1}\n{"a"', ':2}']
    expect(await through(chunks, transform(['.a']))).toEqual([1, 2])
    expect((await through(chunks, transform([], { to: 'csv' }))).join('')).toBe('a\n1\n2\n')
    expect(await through([], transform([['count']]))).toEqual([0])
  })

  test('gives a result before its input ends', async () => {
    const stream = transform()
    stream.write('{"a":1}\n')
    expect((await stream[Symbol.asyncIterator]().next()).value).toEqual({ a: 1 })
    stream.destroy()
  })

  test('null is a bad record, not the end of the stream', async () => {
    const bad = []
    const stream = transform([], { onBadRecord: ({ line }) => bad.push(line) })
    expect(await through(['1\nnull\n3\n'], stream)).toEqual([1, 3])
    expect(bad).toEqual([2])
  })

  test('an error reaches the pipeline', async () => {
    await expect(through(['{oops\n'], transform())).rejects.toThrow(BadRecordError)
    await expect(through(['1'], transform(['.a +']))).rejects.toThrow(/column/)
  })

  test('the results before a bad record are not lost to its error', async () => {
    const seen = []
    await expect(through(['1\n2\n3\n{oops\n'], transform(), seen)).rejects.toThrow(BadRecordError)
    expect(seen).toEqual([1, 2, 3])
  })

  test('after head, the rest of the input is taken and dropped', async () => {
    const chunks = Array.from({ length: 100 }, (_, n) => `${n}\n`)
    expect(await through(chunks, transform([['head', 2]]))).toEqual([0, 1])
  })

  test('holds its writer back while nobody reads', async () => {
    const source = endless()
    const stream = transform()
    const piped = pipeline(Readable.from(source), stream)
    await sleep(100)
    expect(source.bytesGiven).toBeLessThan(4_000_000)
    stream.destroy(new Error('enough'))
    await expect(piped).rejects.toThrow('enough')
  })
})
