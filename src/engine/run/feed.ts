/** Reads one input into a run. */
import { IoError, messageOf } from '../errors.ts'
import type { Reader, ReaderDefinition, RecordSink } from '../formats/format.ts'
import type { ByteSource, Input } from '../input/source.ts'
import { openText } from '../input/text-source.ts'
import type { Path } from '../paths/path.ts'
import { chooseChunker, chooseReader } from './choices.ts'
import type { Execution } from './execution.ts'
import type { Intake } from './intake.ts'
import { pump } from './pump.ts'
import type { InputSummary } from './run-types.ts'

export interface Feeding {
  readonly input: Input
  readonly source: ByteSource
  /** `firstStage` is 1 where the reader does the work of stage 0. */
  intake(reader: Reader, firstStage: number): Intake
}

export interface Fed {
  readonly summary: InputSummary
  /** What ended the reading early, if anything did. */
  readonly failure: IoError | undefined
}

/** The first stage's path, if this reader can match it while it reads. */
export function streamedPath(execution: Execution, reader: ReaderDefinition): Path | undefined {
  const chunker = chooseChunker(execution.setup.pipeline, execution.setup.registry)
  return reader.streamsPaths && chunker.name === 'auto' && !chunker.fromPlugin
    ? execution.stages[0]?.path
    : undefined
}

export async function feed(execution: Execution, feeding: Feeding): Promise<Fed> {
  const { chain, options, output } = execution
  const { pipeline, registry, listener } = execution.setup
  const { input } = feeding
  const definition = chooseReader(pipeline, registry, input)
  const path = streamedPath(execution, definition)
  const firstStage = path ? 1 : 0
  const sink = sinkInto(execution, input.name, firstStage)

  const storedBytesBefore = execution.storedBytesRead
  const remarks: (() => void)[] = []
  const chunker = chooseChunker(pipeline, registry, input)
  const text = openText(
    feeding.source,
    { ...options, chunker: chunker.name },
    {
      note: (message) => remarks.push(() => sink.note(message)),
      printError: (lines) => listener.printError(lines),
    },
  )
  const reader = openedAtFirstUse(() =>
    chunker.open(definition, {
      options,
      sink,
      firstLine: text.droppedLines + 1,
      keepsText: execution.keepsText,
      path,
      keepsPaths: execution.usesPaths,
      restsBetweenLines: !execution.keepsText,
    }),
  )

  try {
    const failure = await pump(text, feeding.intake(reader, firstStage), {
      get stopped() {
        return execution.stopped
      },
      remarks,
      wait: (promise, limitMs) => execution.wait(promise, limitMs),
      pause: () => output.flush(),
      stall() {
        reader.stall?.()
        execution.writeHeld()
        if (chain.busy) chain.afterPending(() => execution.writeHeld())
      },
      async pace() {
        chain.flush()
        execution.writer?.flush?.()
        await execution.pace()
        execution.storedBytesRead = storedBytesBefore + text.storedBytesRead
        await listener.progress?.(execution.storedBytesRead)
      },
    })
    if (!execution.stopped) reader.end(failure !== undefined)
    const summary = { storage: text.storage, droppedLines: text.droppedLines, style: reader.style?.() }
    if (execution.stopped || failure === undefined) return { summary, failure: undefined }
    const named = new IoError(`${input.name === '-' ? '' : `${input.name}: `}${messageOf(failure)}`, {
      cause: (failure as Error | null)?.cause ?? failure,
    })
    chain.flush()
    const tell = (): void => {
      output.flush()
      listener.readFailure?.(named)
      if (options.failEarly) execution.halt('failEarly')
    }
    if (execution.seeksHeader) tell()
    else chain.inTurn(tell)
    return { summary, failure: named }
  } finally {
    text.close()
  }
}

function sinkInto(execution: Execution, file: string, firstStage: number): RecordSink {
  const { chain, place, keepsText } = execution
  const push = chain.entrance(firstStage)
  return {
    get stopped() {
      return execution.stopped
    },
    record(value, line, text, path) {
      if (chain.stopped) return void (execution.seeksHeader = false)
      place.file = file
      place.line = line
      place.index = execution.recordsRead++
      place.path = path
      place.text = keepsText ? text : undefined
      push(value)
    },
    bad: (message, line, text) => chain.inTurn(() => execution.report(message, { file, line, text })),
    note: (message) => chain.inTurn(() => execution.setup.listener.note(message, file)),
    header(columns, text) {
      execution.seeksHeader = false
      execution.inputColumns ??= columns
      execution.headers.set(file, text)
    },
  }
}

/** A reader must know its first line's number, which only the first read settles. */
function openedAtFirstUse(open: () => Reader): Reader {
  let reader: Reader | undefined
  return {
    read: (bytes) => (reader ??= open()).read(bytes),
    end: (cutOff) => (reader ??= open()).end(cutOff),
    stall: () => reader?.stall?.(),
    style: () => reader?.style?.() ?? { writerOptions: {} },
    get handover() {
      return (reader ??= open()).handover
    },
  }
}
