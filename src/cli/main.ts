/** The command: parses its arguments, does what they ask, and ends the process. */
import { messageOf, UsageError } from '../engine/errors.ts'
import { resolveInputs } from '../engine/input/inputs.ts'
import type { Pipeline } from '../engine/pipeline/pipeline.ts'
import type { Registry } from '../engine/pipeline/registry.ts'
import { explainPipeline } from '../engine/run/run.ts'
import { visible } from '../engine/values/visible.ts'
import { runBatch } from './batch.ts'
import { parseCommand } from './command.ts'
import { completionScript } from './completion.ts'
import { helpPage, shortUsage, version } from './help.ts'
import { topicHelp } from './help-topics.ts'

async function main(words: readonly string[]): Promise<number> {
  if (words.length === 0 && isTerminal(0)) return print(shortUsage())
  const command = await parseCommand(words)
  switch (command.action) {
    case 'run':
      return run(command.pipeline, command.registry)
    case 'help':
      return print(
        command.topic === undefined
          ? await helpPage(command.registry)
          : topicHelp(command.topic, command.registry),
      )
    case 'completion':
      return print(completionScript(command.shell, command.registry))
    case 'version':
      return print(`${version()}\n`)
  }
}

async function run(pipeline: Pipeline, registry: Registry): Promise<number> {
  const { options } = pipeline
  if (options.explain) return print(await explain(pipeline, registry))
  if (options.interactive && isTerminal(1)) return (await import('./explore.ts')).explore(pipeline, registry)
  return runBatch(pipeline, registry)
}

function explain(pipeline: Pipeline, registry: Registry): Promise<string> {
  const { options } = pipeline
  const inputs = options.nullInput ? [] : resolveInputs(pipeline.inputs, options)
  const name = options.inPlace ? inputs[0]?.name : (options.output as string | undefined)
  const ignore = (): void => {}
  return explainPipeline({
    pipeline,
    registry,
    inputs,
    destination: { name, color: options.color === 'always', write: ignore },
    listener: { fault: ignore, note: ignore, printError: ignore },
  })
}

function isTerminal(fd: number): boolean {
  return process.getBuiltinModule('node:tty').isatty(fd)
}

function print(text: string): Promise<number> {
  return new Promise((resolve, reject) => {
    // The callback hears of a failure too. A reader that has left is none.
    process.stdout.on('error', () => {})
    process.stdout.write(text, (error?: NodeJS.ErrnoException | null) =>
      error && error.code !== 'EPIPE' ? reject(error) : resolve(0),
    )
  })
}

function fail(message: string, status: number): never {
  process.stderr.on('error', () => {})
  process.stderr.write(`pxi: ${message.split('\n').map(visible).join('\n')}\n`)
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
