import { Readable } from 'node:stream'
import { streamInput } from '../../src/engine/io/inputs.ts'
import { runOn } from '../support/engine.js'

export const numbers = (count) => Array.from({ length: count }, (_, index) => `${index + 1}\n`).join('')

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms))

/** An input that gives `text` and then stays open. */
export function openInput(text) {
  const stream = new Readable({ read() {} })
  stream.push(text)
  return streamInput('-', stream)
}

/** Runs a pipeline, and gives its output and reports as lines in the order of a terminal. A report is `!LINE`. */
export async function transcript(input, pipeline, setup) {
  let text = ''
  const { ending } = await runOn(input, pipeline, {
    destination: { write: (bytes) => void (text += bytes) },
    listener: {
      fault: ({ line }) => (text += `!${line}\n`),
      note() {},
      printError: (said) => (text += said),
    },
    ...setup,
  })
  return [...text.split('\n').slice(0, -1), ending].join(' ')
}
