import fc from 'fast-check'
import { expect } from 'vitest'
import { runOn } from '../support/engine.js'

export const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('')

export async function written(text, to, stages = []) {
  const { bytes, said } = await runOn(text, { to, stages })
  expect(said).toEqual([])
  return Buffer.from(bytes, 'latin1')
}

/** As `runOn`, with the messages of failed reads. */
export async function read(input, pipeline = {}) {
  const said = []
  const tell = ({ message }) => said.push(message)
  const listener = { fault: tell, readFailure: tell, note: (note) => said.push(note), printError() {} }
  const { stdout, bytes, recordsRead } = await runOn(input, pipeline, { listener })
  return { stdout, bytes, said, recordsRead }
}

export const text = fc.oneof(
  fc.string({ unit: 'grapheme', maxLength: 20 }),
  fc.stringMatching(/^[a",\\\n\r\t<&_ ]{0,5}$/),
)
