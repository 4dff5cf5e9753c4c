import { expect, test } from 'vitest'
import { runOn } from '../support/engine.js'
import { numbers, openInput, pause, transcript } from './support.js'

test.each([1, 3])('a concurrency of %i runs that many calls at once', async (concurrency) => {
  let running = 0
  let most = 0
  async function work(x) {
    most = Math.max(most, ++running)
    await pause(x % 3)
    running--
    return x
  }
  const { stdout } = await runOn(numbers(12), { stages: [work], options: { concurrency } })
  expect({ stdout, most }).toEqual({ stdout: numbers(12), most: concurrency })
})

test.each([1, 8])('a map before head begins no needless call at a concurrency of %i', async (concurrency) => {
  const called = []
  const work = async (x) => (called.push(x), x === 2 ? undefined : x)
  const { stdout } = await runOn(numbers(20), { stages: [work, ['head', '3']], options: { concurrency } })
  expect({ stdout, called }).toEqual({ stdout: '1\n3\n4\n', called: [1, 2, 3, 4] })
})

test('a call that was begun in vain is neither reported nor waited for', async () => {
  const check = (x) =>
    x === 1 ? pause(5).then(() => true) : x === 2 ? Promise.reject(new Error('late')) : new Promise(() => {})
  const stages = [
    ['filter', check],
    ['head', '1'],
  ]
  expect(await transcript(numbers(3), { stages, options: { concurrency: 3 } })).toBe('1 complete')
})

test.each([
  ['exit(0)', '1 2 exit'],
  ['x.no.such', '1 2 !3 failEarly'],
])('records that are under way before %s are finished', async (ending, expected) => {
  const stages = [`x => x === 3 ? ${ending} : x`, (x) => pause(5).then(() => x)]
  const options = { concurrency: 4, failEarly: true }
  expect(await transcript(numbers(6), { stages, options })).toBe(expected)
})

test('a row whose promise settles after input has stalled is written', async () => {
  const stop = new AbortController()
  let written = ''
  const write = (bytes) => {
    written += bytes
    stop.abort()
  }
  const pipeline = { stages: [(n) => pause(700).then(() => ({ n }))], to: 'csv', options: { concurrency: 2 } }
  await runOn(openInput('1\n'), pipeline, { destination: { write }, signal: stop.signal })
  expect(written).toBe('n\n1\n')
})
