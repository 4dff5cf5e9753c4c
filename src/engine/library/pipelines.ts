/** Pipelines over one source, as async iterables. */
import { describeWarning } from '../run/fault-text.ts'
import { runPipeline } from '../run/run.ts'
import type { Destination, Fault, Listener } from '../run/run-types.ts'
import { serveSignals } from '../system/cleanup.ts'
import { UsageError } from '../system/errors.ts'
import { startTunedPath } from '../tuned/index.ts'
import { BadRecords, guarded } from './bad-record.ts'
import { Channel, type Producer } from './channel.ts'
import { runSettings } from './settings.ts'
import { adopt } from './sources.ts'
import type { BadRecord, ConvertOptions, ReadOptions, Results, RunOptions, Source, Stage } from './types.ts'

/** No smaller input is given to threads. */
const THREADED_SIZE = 2 ** 20

/** How a run's results reach the producer: as values, or as the writer's bytes. */
type Delivery<Item> = (producer: Producer<Item>) => { result?: Listener['result']; destination?: Destination }

/** The records of a source. */
export function read<Item = unknown>(source: Source, options: ReadOptions = {}): Results<Item> {
  return run(source, [], options)
}

/** The results of passing each record of a source through `stages`. */
export function run<Item = unknown>(
  source: Source,
  stages: readonly Stage[],
  options: RunOptions = {},
): Results<Item> {
  return start(source, stages, options, (producer) => ({ result: (value) => producer.put(value as Item) }))
}

/** Like `run`, but gives the results as UTF-8 in the format `to`. This is what the command does, and as fast. */
export function convert(
  source: Source,
  stages: readonly Stage[],
  options: ConvertOptions = {},
): Results<Buffer> {
  return start(source, stages, options, (producer) => ({
    destination: {
      write(bytes) {
        producer.put(Buffer.from(bytes))
        return producer.wanted()
      },
    },
  }))
}

export function start<Item>(
  source: Source,
  stages: readonly Stage[],
  options: ConvertOptions,
  delivery: Delivery<Item>,
): Results<Item> {
  const adopted = adopt(source)

  async function produce(producer: Producer<Item>): Promise<void> {
    const { result, destination } = delivery(producer)
    if (!destination && (options.to ?? options.output) !== undefined)
      throw new UsageError('the options to and output are for convert(), since read() and run() give values')
    const settings = await runSettings(stages, options)
    const badRecords = new BadRecords(options, producer)
    const input = adopted.input()
    const outcome = await runPipeline(
      {
        ...settings,
        inputs: [input],
        destination,
        listener: { ...listenerFor(options, badRecords, producer), result },
        signal: producer.signal,
      },
      startTunedPath,
    ).catch((error: unknown) => {
      if (error instanceof UsageError && error.stage !== undefined) error.stage -= hiddenStages(options)
      throw error
    })
    // Node lets go of ended threads, and of the memory that they shared, only when the event loop turns.
    if ((input.size ?? 0) >= THREADED_SIZE) await serveSignals()
    if (outcome.readFailures.length > 0) throw outcome.readFailures[0]
    badRecords.throwUnhandled()
    if (outcome.exitStatus) throw new Error(`a stage called exit(${outcome.exitStatus})`)
  }

  return new Channel({ produce, release: adopted.release }, options.signal)
}

/** Stages are numbered as the caller listed them, so the one that the option `path` adds does not count. */
function hiddenStages({ path }: ReadOptions): number {
  return path === undefined ? 0 : 1
}

function listenerFor(
  options: RunOptions,
  badRecords: BadRecords,
  producer: Omit<Producer<unknown>, 'put'>,
): Listener {
  const note = guarded((text: string) => options.onNote?.(text.replace(/\n$/, '')), producer)
  return {
    fault: (fault) => badRecords.report(badRecordOf(fault, hiddenStages(options))),
    note,
    warning: ({ stage, ...warning }) =>
      note(
        describeWarning({
          ...warning,
          stage: stage && { ...stage, number: stage.number - hiddenStages(options) },
        }),
      ),
    print: note,
    printError: note,
    progress: producer.wanted,
  }
}

function badRecordOf({ file, line, message, stage, text }: Fault, stagesBefore: number): BadRecord {
  return {
    file,
    line,
    message,
    ...(stage && { stage: { number: stage.number - stagesBefore, text: stage.text } }),
    // The reader's bytes are overwritten by its next read.
    ...(text !== undefined && { text: typeof text === 'string' ? text : Buffer.from(text) }),
  }
}
