/** The command: parses its arguments, does what they ask, and ends the process. */
import { STDOUT, writeAll, writeFailure } from '../engine/io/descriptor-sink.ts'
import { isTerminal, STDIN } from '../engine/io/descriptor-sources.ts'
import type { Pipeline } from '../engine/model/pipeline.ts'
import type { Registry } from '../engine/model/registry.ts'
import { messageOf, ReaderLeft, UsageError } from '../engine/system/errors.ts'
import { visibleLines } from '../engine/values/visible.ts'
import { runBatch } from './batch.ts'
import { parseCommand } from './command.ts'
import { completionScript } from './completion.ts'
import { explore } from './explore.ts'
import { helpPage, shortUsage, version } from './help.ts'
import { topicHelp } from './help-topics.ts'
import { writeStderr } from './report.ts'

async function main(words: readonly string[]): Promise<number> {
  if (words.length === 0 && isTerminal(STDIN)) return print(await shortUsage())
  const command = await parseCommand(words)
  switch (command.action) {
    case 'run':
      return run(command.pipeline, command.registry)
    case 'help': {
      const { topic, registry } = command
      return print(await (topic === undefined ? helpPage(registry) : topicHelp(topic, registry)))
    }
    case 'completion':
      return print(completionScript(command.shell, command.registry))
    case 'version':
      return print(`${version()}\n`)
  }
}

async function run(pipeline: Pipeline, registry: Registry): Promise<number> {
  const { interactive, explain, listSaved, clearSaved } = pipeline.options
  const explores =
    interactive && !explain && !listSaved && !clearSaved && (interactive === 'always' || isTerminal(STDOUT))
  return explores ? explore(pipeline, registry) : runBatch(pipeline, registry)
}

function print(text: string): number {
  try {
    writeAll(STDOUT, text)
  } catch (error) {
    const failure = writeFailure('the output', error)
    if (!(failure instanceof ReaderLeft)) throw failure
  }
  return 0
}

function fail(message: string, status: number): never {
  writeStderr(`pxi: ${visibleLines(message)}\n`)
  process.exit(status)
}

process.on('uncaughtException', (error) => fail(`uncaught error: ${messageOf(error)}`, 1))
process.on('unhandledRejection', (error) =>
  fail(`a promise that nothing awaited failed: ${messageOf(error)}`, 1),
)
// A finished run calls `process.exit`, so Node can only run out of work while the run still waits.
process.on('beforeExit', () => fail('a promise never settled, so the run could not finish', 1))

main(process.argv.slice(2)).then(
  // After a turn, in which a forgotten rejection is still heard. A timer left by user code is not waited for.
  (status) => setImmediate(() => process.exit(status)),
  (error) => fail(messageOf(error), error instanceof UsageError ? 2 : 1),
)
