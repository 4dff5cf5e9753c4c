/** What all ways of delivering a result share: runs that feed `--rejects` and `--save-as`, and their account. */
import type { Replacement } from '../io/replacement.ts'
import type { Sink } from '../model/sink.ts'
import { runPipeline } from '../run/run.ts'
import type { Destination, Listener, Outcome, PlacedWarning, RunSetup } from '../run/run-types.ts'
import { WarningLedger } from '../run/warning-ledger.ts'
import { ReaderLeft } from '../system/errors.ts'
import { startTunedPath } from '../tuned/index.ts'
import { findAmongInputs, mayReadFiles, versionOf } from './identity.ts'
import { Rejects } from './rejects.ts'
import { Saving } from './saved.ts'

export interface DeliverSetup extends Omit<RunSetup, 'listener'> {
  /** `destination` is stdout. With a file as output, only `print` should write there. */
  readonly listener: Listener & {
    /** A file was not replaced, or a result not saved. The message says which, and why. */
    refusal?(message: string): void
  }
}

/** What one run does otherwise than the command as a whole. */
export type Job = Pick<RunSetup, 'pipeline' | 'inputs' | 'replacesInput'> &
  Partial<Pick<RunSetup, 'registry'>>

/** The account of one run, with what decides whether its result may replace an input. */
export interface Ran extends Outcome {
  /** Bad records whose text is in no `--rejects` file. */
  readonly lostRecords: number
}

/** The account of all runs. */
export interface Delivered extends Ran {
  readonly refusals: readonly string[]
}

const NOTHING: Delivered = {
  ending: 'complete',
  recordsRead: 0,
  results: 0,
  faults: 0,
  lastWasFalse: true,
  readFailures: [],
  inputs: [],
  lostRecords: 0,
  refusals: [],
}

export class Runs {
  readonly setup: DeliverSetup
  total = NOTHING
  readonly #rejects: Rejects | undefined
  readonly #saving: Saving | undefined
  readonly #ledger: WarningLedger
  #bytesOfEarlierRuns = 0

  constructor(setup: DeliverSetup) {
    const { follow, rejects, saveAs } = setup.pipeline.options
    this.setup = setup
    this.#ledger = new WarningLedger(setup.listener)
    this.#saving = saveAs === undefined ? undefined : new Saving(String(saveAs))
    this.#rejects =
      rejects === undefined
        ? undefined
        : new Rejects(String(rejects), !follow && mayReadFiles(setup.pipeline))
  }

  async run(job: Job, destination: Destination | undefined): Promise<Ran> {
    const { listener, signal } = this.setup
    const [rejects, saving, bytesBefore] = [this.#rejects, this.#saving, this.#bytesOfEarlierRuns]
    let lostRecords = 0
    // To the runner, a listener that throws is a bad record. A failed write must end the run instead.
    const failing = (rejects ?? saving) && new AbortController()
    const guarded = <Result>(action: () => Result): Result | undefined => {
      try {
        return action()
      } catch (error) {
        if (!(error instanceof ReaderLeft)) failing?.abort(error)
        return undefined
      }
    }

    const outcome = await runPipeline(
      {
        ...this.setup,
        ...job,
        destination,
        ledger: this.#ledger,
        signal: failing ? AbortSignal.any(signal ? [signal, failing.signal] : [failing.signal]) : signal,
        listener: {
          ...listener,
          fault(fault) {
            if (!guarded(() => rejects?.keep(fault))) lostRecords++
            listener.fault(fault)
          },
          result: !saving
            ? listener.result
            : (value, place) => {
                guarded(() => saving.add(value))
                return listener.result?.(value, place)
              },
          progress: listener.progress && ((bytes) => listener.progress?.(bytesBefore + bytes)),
        },
      },
      startTunedPath,
    )
    if (failing?.signal.aborted) throw failing.signal.reason
    if (outcome.ending !== 'aborted') rejects?.sync(false)
    for (const input of job.inputs) this.#bytesOfEarlierRuns += input.size ?? 0
    return this.#add({ ...outcome, lostRecords })
  }

  /** A run whose output is the file `name`. */
  async runInto(sink: Sink, { name, ...job }: Job & { readonly name: string }): Promise<Ran> {
    const { color, inPlace, keepLayout } = job.pipeline.options
    let isBlank = true
    const destination: Destination = {
      name,
      color: color === 'always' && !inPlace && !keepLayout,
      write(bytes) {
        isBlank &&= bytes.length === 0
        return sink.write(bytes)
      },
    }
    const ran = await this.run(job, destination)
    if (ran.ending !== 'aborted' && ran.ending !== 'readerLeft') await sink.end?.()
    return isBlank ? { ...ran, results: 0 } : ran
  }

  /** For what only the delivery can know. Each kind is given once. */
  warn(warning: PlacedWarning): void {
    if (!this.setup.pipeline.options.noWarnings) this.#ledger.give(warning)
  }

  refuse(message: string): void {
    this.total = { ...this.total, refusals: [...this.total.refusals, message] }
    this.setup.listener.refusal?.(message)
  }

  keepInput(name: string, reason: string): void {
    this.refuse(
      `${name} ${this.setup.pipeline.options.diff ? 'would not be' : 'was not'} replaced: ${reason}`,
    )
  }

  /** Puts `file` in the place of an input, unless that would lose something. `version` is from before the run. */
  async replaceInput(
    name: string,
    file: Replacement,
    ran: Ran,
    version?: string,
    flaw?: string,
  ): Promise<void> {
    let reason = shortfallOf(ran) ?? flaw ?? (ran.results === 0 ? EMPTY : undefined)
    if (reason === undefined)
      await file.commit(() => {
        if (this.setup.signal?.aborted) reason = STOPPED
        else if (version !== undefined && versionOf(name) !== version)
          reason = 'it changed while pxi was reading it'
        return reason === undefined
      })
    if (reason !== undefined) this.keepInput(name, reason)
  }

  /** After the last run. */
  async finish(): Promise<void> {
    if (this.total.ending !== 'aborted') this.#rejects?.sync(true)
    if (this.total.ending !== 'readerLeft') this.#ledger.giveSuspicions()
    await this.#save()
  }

  async #save(): Promise<void> {
    const { pipeline, registry, listener } = this.setup
    const saving = this.#saving
    if (!saving || this.total.ending === 'aborted') return
    const name = `@${pipeline.options.saveAs}`
    if (this.total.ending === 'readerLeft')
      return listener.note(`${name} was not saved, since the reader of the output left before its end`, '-')
    if (saving.flaw) return this.refuse(`${name} was not saved: ${saving.flaw}`)
    saving.flush()
    if (findAmongInputs(saving.path, pipeline, registry))
      await this.replaceInput(name, saving.file, this.total)
    else await saving.file.commit()
  }

  close(): void {
    this.#saving?.file.close()
    this.#rejects?.close()
  }

  #add(ran: Ran): Ran {
    const { total } = this
    this.total = {
      ...ran,
      recordsRead: total.recordsRead + ran.recordsRead,
      results: total.results + ran.results,
      faults: total.faults + ran.faults,
      lostRecords: total.lostRecords + ran.lostRecords,
      readFailures: total.readFailures.concat(ran.readFailures),
      inputs: total.inputs.concat(ran.inputs),
      refusals: total.refusals,
    }
    return ran
  }
}

const STOPPED = 'the run was stopped'
export const EMPTY = 'the result is empty'

/** Why the result is not all that the input and the stages should have given. */
export function shortfallOf(ran: Ran): string | undefined {
  if (ran.ending === 'exit') return 'exit() ended the run'
  if (ran.ending === 'failEarly') return '--fail-early ended the run'
  if (ran.ending !== 'complete') return STOPPED
  if (ran.readFailures.length > 0) return 'an input could not be read to its end'
  if (ran.keepInputBecause) return ran.keepInputBecause
  if (ran.lostRecords > 0) {
    const records = ran.lostRecords === 1 ? 'a bad record' : `${ran.lostRecords} bad records`
    return `${records} would be lost. --rejects FILE keeps those that have a text of their own`
  }
  return undefined
}
