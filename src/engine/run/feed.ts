/** Reads one input into a run. */
import { openText } from '../io/text-source.ts'
import type { Reader, RecordSink } from '../model/format.ts'
import type { ByteSource } from '../model/source.ts'
import type { Scan } from '../plan/scan.ts'
import { IoError, messageOf } from '../system/errors.ts'
import type { Execution } from './execution.ts'
import type { Intake } from './intake.ts'
import { pump } from './pump.ts'
import type { InputSummary } from './run-types.ts'

export interface Feeding {
  readonly scan: Scan
  readonly source: ByteSource
  intake(reader: Reader): Intake
}

export interface Fed {
  readonly summary: InputSummary
  /** What ended the reading early, if anything did. */
  readonly failure: IoError | undefined
}

export async function feed(execution: Execution, feeding: Feeding): Promise<Fed> {
  const { chain, plan, output, counts, listener, pacer, headers } = execution
  const { options } = plan
  const { input, chunker, path, firstStage, fields, limit } = feeding.scan
  const sink = sinkInto(execution, input.name, firstStage)

  const storedBytesBefore = counts.storedBytesRead
  const remarks: (() => void)[] = []
  const text = openText(
    feeding.source,
    { ...options, chunker: chunker.name },
    {
      note: (message) => remarks.push(() => sink.note(message)),
      printError: (lines) => listener.printError(lines),
    },
  )
  const reader = openedAtFirstUse(() =>
    chunker.open(feeding.scan.reader, {
      options,
      sink,
      firstLine: text.droppedLines + 1,
      keepsText: plan.keepsText,
      path,
      fields,
      limit,
      keepsPaths: plan.usesPaths,
      matchesInLines: !plan.keepsText,
    }),
  )

  try {
    const failure = await pump(text, feeding.intake(reader), {
      get stopped() {
        return execution.stopped
      },
      remarks,
      wait: (promise, limitMs) => pacer.wait(promise, limitMs),
      pause: () => output.buffer.flush(),
      stall() {
        reader.stall?.()
        execution.writeHeld()
        if (options.follow) execution.warnings.judgeFields(plan, headers)
        if (chain.busy) chain.afterPending(() => execution.writeHeld())
      },
      async pace() {
        chain.flush()
        output.writer?.flush?.()
        await pacer.pace()
        counts.storedBytesRead = storedBytesBefore + text.storedBytesRead
        await listener.progress?.(counts.storedBytesRead)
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
      output.buffer.flush()
      listener.readFailure?.(named)
      if (options.failEarly) execution.halt('failEarly')
    }
    if (headers.sought) tell()
    else chain.inTurn(tell)
    return { summary, failure: named }
  } finally {
    text.close()
  }
}

function sinkInto(execution: Execution, file: string, firstStage: number): RecordSink {
  const { chain, place, counts, headers, listener, warnings } = execution
  const { keepsText } = execution.plan
  const push = chain.entrance(firstStage)
  return {
    get stopped() {
      return execution.stopped
    },
    record(value, line, text, path) {
      if (chain.stopped) return void (headers.sought = false)
      place.file = file
      place.line = line
      place.index = counts.recordsRead++
      place.path = path
      place.text = keepsText ? text : undefined
      push(value)
    },
    bad: (message, line, text) => chain.inTurn(() => execution.report(message, { file, line, text })),
    note: (message) => chain.inTurn(() => listener.note(message, file)),
    warn: (warning) => chain.inTurn(() => warnings.give(warning, { file })),
    header: (columns, text) => headers.add(file, columns, text),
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
