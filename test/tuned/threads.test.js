// Real worker threads, which against-plain.test.js replaces. Small blocks and a slow reader let them take part.
import { expect, test, vi } from 'vitest'
import { BlockReader } from '../../src/engine/tuned/block-reader.ts'
import { pxi } from '../support/command.js'
import { runOn } from '../support/engine.js'

const sizes = { plainBlock: 64, tunedBlock: 4096, tunedFrom: 0, threadsFrom: 0 }

const lines = (count, line) => Array.from({ length: count }, (_, n) => `${line(n)}\n`).join('')
const log = lines(6000, (n) =>
  n % 499 === 7
    ? '{"torn":['
    : JSON.stringify({ n, s: `é"${n % 13}`, ms: ((n * 7919) % 1000) / 8, o: n % 311 ? { a: n } : null }),
)
const sheet = `n,s,ms\n${lines(9000, (n) => (n % 701 === 7 ? 'short' : `${n},"${n % 13}\n${n},x,1\n""",${n / 8}`))}`

test.each([
  ['a field', log, { stages: ['x => x.o.a'] }],
  ['an edit, as CSV', log, { stages: ['.slow = .ms > 50'], to: 'csv' }],
  ['one array', log, { stages: [['filter', '.ms > 50']], to: 'array' }],
  ['groups', log, { stages: [['aggregate', '{s: .s, n: count(), ms: mean(.ms), last: last(.n)}']] }],
  ['the top ten', log, { stages: [['sortByDesc', '.ms'], ['head', '10'], '[$line, $index, .]'] }],
  ['cells that look like rows', sheet, { from: 'csv' }],
])('three threads give the plain result for %s', async (_, input, pipeline) => {
  const readWith = vi.spyOn(BlockReader.prototype, 'readWith')
  const said = []
  const progress = () =>
    new Promise((resolve) => setTimeout(resolve, readWith.mock.calls.length > 0 ? 1 : 100))
  const listener = { fault: (fault) => said.push(fault), note() {}, printError() {}, progress }

  const plain = await runOn(input, { ...pipeline, options: { noOptimize: true } })
  const threaded = await runOn(input, { ...pipeline, options: { threads: 3 } }, { sizes, listener })

  expect(readWith).toHaveBeenCalled()
  expect(plain.said.length).toBeGreaterThan(5)
  expect({ ...threaded, said }).toEqual(plain)
  readWith.mockRestore()
})

test('the command gives the same through a pipe that is long enough for threads', () => {
  const stdin = log.repeat(100)
  const [tuned, plain] = [['--threads', '2'], ['--no-optimize']].map((flags) =>
    pxi(['x => x.o.a', ...flags], { stdin }),
  )
  expect(tuned.status).toBe(1)
  expect(tuned.stderr).toBe(plain.stderr)
  expect(tuned.bytes.equals(plain.bytes)).toBe(true)
})

test('without WebAssembly the plain path takes over', () => {
  const env = { NODE_OPTIONS: '--jitless' }
  const { stdout, status } = pxi(['count'], { stdin: '{"a":1}\n'.repeat(20_000), env })
  expect({ stdout, status }).toEqual({ stdout: '20000\n', status: 0 })
})
