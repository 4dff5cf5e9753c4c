/** Joins the parts of one run, and knows how it ends. Inputs are fed to it one after another. */
import type { OriginalText } from '../model/format.ts'
import type { WordRecords } from '../model/gathering.ts'
import type { Place } from '../model/place.ts'
import { keepsColumns, makePlan, type Plan, type PlanRequest } from '../plan/plan.ts'
import { IoError, messageOf, ReaderLeft } from '../system/errors.ts'
import { fullHeapError } from '../system/heap.ts'
import { visibleLines } from '../values/visible.ts'
import { Chain } from './chain.ts'
import { Headers } from './headers.ts'
import { HeldPrints } from './held-prints.ts'
import { Output } from './output.ts'
import { Pacer } from './pacer.ts'
import type { Counts, Fault, Listener, Outcome, RunSetup } from './run-types.ts'
import type { TunedHost } from './tuned-path.ts'
import { Warnings } from './warnings.ts'

/** Output is flushed before this many reports, so that on a terminal they stand where they belong. */
const ORDERED_REPORTS = 100

type EarlyEnding = Exclude<Outcome['ending'], 'complete'>

export class Execution implements TunedHost {
  readonly place: Place = { file: '-', line: 0, index: -1, path: undefined, text: undefined }
  readonly counts: Counts = { storedBytesRead: 0, recordsRead: 0, results: 0, faults: 0 }
  readonly headers = new Headers()
  readonly listener: Listener
  readonly output: Output
  readonly pacer: Pacer
  readonly warnings: Warnings
  /** Called now and then while a stage yields what it held back. */
  onDrain: (() => void) | undefined

  #plan!: Plan
  #chain!: Chain
  #ending: EarlyEnding | undefined
  #exitStatus: number | undefined
  #failure: unknown
  #lastResult: unknown = null

  private constructor(setup: RunSetup) {
    this.listener = setup.listener
    this.output = new Output(setup.destination, (error) => this.fail(error))
    this.warnings = new Warnings(setup, () => this.output.buffer.flush())
    this.pacer = new Pacer({
      output: this.output,
      signal: setup.signal,
      isStopped: () => this.stopped,
      hasEnded: () => this.#ending !== undefined,
      isCrowded: () => this.#chain.crowded,
      beforeTurn: () => this.#checkHeap(),
    })
  }

  /** Plans the run and opens the writer, which with `resume` carries on from another. */
  static async prepare(
    setup: RunSetup & Pick<PlanRequest, 'readQuickly'>,
    resume?: unknown,
  ): Promise<Execution> {
    const execution = new Execution(setup)
    execution.#plan = await execution.#makePlan(setup)
    execution.warnings.begin(execution.#plan)
    execution.#openWriter(resume)
    execution.#chain = execution.#startStages()
    return execution
  }

  get plan(): Plan {
    return this.#plan
  }

  get chain(): Chain {
    return this.#chain
  }

  get stopped(): boolean {
    return this.#chain.stopped && !this.headers.sought
  }

  /** Set once the run has ended early. */
  get ending(): EarlyEnding | undefined {
    return this.#ending
  }

  /** Ends the run early. The first reason stands. */
  halt(ending: EarlyEnding): void {
    this.#ending ??= ending
    this.headers.sought = false
    if (!this.#chain) return
    this.#chain.stop()
    this.pacer.wake()
  }

  fail(error: unknown): void {
    if (!(error instanceof ReaderLeft)) this.#failure ??= error
    this.halt('readerLeft')
  }

  report(
    message: string,
    { file, line, index, text }: { file: string; line: number; index?: number; text?: OriginalText },
    stage?: Fault['stage'],
  ): void {
    if (this.#ending && this.#ending !== 'exit') return
    if (this.counts.faults++ < ORDERED_REPORTS && !this.#plan.options.ignoreErrors) this.output.buffer.flush()
    this.listener.fault({ file, line, index, message, stage, text, header: this.headers.textIn(file) })
    if (this.#failsEarly) this.halt('failEarly')
  }

  writeQuickly(result: unknown): boolean {
    const isWritten = !this.#ending && this.output.writeQuickly(result)
    if (isWritten) this.counts.results++
    return isWritten
  }

  /** Writes all that can be written without more input, even if a header must be settled for it. */
  writeHeld(): void {
    const { writer, buffer } = this.output
    try {
      this.#chain.flush()
      writer?.stall?.()
      writer?.flush?.()
      buffer.flush()
    } catch (error) {
      this.fail(error)
    }
  }

  /** Throws what made the run fail, if anything did. */
  outcome(): Omit<Outcome, 'readFailures' | 'inputs'> {
    if (this.#failure) throw this.#failure
    const { recordsRead, results, faults } = this.counts
    return {
      ending: this.#ending ?? 'complete',
      exitStatus: this.#exitStatus,
      recordsRead,
      results,
      faults,
      lastWasFalse: this.#lastResult === false || this.#lastResult === null,
      keepInputBecause: this.warnings.keepInputBecause,
    }
  }

  get #failsEarly(): boolean {
    const { failEarly, ignoreErrors } = this.#plan.options
    return Boolean(failEarly && !ignoreErrors)
  }

  #makePlan(setup: RunSetup): Promise<Plan> {
    const { listener, destination } = setup
    const { buffer } = this.output
    const request: PlanRequest = {
      ...setup,
      destination,
      showsResults: listener.result !== undefined,
      showsStages: listener.enter !== undefined,
    }
    return makePlan(request, {
      place: this.place,
      print: (text) =>
        HeldPrints.inTurn(() =>
          listener.print
            ? listener.print(text)
            : this.#plan?.writer?.definition.binary
              ? listener.printError(text)
              : buffer.writeText(destination?.terminal ? visibleLines(text) : text),
        ),
      printError: (text) =>
        HeldPrints.inTurn(() => {
          buffer.flush()
          listener.printError(text)
        }),
      note: (message, file) => listener.note(message, file),
      watchFor: (call) => this.warnings.watch(call),
    })
  }

  #openWriter(resume: unknown): void {
    const plan = this.#plan
    const { place } = this
    if (!plan.writer) return
    const setup = {
      resume,
      inputColumns: () => (keepsColumns(plan) ? this.headers.firstColumns : undefined),
      inputHasHeader: () => this.headers.firstColumns !== undefined,
    }
    this.output.open(plan.writer, setup, {
      origin: () => ({ file: place.file, line: place.line, index: place.index, text: place.text }),
      bad: (message, origin) => this.report(message, (origin as Place | undefined) ?? place),
      warn: (warning) => this.warnings.give(warning),
      drain: async () => {
        await this.pacer.pace()
        return this.#ending !== 'readerLeft' && this.#ending !== 'aborted'
      },
    })
  }

  #startStages(): Chain {
    const { listener, pacer } = this
    const { stages, options } = this.#plan
    return new Chain(stages, {
      place: this.place,
      concurrency: Math.max(1, options.concurrency ?? 1),
      failsEarly: this.#failsEarly,
      watches: this.warnings.watches,
      inputWatch: this.warnings.inputWatch,
      result: (value) => this.#write(value),
      writeWords: this.#plan.writer?.style && ((results) => this.#writeWords(results)),
      enter: listener.enter?.bind(listener),
      reject: (message, place, stage) => this.report(message, place, stage),
      isOverdue: () => pacer.isOverdue(),
      takeTurn: () => pacer.takeTurn(),
      moved: () => pacer.moved(),
      exit: (status) => {
        this.#exitStatus ??= status
        this.halt('exit')
      },
      drain: async () => {
        this.#chain.flush()
        this.onDrain?.()
        await pacer.pace()
        await listener.progress?.(this.counts.storedBytesRead, this.counts.recordsRead)
      },
    })
  }

  #writeWords(results: WordRecords): number {
    const written = this.#ending ? 0 : this.output.writeWords(results)
    this.counts.results += written
    return written
  }

  #write(value: unknown): void {
    if (this.#ending) return
    this.counts.results++
    if (this.#plan.options.exitStatus) this.#lastResult = value
    try {
      if (this.listener.result?.(value, this.place) === false) this.#chain.stop()
      this.output.write(value)
    } catch (thrown) {
      if (thrown instanceof IoError) this.fail(thrown)
      else this.report(messageOf(thrown), this.place)
    }
  }

  #checkHeap(): void {
    const mayHoard = this.#plan.stages.some(
      ({ prepared }) => prepared.state !== 'none' || prepared.traits.impureBecause,
    )
    const fullHeap = mayHoard && fullHeapError()
    if (fullHeap) this.fail(fullHeap)
  }
}
