import { Readable } from 'node:stream'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { streamInput } from '../../src/engine/io/inputs.ts'
import { Spool } from '../../src/tui/host/spool.ts'
import { closeOff } from '../../src/tui/preview/outline.ts'
import { Profiler } from '../../src/tui/preview/profile.ts'
import { folderWith } from '../support/command.js'

test('any beginning of a document closes to a document, and the whole to itself', () => {
  fc.assert(
    fc.property(fc.jsonValue(), fc.nat(), fc.constantFrom(0, 2), (value, cut, indent) => {
      const text = JSON.stringify({ value }, null, indent)
      expect(JSON.parse(closeOff(text.slice(0, 1 + (cut % text.length))))).toBeTypeOf('object')
      expect(closeOff(text)).toBe(text)
    }),
  )
})

test('a full spool pauses, and replays its file and then the rest of the pipe, once', async () => {
  const chunks = Array.from({ length: 10 }, (_, index) => `${index}`.repeat(10))
  const spool = new Spool(streamInput('-', Readable.from(chunks)).open(), `${folderWith()}/spool`, 30)
  await expect.poll(() => spool.state).toBe('paused')
  expect(spool.size).toBe(30)
  const replayed = async () => (await Readable.from(spool.replay()).toArray()).join('')
  expect(await replayed()).toBe(chunks.join(''))
  await expect(replayed()).rejects.toThrow('already been read')
})

test('a profile has a histogram for measures, and the commonest of other values', () => {
  const profiler = new Profiler()
  for (let n = 0; n < 24; n++)
    profiler.add({ n: String(n), kind: n < 6 ? 'a' : n < 18 ? 'b' : '', tags: [{ on: true }, {}] })
  expect(profiler.profile(true).fields).toMatchObject([
    {
      path: ['n'],
      types: ['string'],
      filled: 1,
      distinct: '24',
      range: ['0', '23'],
      histogram: Array(12).fill(2),
    },
    {
      path: ['kind'],
      filled: 0.75,
      distinct: '2',
      commonest: [
        ['"b"', 2 / 3],
        ['"a"', 1 / 3],
      ],
    },
    { path: ['tags'], types: ['array'] },
    { path: ['tags', null, 'on'], filled: 0.5 },
  ])
})
