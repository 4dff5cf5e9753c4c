// Reaching beyond the records at hand, without a terminal.
import zlib from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'
import { bytesInput } from '../../src/engine/io/inputs.ts'
import { runPipeline } from '../../src/engine/run/run.ts'
import { LineWindow } from '../../src/tui/preview/line-window.ts'
import { sieveFor } from '../../src/tui/preview/sieve.ts'
import { holdsMatch, patternOf } from '../../src/tui/sheets/search.ts'
import { stretchIn, totalIn } from '../../src/tui/state/content.ts'
import { indexAtCursor, targetOf } from '../../src/tui/state/scrolling.ts'
import { folderWith } from '../support/command.js'
import { runsTimes } from '../support/runs.js'
import { Driver } from './driver.js'
import { jsonLines } from './explorer.js'

test('the sieve lets through every record that a pattern matches', () => {
  const piece = fc.constantFrom(
    ...'abA1 :"é.*+?|()^$/',
    ...['\\.', '\\\\', '\\d', '\\x61', '\\n', '[a|]', '{0}', '{1,2}', '{', '(?!', '\\b'],
  )
  const text = fc.string({ unit: fc.constantFrom(...'abA1 :".\\\né/{'), maxLength: 5 })
  const patterns = fc.array(piece, { minLength: 1, maxLength: 4 }).map((pieces) => pieces.join(''))
  let sieved = 0
  fc.assert(
    fc.property(patterns, text, text, fc.constantFrom('values', 'nodes'), (source, key, value, searched) => {
      let pattern
      try {
        pattern = patternOf(source)
      } catch {
        return
      }
      const sieve = sieveFor(pattern, searched)
      if (!sieve || !holdsMatch({ value: { [key]: value } }, pattern, searched)) return
      sieved++
      expect(
        Buffer.from(JSON.stringify({ [key]: value }))
          .toString('latin1')
          .search(sieve),
      ).not.toBe(-1)
    }),
    runsTimes(200),
  )
  expect(sieved).toBeGreaterThan(100)
})

test('a window holds the lines around the one that is found, wherever writes are cut', () => {
  fc.assert(
    fc.property(fc.nat(1500), fc.nat(1600), fc.integer({ min: 7, max: 70_000 }), (last, wanted, size) => {
      const lines = Array.from({ length: last + 1 }, (_, n) => `${n}${'é'.repeat(n % 40)}`)
      const bytes = Buffer.from(lines.join('\n'))
      const window = new LineWindow(({ first, count }) => ({
        index: Math.min(wanted, first + count - 1),
        isSettled: wanted < first + count,
      }))
      let at = 0
      while (at < bytes.length && window.add(bytes.subarray(at, at + size))) at += size
      const index = Math.min(wanted, last)
      const start = Math.max(0, index - 500)
      expect(window.finish(at >= bytes.length)).toMatchObject({
        index,
        start,
        lines: lines.slice(start, index + 501),
      })
    }),
  )
})

test('n and N visit the matches in order and go round, in each view', async () => {
  const rare = [7, 130, 131, 1400, 2999]
  const folder = folderWith({
    'a.jsonl': jsonLines(3000, (n) => ({ n, in: { tag: rare.includes(n) ? 'Süd "x"' : 'north' } })),
  })
  for (const views of ['', 'vv', 'vvv']) {
    const driver = await Driver.open(folder, 'a.jsonl')
    const visited = []
    for (const keys of [`${views}/süd<Enter>`, ...'nnnnnNNNN'])
      visited.push(indexAtCursor(await driver.press(keys), 'input'))
    expect(visited).toEqual([...rare, 7, 2999, 1400, 131, 130])
  }
})

test('scrolling passes every record once, in both directions, with few at hand', async () => {
  const driver = await Driver.open(folderWith({ 'a.jsonl': jsonLines(2500, (n) => ({ n })) }), 'a.jsonl')
  const at = () => targetOf(driver.state).found.value
  for (const [key, step, end] of [
    ['j', 10, 2499],
    ['k', -10, 0],
  ])
    while (at() !== end) {
      const next = Math.max(0, Math.min(2499, at() + step))
      await driver.press(key.repeat(10))
      expect(at()).toBe(next)
      expect(stretchIn(driver.state, 'input').samples.length).toBeLessThanOrEqual(1001)
    }
})

test('totals are those of the whole input, though head stops early and a late record is bad', async () => {
  const folder = folderWith({ 'a.jsonl': `${jsonLines(900, (n) => ({ n }))}bad\n` })
  const stages = [
    { verb: 'filter', args: ['.n % 3'] },
    { verb: 'head', args: ['150'] },
  ]
  const { state } = await Driver.open(folder, 'a.jsonl', { stages })
  expect(Object.values(state.preview.totals)).toEqual(
    [900, 600, 150].map((count) => ({ count, isFinal: true })),
  )
  expect([totalIn(state, 'input').count, stretchIn(state, 'input').more]).toEqual([600, true])
  const few = await Driver.open(folder, 'a.jsonl', { stages: stages.with(1, { verb: 'head', args: ['2'] }) })
  expect(totalIn(few.state, 'input')).toEqual({ count: 600, isFinal: true })
  const plain = await Driver.open(folder, 'a.jsonl')
  expect([totalIn(plain.state, 'input').count, plain.state.preview.answer.faultCount]).toEqual([900, 1])
})

test('progress through gzip keeps step with the records', async () => {
  const total = 100_000
  const packed = zlib.gzipSync(
    jsonLines(total, (n) => ({ n, text: 'x'.repeat(60) })),
    { level: 1 },
  )
  const gaps = []
  const progress = (bytes, records) => void gaps.push(Math.abs(bytes / packed.length - records / total))
  await runPipeline({
    pipeline: { inputs: [], stages: [], options: {} },
    registry: builtinRegistry(),
    inputs: [bytesInput('-', packed)],
    listener: { progress, fault() {}, note() {}, printError() {} },
  })
  expect(gaps.length).toBeGreaterThan(5)
  expect(Math.max(...gaps)).toBeLessThan(0.05)
})
