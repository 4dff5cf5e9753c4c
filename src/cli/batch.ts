/** Batch mode: runs a pipeline between the process's own streams, and turns how it went into a status. */
import { checkStdout, deliver } from '../engine/deliver/deliver.ts'
import { namedDescriptor, statOf } from '../engine/deliver/identity.ts'
import type { Delivered } from '../engine/deliver/runs.ts'
import { clearSaved } from '../engine/deliver/saved.ts'
import { DescriptorSink, STDERR, STDOUT, writeAll } from '../engine/io/descriptor-sink.ts'
import { isTerminal, STDIN } from '../engine/io/descriptor-sources.ts'
import { resolveInputs } from '../engine/io/inputs.ts'
import type { Options, Pipeline } from '../engine/model/pipeline.ts'
import type { Registry } from '../engine/model/registry.ts'
import type { Sink } from '../engine/model/sink.ts'
import type { Input } from '../engine/model/source.ts'
import { explainPipeline } from '../engine/run/run.ts'
import type { Destination } from '../engine/run/run-types.ts'
import { messageOf, ReaderLeft, UsageError } from '../engine/system/errors.ts'
import { dedicateProcess } from '../engine/tuned/index.ts'
import { visibleLines } from '../engine/values/visible.ts'
import { describeSaved } from './batch-saved.ts'
import { commandWarnings } from './command-warnings.ts'
import { editsInputs } from './flag-lookup.ts'
import { Progress } from './progress.ts'
import { Reporter, writeStderr } from './report.ts'

/** Gives the exit status, and has said all there is to say. `inputs` stand in for those that the pipeline names. */
export async function runBatch(
  pipeline: Pipeline,
  registry: Registry,
  inputs?: readonly Input[],
): Promise<number> {
  const { options } = pipeline
  try {
    const stdout = openStdout(options)
    if (options.listSaved || options.clearSaved) {
      if (options.listSaved) await stdout.write(Buffer.from(describeSaved()))
      if (options.clearSaved) clearSaved()
      return 0
    }
    inputs ??= options.nullInput ? [] : resolveInputs(pipeline.inputs, options)
    checkStdout(pipeline, registry)
    return await (options.explain ? explain : run)(pipeline, registry, inputs, stdout)
  } catch (error) {
    if (error instanceof ReaderLeft) return 0
    writeStderr(`pxi: ${visibleLines(messageOf(error))}\n`)
    return error instanceof UsageError ? 2 : 1
  }
}

function openStdout(options: Options): Destination {
  const sink = new DescriptorSink(STDOUT, 'the output')
  const terminal = isTerminal(STDOUT)
  const { NO_COLOR, TERM } = process.env
  const color =
    options.color === 'always' || (options.color !== 'never' && terminal && !NO_COLOR && TERM !== 'dumb')
  // A message would come too soon among bytes that are held back, or inside a line.
  const behind = (): Sink | undefined =>
    terminal || statOf(STDOUT)?.ino === statOf(STDERR)?.ino ? undefined : sink.behind()
  return { terminal, color, write: (bytes) => sink.write(bytes), behind }
}

async function explain(
  pipeline: Pipeline,
  registry: Registry,
  inputs: readonly Input[],
  stdout: Destination,
): Promise<number> {
  const { output, saveAs } = pipeline.options
  const name = editsInputs(pipeline.options) ? inputs[0]?.name : output
  const plan = await explainPipeline({
    pipeline,
    registry,
    inputs,
    destination: name === undefined ? stdout : { name, write() {} },
    listener: { fault() {}, note() {}, printError() {}, result: saveAs === undefined ? undefined : () => {} },
  })
  await stdout.write(Buffer.from(visibleLines(plan)))
  return 0
}

async function run(
  pipeline: Pipeline,
  registry: Registry,
  inputs: readonly Input[],
  stdout: Destination,
): Promise<number> {
  const { options } = pipeline
  dedicateProcess({ pipeline, registry, inputs })
  const stderrIsTerminal = isTerminal(STDERR)
  const progress = stderrIsTerminal && hasRoomForProgress(inputs, stdout) ? new Progress(inputs) : undefined
  const printError = (text: string): void => {
    progress?.clear()
    writeStderr(text)
  }
  const reporter = new Reporter(options, printError)
  if (options.follow && inputs.length > 1)
    reporter.say(`--follow stays with the last input, ${inputs.at(-1)?.name}; the others are read once`)

  for (const warning of commandWarnings(pipeline, registry, inputs)) reporter.say(`warning: ${warning}`)

  let delivered: Delivered | undefined
  try {
    delivered = await deliver({
      pipeline,
      registry,
      inputs,
      destination: stdout,
      writesAtExit: true,
      listener: {
        fault: (fault) => reporter.fault(fault),
        note: (message, file) => reporter.note(message, file),
        readFailure: (error) => reporter.say(error.message),
        refusal: (message) => reporter.say(message),
        printError: (text) => printError(stderrIsTerminal ? visibleLines(text) : text),
        print: writesToFile(options)
          ? (text) => printBesideFile(stdout.terminal ? visibleLines(text) : text)
          : undefined,
        progress: progress && ((bytes) => progress.update(bytes)),
      },
    })
  } finally {
    progress?.stop()
    reporter.finish(delivered?.recordsRead ?? 0, inputs.length > 1 || inputs.some(({ members }) => members))
  }
  return statusOf(delivered, options)
}

/** Not where results are shown, or input is being typed. */
function hasRoomForProgress(inputs: readonly Input[], stdout: Destination): boolean {
  const isTyped = inputs.some(({ name }) => name === '-') && isTerminal(STDIN)
  return !stdout.terminal && !isTyped && process.env.TERM !== 'dumb'
}

function writesToFile({ inPlace, diff, output }: Options): boolean {
  return Boolean(inPlace || diff) || (output !== undefined && namedDescriptor(output) !== STDOUT)
}

/** `console.log` is an aside here, and its reader leaving must not cost the file. */
function printBesideFile(text: string): void {
  try {
    writeAll(STDOUT, text)
  } catch {
    // The run goes on.
  }
}

function statusOf(delivered: Delivered, options: Options): number {
  const { ending, exitStatus, faults, readFailures, refusals, lastWasFalse } = delivered
  if (ending === 'readerLeft') return 0
  if (exitStatus) return exitStatus
  if ((faults > 0 && !options.ignoreErrors) || readFailures.length > 0 || refusals.length > 0) return 1
  return options.exitStatus && lastWasFalse && ending !== 'exit' ? 1 : 0
}
