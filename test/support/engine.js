import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'
import { bytesInput } from '../../src/engine/io/inputs.ts'
import { runPipeline } from '../../src/engine/run/run.ts'
import { startTunedPath } from '../../src/engine/tuned/index.ts'

/** A stage from a function's text, or from `[verb, ...args]`. */
const stageOf = (stage) =>
  Array.isArray(stage) ? { verb: stage[0], args: stage.slice(1) } : { args: [stage] }

/** Runs a pipeline in this process, and gives all that a user could see of it. */
export async function runOn(input, { stages = [], options = {}, ...formats }, { sizes, ...setup } = {}) {
  const written = []
  const said = []
  const { ending, exitStatus, recordsRead, results, faults } = await runPipeline(
    {
      pipeline: { inputs: [], stages: stages.map(stageOf), options, ...formats },
      registry: builtinRegistry(),
      inputs: [typeof input.open === 'function' ? input : bytesInput('-', Buffer.from(input))],
      destination: { write: (bytes) => void written.push(Buffer.from(bytes)) },
      listener: {
        fault: (fault) => said.push(fault),
        note: (message) => said.push(message),
        printError: (text) => said.push(text),
      },
      sizes,
      ...setup,
    },
    startTunedPath,
  )
  const output = Buffer.concat(written)
  const counts = ending === 'complete' ? { results, faults } : {}
  return {
    stdout: output.toString(),
    bytes: output.toString('latin1'),
    said,
    ending,
    exitStatus,
    ...counts,
    recordsRead,
  }
}
