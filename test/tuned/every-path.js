import { expect } from 'vitest'
import { runOn } from '../support/engine.js'

export const sizes = { plainBlock: 512, tunedBlock: 4096, tunedFrom: 0, threadsFrom: 0 }

/** Expects the plain result on one thread and on two, and gives it. */
export async function expectSame(input, pipeline) {
  const run = (options) =>
    runOn(input, { ...pipeline, options: { ...pipeline.options, ...options } }, { sizes })
  const plain = await run({ noOptimize: true })
  for (const threads of [1, 2]) expect(await run({ threads })).toEqual(plain)
  return plain
}
