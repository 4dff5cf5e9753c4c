/** Reads one input into a run: as text, by a binary reader, or member by member. */
import { bytesSource } from '../io/memory-sources.ts'
import { Opening } from '../io/opening.ts'
import type { Reader, RecordSink } from '../model/format.ts'
import type { ByteSource, Input, SeekableSource, Steps, TextSource } from '../model/source.ts'
import { membersOf } from '../plan/choices.ts'
import type { Scan } from '../plan/scan.ts'
import { IoError, messageOf } from '../system/errors.ts'
import { gatherBypass, writerBypass } from './bypasses.ts'
import type { Execution } from './execution.ts'
import type { Intake } from './intake.ts'
import { pump, type PumpHost, waitForInput } from './pump.ts'
import type { InputSummary } from './run-types.ts'

const BACKLOG_READ_SIZE = 2 ** 16

const NOT_TEXT: InputSummary = {
  storage: { encoding: 'utf-8', byteOrderMark: false },
  droppedLines: 0,
  style: undefined,
}

export interface Feeding {
  readonly scan: Scan
  readonly source: ByteSource
  intake(reader: Reader, scan: Scan): Intake
  /** Called between the batches of a reader that needs no intake. */
  withoutIntake?(): void
}

export interface Fed {
  readonly summary: InputSummary
  /** What ended the reading early, if anything did. */
  readonly failure: IoError | undefined
}

export function feed(execution: Execution, feeding: Feeding): Promise<Fed> {
  return new Feed(execution, feeding).run()
}

class Feed {
  readonly #execution: Execution
  readonly #feeding: Feeding
  readonly #input: Input
  readonly #host: PumpHost
  readonly #storedBytesBefore: number
  #storedBytesRead = (): number => 0
  #reader: Reader | undefined
  /** While true, what the reader finds is dropped. */
  #isInBacklog = false

  constructor(execution: Execution, feeding: Feeding) {
    const { chain, plan, output, counts, listener, pacer, headers } = execution
    this.#execution = execution
    this.#feeding = feeding
    this.#input = feeding.scan.input
    this.#storedBytesBefore = counts.storedBytesRead
    this.#host = {
      get stopped() {
        return execution.stopped
      },
      remarks: [],
      wait: (promise, limitMs) => pacer.wait(promise, limitMs),
      pause: () => output.buffer.flush(),
      stall: () => {
        this.#reader?.stall?.()
        execution.writeHeld()
        if (plan.options.follow) execution.warnings.judgeFields(plan, headers)
        if (chain.busy) chain.afterPending(() => execution.writeHeld())
      },
      pace: async () => {
        chain.flush()
        output.writer?.flush?.()
        await pacer.pace()
        counts.storedBytesRead = this.#storedBytesBefore + this.#storedBytesRead()
        await listener.progress?.(counts.storedBytesRead, counts.recordsRead)
      },
    }
  }

  async run(): Promise<Fed> {
    const { plan, listener, chain } = this.#execution
    const { scan, source } = this.#feeding
    const input = this.#input
    const { registry, pipeline } = plan.request
    if (input.members) return this.#feedMembers(membersOf(input, registry))

    const note = (message: string): void => chain.inTurn(() => listener.note(message, input.name))
    const opening = new Opening(source, {
      input,
      reader: scan.reader,
      chunker: scan.chunker,
      from: pipeline.from,
      registry,
      options: { ...plan.options, chunker: scan.chunker.name },
      listener: {
        note: (message) => this.#host.remarks.push(() => note(message)),
        printError: (lines) => listener.printError(lines),
      },
      canWait: true,
    })
    try {
      const opened = await this.#drive(opening.open())
      if (!opened) return this.#conclude(NOT_TEXT)
      if (opened.kind === 'archive') return await this.#feedMembers(opened.members)
      if (opened.kind === 'text' && opened.note) note(opened.note)
      const actual =
        opened.reader === scan.reader ? scan : plan.scanFor({ ...input, format: opened.reader.name })
      return await (opened.kind === 'text'
        ? this.#feedText(actual, opened.text)
        : this.#feedBinary(actual, opened.file))
    } catch (error) {
      if (!(error instanceof IoError) || this.#reader) throw error
      return this.#conclude(NOT_TEXT, error)
    } finally {
      opening.close()
    }
  }

  /** Gives nothing if the run stopped first. */
  async #drive<Result>(steps: Steps<Result>, betweenSteps?: () => void): Promise<Result | undefined> {
    try {
      while (!this.#execution.stopped) {
        betweenSteps?.()
        const step = steps.next()
        if (step.done) return step.value
        await (step.value ? waitForInput(step.value, this.#host) : this.#host.pace())
      }
      return undefined
    } finally {
      steps.return(undefined as Result)
    }
  }

  async #feedMembers(members: readonly Input[]): Promise<Fed> {
    const execution = this.#execution
    let failure: IoError | undefined
    for (const member of members) {
      if (execution.stopped) break
      const scan = execution.plan.scanFor(member)
      scan.reader.check?.(execution.plan.options)
      const fed = await feed(execution, { ...this.#feeding, scan, source: member.open() })
      failure ??= fed.failure
    }
    // Members have counted their bytes as they are once unpacked.
    execution.counts.storedBytesRead = this.#storedBytesBefore + (this.#input.size ?? 0)
    return { summary: NOT_TEXT, failure }
  }

  async #feedBinary(scan: Scan, file: SeekableSource): Promise<Fed> {
    let bytesRead = 0
    this.#storedBytesRead = () => Math.min(bytesRead, this.#input.size ?? Infinity)
    const sink = this.#sinkFor(scan)
    const steps = scan.reader.binary!.read(file, {
      options: this.#execution.plan.options,
      sink,
      fields: scan.fields,
      limit: scan.limit,
      canWait: true,
      bypass: writerBypass(this.#execution),
      gatherFrom: gatherBypass(this.#execution, sink),
      progress: (bytes) => (bytesRead = bytes),
    })
    await this.#drive(steps, this.#feeding.withoutIntake)
    await this.#host.pace()
    return this.#conclude(NOT_TEXT)
  }

  async #feedText(scan: Scan, text: TextSource): Promise<Fed> {
    const execution = this.#execution
    const { options, keepsText, usesPaths } = execution.plan
    const { chunker, path, fields, limit } = scan
    this.#storedBytesRead = () => text.storedBytesRead
    const reader = (this.#reader = openedAtFirstUse(() =>
      chunker.open(scan.reader, {
        options,
        sink: this.#sinkFor(scan),
        firstLine: text.droppedLines + 1,
        keepsText,
        path,
        fields,
        limit,
        keepsPaths: usesPaths,
        matchesInLines: !keepsText,
      }),
    ))
    const rest = this.#feeding.source.isInBacklog ? this.#passBacklog(text, reader) : text
    const failure = await pump(rest, this.#feeding.intake(reader, scan), this.#host)
    if (!execution.stopped) reader.end(failure !== undefined)
    const summary = { storage: text.storage, droppedLines: text.droppedLines, style: reader.style?.() }
    return this.#conclude(summary, failure)
  }

  /** For `--from-end`: the reader learns the header from what is there, and its records are dropped. */
  #passBacklog(text: TextSource, reader: Reader): ByteSource {
    const buffer = Buffer.allocUnsafe(BACKLOG_READ_SIZE)
    this.#isInBacklog = true
    let first: () => number | Promise<number>
    try {
      if (text.storage.packing) throw new IoError('--from-end cannot find the end of a compressed file')
      let length = text.read(buffer)
      for (; typeof length === 'number' && length > 0; length = text.read(buffer))
        reader.read(buffer.subarray(0, length))
      first = () => length
    } catch (error) {
      first = () => Promise.reject(error)
    }
    reader.stall?.()
    this.#execution.chain.flush()
    this.#isInBacklog = false
    let rest: ByteSource | undefined
    return {
      read: (into) =>
        rest?.read(into) ??
        Promise.resolve(first()).then((length) =>
          (rest = bytesSource(buffer.subarray(0, length), text)).read(into),
        ),
      close: () => text.close(),
    }
  }

  #conclude(summary: InputSummary, failure?: unknown): Fed {
    const execution = this.#execution
    const { chain, output, listener, plan, headers } = execution
    if (execution.stopped || failure === undefined) return { summary, failure: undefined }
    const { name } = this.#input
    const named = new IoError(`${name === '-' ? '' : `${name}: `}${messageOf(failure)}`, {
      cause: (failure as Error | null)?.cause ?? failure,
    })
    chain.flush()
    const tell = (): void => {
      output.buffer.flush()
      listener.readFailure?.(named)
      if (plan.options.failEarly) execution.halt('failEarly')
    }
    if (headers.sought) tell()
    else chain.inTurn(tell)
    return { summary, failure: named }
  }

  #sinkFor({ firstStage }: Scan): RecordSink {
    const sink = sinkInto(this.#execution, this.#input.name, firstStage)
    if (!this.#execution.plan.options.fromEnd) return sink
    const { record, bad } = sink
    sink.record = (...found) => void (this.#isInBacklog || record(...found))
    sink.bad = (...found) => void (this.#isInBacklog || bad(...found))
    return sink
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
