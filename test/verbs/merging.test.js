import fc from 'fast-check'
import { Room } from '../../src/engine/system/room.ts'
import { expect, test } from 'vitest'
import { blocksOf, sortValue } from './arbitraries.js'
import { prepare, start } from './harness.js'

const key = fc.constantFrom('a', 'b', 7, '7', null, undefined, true, [1], { z: 1 }, 2n ** 64n)
const amount = fc.oneof(
  fc.double({ noNaN: true }),
  fc.constantFrom(0.1, 3, '2.50', '', null, 'text', 2n ** 60n),
)
const record = fc.record({ k: key, j: fc.boolean(), n: amount, v: sortValue })

const EVERY_AGGREGATOR = `rows: count(), count: count(.v), sum: sum(.n), mean: mean(.n), median: median(.n),
  p: percentile(.n, 90), min: min(.v), max: max(.v), first: first(.v), last: last(.v), list: list(.v),
  distinct: distinct(.v), variance: variance(.n), corr: corr(.n, .j)`

async function resultsOf(prepared, feed) {
  const running = start(prepared)
  feed(running)
  await running.stage.end()
  return running.results
}

test.each([
  [['count']],
  [['countBy', '.k']],
  [['aggregate', `{${EVERY_AGGREGATOR}}`]],
  [['aggregate', `{k: .k, ${EVERY_AGGREGATOR}}`]],
  [['aggregate', `{j: .j, k: .k, ${EVERY_AGGREGATOR}}`]],
  [['histogram', '.n']],
  [['describe']],
  [['sortBy', '.v'], 1],
  [['sortByDesc', '[.j, .v]'], 4],
])('partials of %j merge into the result of one run', async (stage, limit) => {
  const prepared = await prepare(stage, limit)
  expect(prepared.state).toBe('mergeable')
  await fc.assert(
    fc.asyncProperty(blocksOf(record), async (blocks) => {
      const threads = [start(prepared), start(prepared)]
      const merged = await resultsOf(prepared, ({ stage }) => {
        let offset = 0
        blocks.forEach((block, turn) => {
          threads[turn % 2].stage.takeHint?.(structuredClone(stage.hint()))
          threads[turn % 2].pushAll(block)
          stage.merge(structuredClone(threads[turn % 2].stage.takePartial(new Room())), offset, offset)
          offset += block.length
        })
      })
      expect(merged).toEqual(await resultsOf(prepared, ({ pushAll }) => pushAll(blocks.flat())))
    }),
  )
})

const admits = (stage, v) => stage.admitsFrom({ numberFor() {}, build: () => ({ v }) })(0)

test.each(['sortBy', 'sortByDesc'])('%s before head N gives the start of the whole sort', async (verb) => {
  const whole = await prepare([verb, '.v'])
  await fc.assert(
    fc.asyncProperty(blocksOf(record), fc.integer({ min: 1, max: 8 }), async (blocks, limit) => {
      const records = blocks.flat()
      const top = await resultsOf(await prepare([verb, '.v'], limit), ({ stage, pushAll }) =>
        pushAll(records, (record) => admits(stage, record.v) && stage.push(record)),
      )
      const all = await resultsOf(whole, ({ pushAll }) => pushAll(records))
      expect(top).toEqual(all.slice(0, limit))
    }),
  )
})

test('a sort before head N turns away what cannot lead, and so does a thread with its hint', async () => {
  const prepared = await prepare(['sortBy', '.v'], 2)
  const { stage, pushAll } = start(prepared)
  pushAll(Array.from({ length: 100 }, (_, at) => ({ v: at + 1 })))
  const thread = start(prepared).stage
  thread.takeHint(stage.hint())
  for (const each of [stage, thread])
    expect([1.5, 2, 3].map((v) => admits(each, v))).toEqual([true, false, false])
})

test('ties keep their order where only a thread has too many leading records', async () => {
  const prepared = await prepare(['sortBy', '.v'], 2)
  const thread = start(prepared)
  thread.stage.takeHint('overrun')
  thread.pushAll([{ v: 1, n: 'later' }])
  const results = await resultsOf(prepared, ({ stage, pushAll }) => {
    pushAll([{ v: 1, n: 'earlier' }])
    stage.merge(structuredClone(thread.stage.takePartial(new Room())), 1, 1)
  })
  expect(results.map(({ value }) => value.n)).toEqual(['earlier', 'later'])
})
