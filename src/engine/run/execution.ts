/** One run's stages, writer and output, and how the run stands. Inputs are fed to it one after another. */
import { IoError, messageOf } from '../errors.ts'
import type { OriginalText, Writer } from '../formats/format.ts'
import type { Place } from '../language/language.ts'
import { createScope } from '../language/scope.ts'
import type { Options } from '../pipeline/pipeline.ts'
import { visibleLines } from '../values/visible.ts'
import { ByteBuffer } from './byte-buffer.ts'
import { Chain } from './chain.ts'
import { chooseWriter } from './choices.ts'
import { fullHeapError } from './heap.ts'
import { HeldPrints } from './held-prints.ts'
import { Outlet } from './outlet.ts'
import { functionsOf, prepareStages, resolveCalls, type PlannedStage } from './plan.ts'
import { readRecords } from './read-records.ts'
import { ReaderLeft, type Fault, type Outcome, type RunSetup } from './run-types.ts'
import { Turns } from './turns.ts'
import { Waiter } from './waiter.ts'

const OUTPUT_BLOCK = 128 * 1024
/** Output is flushed before this many reports, so that on a terminal they stand where they belong. */
const ORDERED_REPORTS = 100

export class Execution {
  readonly setup: RunSetup
  readonly options: Options
  readonly place: Place = { file: '-', line: 0, index: -1, path: undefined, text: undefined }
  readonly output: ByteBuffer
  /** Whether each record's original text is needed. */
  readonly keepsText: boolean
  stages: readonly PlannedStage[] = []
  usesPaths = false
  chain!: Chain
  writer: Writer | undefined
  /** Set by the tuned path. It writes a result itself and gives true, or leaves it to the writer. */
  writeQuickly: ((value: unknown) => boolean) | undefined

  /** Set when the run ends early. */
  ending: Exclude<Outcome['ending'], 'complete'> | undefined
  exitStatus: number | undefined
  /** What the run must throw. */
  failure: unknown
  storedBytesRead = 0
  recordsRead = 0
  results = 0
  faults = 0
  lastResult: unknown = null
  inputColumns: readonly string[] | undefined
  /** The header's text, for each delimited input. */
  readonly headers = new Map<string, string | undefined>()
  /** True while input is read for its header alone, as after `head 0`. */
  seeksHeader = false
  /** True while the run only waits, so that results of promises should not linger in the buffer. */
  idle = false

  readonly #outlet: Outlet
  readonly #moved = new Waiter()
  readonly #stopped = new Waiter()
  readonly #turns = new Turns()

  private constructor(setup: RunSetup) {
    this.setup = setup
    this.options = setup.pipeline.options
    this.keepsText = this.options.rejects !== undefined || Number(this.options.verbose) >= 2
    this.#outlet = new Outlet(setup.destination, (error) => this.fail(error))
    this.output = new ByteBuffer((bytes) => this.#outlet.send(bytes))
    this.output.use(Buffer.allocUnsafeSlow(OUTPUT_BLOCK), 0, OUTPUT_BLOCK)
  }

  /** Compiles the stages and opens the writer, which with `resume` carries on from another. */
  static async prepare(setup: RunSetup, resume?: unknown): Promise<Execution> {
    const execution = new Execution(setup)
    await execution.#prepareStages()
    execution.#openWriter(resume)
    execution.#startStages()
    return execution
  }

  get stopped(): boolean {
    return this.chain.stopped && !this.seeksHeader
  }

  /** Whether the stages only drop or reorder rows, so that the input's header suits the output. */
  get keepsColumns(): boolean {
    return this.stages.every(({ prepared }) => prepared.traits.yields === 'record')
  }

  get #failsEarly(): boolean {
    return Boolean(this.options.failEarly && !this.options.ignoreErrors)
  }

  /** Ends the run early. The first reason stands. */
  halt(ending: NonNullable<Execution['ending']>): void {
    this.ending ??= ending
    this.seeksHeader = false
    this.chain?.stop()
    this.#moved.wake()
    this.#stopped.wake()
  }

  fail(error: unknown): void {
    if (!(error instanceof ReaderLeft)) this.failure ??= error
    this.halt('readerLeft')
  }

  /** Reports a bad record. */
  report(
    message: string,
    where: { file: string; line: number; index?: number; text?: OriginalText },
    stage?: Fault['stage'],
  ): void {
    if (this.ending && this.ending !== 'exit') return
    if (this.faults++ < ORDERED_REPORTS && !this.options.ignoreErrors) this.output.flush()
    const { file, line, index, text } = where
    this.setup.listener.fault({ file, line, index, message, stage, text, header: this.headers.get(file) })
    if (this.#failsEarly) this.halt('failEarly')
  }

  /** Writes all that can be written without more input, even if a header must be settled for it. */
  writeHeld(): void {
    try {
      this.chain.flush()
      this.writer?.stall?.()
      this.writer?.flush?.()
      this.output.flush()
    } catch (error) {
      this.fail(error)
    }
  }

  /** Waits until more records can be taken, and gives the event loop a turn now and then. */
  async pace(): Promise<void> {
    await this.#waitForStages(() => this.chain.crowded)
    await this.drainOutput()
    if (this.#turns.due) await this.#takeTurn()
    else this.#turns.beginBlock()
  }

  /** Waits until no record is held up by a promise. */
  settle(): Promise<void> {
    return this.#waitForStages(() => this.chain.busy)
  }

  async drainOutput(): Promise<void> {
    while (this.#outlet.pending && !this.setup.signal?.aborted) await this.#stopped.wait(this.#outlet.pending)
  }

  /** Waits for a promise, a time limit or the run's stop. True if the promise settled. */
  async wait(promise: Promise<unknown>, limitMs?: number): Promise<boolean> {
    if (this.stopped) return false
    this.idle = true
    const settled = await this.#stopped.wait(promise, limitMs)
    this.idle = false
    this.#turns.beginBlock()
    return settled
  }

  #takeTurn(): Promise<void> {
    this.output.flush()
    const mayHoard = this.stages.some(
      ({ prepared }) => prepared.state !== 'none' || prepared.traits.impureBecause,
    )
    const fullHeap = mayHoard && fullHeapError()
    if (fullHeap) this.fail(fullHeap)
    return this.#turns.take()
  }

  #openWriter(resume?: unknown): void {
    const { pipeline, registry, destination } = this.setup
    if (!destination) return
    this.writer = chooseWriter(pipeline, registry, destination.name).create({
      options: this.options,
      color: destination.color ?? false,
      terminal: destination.terminal ?? false,
      inputColumns: () => (this.keepsColumns ? this.inputColumns : undefined),
      resume,
      sink: {
        write: (text) => this.output.writeText(text),
        origin: () => ({
          file: this.place.file,
          line: this.place.line,
          index: this.place.index,
          text: this.place.text,
        }),
        bad: (message, origin) => this.report(message, (origin as Place | undefined) ?? this.place),
        drain: async () => {
          await this.pace()
          return this.ending !== 'readerLeft' && this.ending !== 'aborted'
        },
      },
    })
  }

  async #prepareStages(): Promise<void> {
    const { pipeline, registry, listener, destination } = this.setup
    const calls = resolveCalls(pipeline, registry)
    const readFile = (file: string): unknown[] =>
      readRecords(file, pipeline, registry, (message) => listener.note(message, file))
    const scope = createScope({
      options: this.options,
      context: registry.context,
      modulePath: registry.modulePath,
      functions: functionsOf(calls),
      verbs: registry.verbs.map((verb) => verb.name),
      place: this.place,
      print: (text) =>
        HeldPrints.inTurn(() =>
          listener.print
            ? listener.print(text)
            : this.output.writeText(destination?.terminal ? visibleLines(text) : text),
        ),
      printError: (text) =>
        HeldPrints.inTurn(() => {
          this.output.flush()
          listener.printError(text)
        }),
      warn: (message) => listener.note(message, '-'),
      readRecords: readFile,
    })
    this.stages = await prepareStages(calls, registry.context, {
      scope,
      options: this.options,
      readRecords: readFile,
    })
    this.usesPaths = scope.usesPaths()
  }

  #startStages(): void {
    const { listener } = this.setup
    this.chain = new Chain(this.stages, {
      place: this.place,
      concurrency: Math.max(1, Number(this.options.concurrency ?? 1)),
      failsEarly: this.#failsEarly,
      result: (value) => this.#write(value),
      enter: listener.enter?.bind(listener),
      reject: (message, place, stage) => this.report(message, place, stage),
      isOverdue: () => this.#turns.isOverdue(),
      takeTurn: () => this.#takeTurn(),
      exit: (status) => {
        this.exitStatus ??= status
        this.halt('exit')
      },
      moved: () => {
        if (this.idle) this.output.flush()
        this.#moved.wake()
        if (this.stopped) this.#stopped.wake()
      },
      drain: async () => {
        this.chain.flush()
        await this.pace()
        await listener.progress?.(this.storedBytesRead)
      },
    })
  }

  #write(value: unknown): void {
    if (this.ending) return
    this.results++
    if (this.options.exitStatus) this.lastResult = value
    const { listener } = this.setup
    try {
      if (listener.result?.(value, this.place) === false) this.chain.stop()
      if (!this.writeQuickly?.(value)) this.writer?.write(value)
    } catch (thrown) {
      if (thrown instanceof IoError) this.fail(thrown)
      else this.report(messageOf(thrown), this.place)
    }
  }

  async #waitForStages(held: () => boolean): Promise<void> {
    if (!held()) return
    // Quick promises settle first, so that they do not cost a write each.
    const flushSoon = setImmediate(() => {
      this.idle = true
      this.output.flush()
    })
    while (held() && !this.ending) await this.#moved.wait()
    clearImmediate(flushSoon)
    this.idle = false
  }
}
