import { Readable } from 'node:stream'
import { deliver } from '../../src/engine/deliver/deliver.ts'
import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'
import { streamInput } from '../../src/engine/io/inputs.ts'

/** Runs `--keep-layout` on a text that arrives in reads of `readSize`. A stage is a function, or `[verb, ...args]`. */
export async function keepLayout(name, text, stages, options = {}, readSize = Infinity) {
  const bytes = Buffer.from(text)
  const reads = []
  for (let at = 0; at < bytes.length; at += readSize) reads.push(bytes.subarray(at, at + readSize))
  const written = []
  const said = []
  await deliver({
    pipeline: {
      inputs: [name],
      stages: stages.map((each) =>
        Array.isArray(each) ? { verb: each[0], args: each.slice(1) } : { args: [each] },
      ),
      options: { keepLayout: true, ...options },
    },
    registry: builtinRegistry(),
    inputs: [streamInput(name, Readable.from(reads))],
    destination: { write: (piece) => void written.push(Buffer.from(piece)) },
    listener: {
      fault: ({ message }) => said.push(message),
      note: (message) => said.push(message),
      refusal: (message) => said.push(message),
      printError() {},
    },
  })
  return { text: Buffer.concat(written).toString(), said }
}
