/** One run of the engine, stopped once it has given enough, and what could be seen of it. */
import { StringDecoder } from 'node:string_decoder'
import type { WriterTraits } from '../../engine/model/format.ts'
import type { Options, Pipeline } from '../../engine/model/pipeline.ts'
import { findExtension, type Registry } from '../../engine/model/registry.ts'
import type { Input } from '../../engine/model/source.ts'
import { resolveCalls } from '../../engine/plan/stages.ts'
import { runPipeline } from '../../engine/run/run.ts'
import type { Fault, Outcome, PlacedWarning } from '../../engine/run/run-types.ts'
import { messageOf } from '../../engine/system/errors.ts'
import { startTunedPath } from '../../engine/tuned/index.ts'
import { outputNameOf } from '../model/output-name.ts'
import type { Answer, Records, Total } from '../model/protocol.ts'
import { Collector } from './collector.ts'
import type { Part } from './supply.ts'

const MOST_FAULTS = 200
const LONGEST_FAULT_TEXT = 400
const MOST_TEXT = 2 ** 24
const TURN_MS = 8

export interface PassSetup {
  readonly pipeline: Pipeline
  readonly registry: Registry
  readonly input: Part
  readonly limit: number
  readonly signal: AbortSignal
  /** Without it, no writer runs. */
  readonly writer?: WriterTraits
  /** Whether to watch what enters each stage, which is several times slower. */
  readonly watchesFlow?: boolean
  /** Called often, also while the event loop gets no turn. */
  pulse?(): void
  /** Asked after each read. */
  givesUp?(pass: Pass): boolean
  /** Takes the results in the place of `Pass.results`. False once it has enough. */
  take?(value: unknown): boolean
  /** Takes what the writer writes, which may then run on any thread. No results are kept. False once it has enough. */
  takeBytes?(bytes: Buffer): boolean
  /** The run waits for it after each read. */
  betweenReads?(pass: Pass): Promise<void> | undefined
}

export function whole(inputs: readonly Input[]): Part {
  return { inputs, isCut: false }
}

export class Pass {
  readonly results: Collector
  readonly faults: Fault[] = []
  readonly warnings: PlacedWarning[] = []
  faultCount = 0
  detected: Options | undefined
  bytes = 0
  /** `limit`: it has all the results that were asked for. `early`: it saw only a part of the input. */
  ending: 'complete' | 'limit' | 'early' | undefined

  readonly #setup: PassSetup
  readonly #stopper = new AbortController()
  readonly #entering = new Map<number, Collector>()
  readonly #notes = new Set<string>()
  #text = ''
  #written = 0
  #wasCut = false
  #hasReadAll = false
  #recordsRead = 0
  #lastTurn = performance.now()

  constructor(setup: PassSetup) {
    this.#setup = setup
    this.results = new Collector(setup.limit)
  }

  /** Grows whenever there is something new to show. */
  get steps(): number {
    return this.bytes + this.#written + this.#text.length + this.faultCount
  }

  /** Whether it gave what a run over the whole input would. */
  get isTrue(): boolean {
    return this.ending !== 'early' && !this.#wasCut
  }

  async run(): Promise<this> {
    const { pipeline, registry, input, signal, writer, watchesFlow, takeBytes } = this.#setup
    const decoder = new StringDecoder()
    const write = (bytes: Buffer): void => {
      if (!takeBytes) this.#text += this.#text.length < MOST_TEXT ? decoder.write(bytes) : ''
      else if (!this.ending && !takeBytes(bytes)) this.#stop('limit')
    }
    const stop = (): void => this.#stop('early')
    signal.throwIfAborted()
    signal.addEventListener('abort', stop)
    try {
      const outcome = await runPipeline(
        {
          // With `verbose` of 2, a fault comes with its record's text.
          pipeline: {
            ...pipeline,
            stages: this.#stages(),
            options: { ...pipeline.options, rejects: undefined, verbose: watchesFlow ? 2 : 0 },
          },
          registry,
          inputs: input.inputs,
          signal: this.#stopper.signal,
          destination: (writer || takeBytes) && { name: outputNameOf(pipeline), write },
          listener: {
            result: takeBytes ? undefined : (value) => this.#result(value),
            print: takeBytes && !writer ? () => {} : undefined,
            enter: watchesFlow ? (stage, value) => this.#enter(stage, value) : undefined,
            progress: (bytes, records?: number) => this.#progress(bytes, records),
            fault: (fault) => this.#fault(fault),
            note: (message) => this.#note(message),
            warning: (warning) => this.warnings.push(warning),
            printError: (text) => this.#note(text.trimEnd()),
          },
        },
        startTunedPath,
      )
      this.#end(outcome)
    } finally {
      signal.removeEventListener('abort', stop)
    }
    signal.throwIfAborted()
    return this
  }

  answer(): Answer {
    const { writer, limit } = this.#setup
    const isOver = this.#written > this.results.count && writer?.headerLines !== undefined
    return {
      ...this.results.records(this.#isEarly || this.#written > this.results.count),
      text: isOver ? this.#text.split('\n', limit + writer.headerLines).join('\n') : this.#text,
      partial: this.#wasCut,
      faults: this.faults,
      faultCount: this.faultCount,
      notes: [...this.#notes],
    }
  }

  /** By stage id, what left each stage that was watched. The explorer has the reader's samples already. */
  flow(stageIds: readonly number[]): Record<number, Records> {
    const { pipeline, registry } = this.#setup
    const gathering = resolveCalls(pipeline, registry).find(({ verb }) => verb.needsAll)?.position ?? Infinity
    const flow: Record<number, Records> = {}
    for (const [length, collector] of this.#collectors()) {
      const isEarly =
        this.ending !== 'complete' ||
        (collector === this.results ? this.#written > collector.count : !this.#sawAll(length))
      const partial = !this.isTrue && (length > gathering || !collector.isFull)
      if (length > 0) flow[stageIds[length - 1]] = { ...collector.records(isEarly), partial }
    }
    return flow
  }

  /** By the number of stages before them, how many records were seen. */
  totals(): Map<number, Total> {
    const { pipeline, registry } = this.#setup
    const calls = resolveCalls(pipeline, registry)
    const totals = new Map<number, Total>()
    // Where the reader follows a path itself, it counts the matches and not the documents.
    if (!calls[0]?.verb.pathIn?.(calls[0].args, registry.context))
      totals.set(0, { count: this.#recordsRead, isFinal: this.#sawAll(0) })
    for (const [length, { count }] of this.#collectors())
      if (length > 0) totals.set(length, { count, isFinal: this.#sawAll(length) })
    if (pipeline.stages.length > 0)
      totals.set(pipeline.stages.length, { count: this.#written, isFinal: this.ending === 'complete' })
    return totals
  }

  /** What `head` does not ask for is never read, and stages are no longer watched once there are enough results. */
  #sawAll(length: number): boolean {
    const { pipeline, registry, watchesFlow } = this.#setup
    const later = resolveCalls(pipeline, registry).filter(({ position }) => position >= length)
    const isCutShort = later.some(({ verb, args }) => verb.limitIn?.(args) !== undefined)
    return (
      this.ending === 'complete' && this.#hasReadAll && !isCutShort && !(watchesFlow && this.results.isFull)
    )
  }

  #collectors(): [length: number, collector: Collector][] {
    const { pipeline, registry, watchesFlow } = this.#setup
    const calls = watchesFlow ? resolveCalls(pipeline, registry) : []
    return [
      ...calls.map(({ position }): [number, Collector] => [
        position,
        this.#entering.get(position) ?? new Collector(1),
      ]),
      [pipeline.stages.length, this.results],
    ]
  }

  /** A sort that is followed by `head` keeps only that many records, and so never spills to disk. */
  #stages(): Pipeline['stages'] {
    const { pipeline, registry, limit, writer, take, takeBytes } = this.#setup
    const gains = resolveCalls(pipeline, registry).at(-1)?.verb.gainsFromLimit
    // More than the run is stopped at, so that `head` never ends it.
    const enough = Math.max(limit, writer?.holds ?? 0) + 2
    const args = [String(enough)]
    const limiter =
      gains && !take && !takeBytes && registry.verbs.find((verb) => verb.limitIn?.(args) === enough)
    const helps = limiter && findExtension(registry.verbs, limiter.name) === limiter
    return helps ? [...pipeline.stages, { verb: limiter.name, args }] : pipeline.stages
  }

  get #isEarly(): boolean {
    return this.ending === 'limit' || (this.ending !== 'complete' && !this.#wasCut)
  }

  #stop(ending: 'limit' | 'early'): void {
    this.ending ??= ending
    this.#stopper.abort()
  }

  #result(value: unknown): void {
    const { take, writer, pulse } = this.#setup
    if (this.ending) return
    pulse?.()
    this.#written++
    if (take) return take(value) ? undefined : this.#stop('limit')
    if (!this.results.isFull) this.results.add(value)
    // Aborted, not ended: an end would make the writer close its array, or settle its columns too soon.
    if (this.results.isFull && this.#written > (writer?.holds ?? 0)) this.#stop('limit')
  }

  #enter(stage: number, value: unknown): void {
    if (this.results.isFull) return
    this.#setup.pulse?.()
    if (stage === 0) return
    let collector = this.#entering.get(stage)
    if (!collector) this.#entering.set(stage, (collector = new Collector(this.#setup.limit)))
    collector.add(value)
  }

  #progress(bytes: number, records: number | undefined): Promise<void> | undefined {
    this.bytes = bytes
    this.#recordsRead = records ?? this.#recordsRead
    this.#setup.pulse?.()
    if (this.#setup.givesUp?.(this)) this.#stop('early')
    if (performance.now() - this.#lastTurn < TURN_MS) return undefined
    return this.#takeTurn()
  }

  async #takeTurn(): Promise<void> {
    if (this.#written === 0) await this.#setup.betweenReads?.(this)
    await new Promise(setImmediate)
    this.#lastTurn = performance.now()
  }

  #fault(fault: Fault): void {
    // Where the input was cut, the reader finds a fault that is not in the file.
    if (this.#setup.input.isCut && !fault.stage) return
    if (this.faultCount++ >= MOST_FAULTS) return
    const text =
      typeof fault.text === 'string'
        ? fault.text
        : fault.text && Buffer.from(fault.text.subarray(0, LONGEST_FAULT_TEXT)).toString()
    this.faults.push({ ...fault, text: text?.slice(0, LONGEST_FAULT_TEXT), header: undefined })
  }

  #note(message: string): void {
    if (this.#notes.size < MOST_FAULTS) this.#notes.add(message.slice(0, 2000))
  }

  #end({ ending, readFailures, recordsRead, inputs }: Outcome): void {
    this.#hasReadAll = ending === 'complete'
    this.detected = inputs[0]?.style?.writerOptions
    this.#recordsRead = recordsRead
    this.#wasCut = this.#setup.input.isCut && readFailures.length > 0
    if (!this.#wasCut)
      for (const failure of readFailures) this.#fault({ file: '-', line: 0, message: messageOf(failure) })
    this.ending ??= this.#wasCut ? 'early' : 'complete'
  }
}
