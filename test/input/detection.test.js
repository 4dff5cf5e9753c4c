import { setTimeout } from 'node:timers/promises'
import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { TunedRun } from '../../src/engine/tuned/tuned-run.ts'
import { runsTimes } from '../support/runs.js'
import { read } from './binary-support.js'
import { arrivals, cutSource } from './support.js'

/** An endless input that never falls silent for long. */
function trickle(header, row) {
  let reads = 0
  const next = (into) => setTimeout(100).then(() => into.write(reads++ === 0 ? header : row))
  return { name: '-', open: () => ({ read: next, close() {} }) }
}

test.concurrent.each([
  ['auto', 'a,b\n', '1,2\n'],
  ['table', 'a  b\n', '1  2\n'],
])('--from %s does not wait for its whole sample of a slow input', async (from, header, row) => {
  const { stdout } = await read(trickle(header, row), { from, stages: [['head', '1']] })
  expect(stdout).toBe('{"a":"1","b":"2"}\n')
})

test('--from auto takes the tuned path, to the same result', async () => {
  const readerFor = vi.spyOn(TunedRun.prototype, 'readerFor')
  const text = `n,word\n${Array.from({ length: 20_000 }, (_, n) => `${n},w${n % 7}\n`).join('')}`
  const found = (noOptimize) => read(text, { from: 'auto', stages: ['.word'], options: { noOptimize } })
  expect(await found(false)).toEqual(await found(true))
  expect(readerFor).toHaveBeenCalled()
})

test('--from auto gives the same records and reports, wherever reads cut the input', () => {
  const pieces = fc.constantFrom(
    ...'a1é,\t"=:|-#<>[]{} ',
    '  ',
    '\n',
    '\n',
    '\r\n',
    'k=v ',
    '"a":1',
    '<a>',
    '</a>',
  )
  return fc.assert(
    fc.asyncProperty(fc.array(pieces, { maxLength: 40, size: 'max' }), arrivals, async (drawn, arrival) => {
      const bytes = Buffer.from(drawn.join(''))
      const cut = { name: '-', open: () => cutSource(bytes, arrival) }
      expect(await read(cut, { from: 'auto' })).toEqual(await read(bytes, { from: 'auto' }))
    }),
    runsTimes(1),
  )
})
