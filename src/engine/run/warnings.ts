/**
 * Gives a run's warnings to its listener: once for each kind and stage, and never under `--no-warnings`.
 *
 * A warning must be the same on every path, so this also tells the tuned path what the watches still need to see.
 * Mostly that is nothing, after the first record or the first thousand. A field that stays missing is looked for
 * to the end, and to make that free it is then looked for in the input's records, whichever stages they reach.
 */
import type { Pipeline } from '../model/pipeline.ts'
import type { Warning } from '../model/watch.ts'
import type { Plan } from '../plan/plan.ts'
import { textOf, type Call } from '../plan/stages.ts'
import type { Headers } from './headers.ts'
import type { Lookout } from './missing-fields.ts'
import type { Ledger, RunSetup } from './run-types.ts'
import { SAMPLE_SIZE, StageWatch } from './stage-watch.ts'
import { WarningLedger } from './warning-ledger.ts'

export interface WatchNeeds {
  /** Every record must be whole, and pass through the stages on the main thread. */
  readonly wholeRecords: boolean
  /** From this stage on, records must pass through the stages on the main thread. `Infinity` for none. */
  readonly firstWatched: number
  /** Records must be whole if they have a key that is news to one of these. */
  readonly lookouts: readonly Lookout[]
}

export class Warnings {
  /** One for each stage of the plan. */
  readonly watches: StageWatch[] = []
  /** Why the result must not replace an input. */
  keepInputBecause: string | undefined

  readonly #setup: RunSetup
  readonly #flushOutput: () => void
  readonly #ledger: Ledger
  /** The stage that the input's records enter. If the first is a path, its matches count as the input. */
  #inputStage = 0
  /** The watches of the stages that get the input's own records, and of those among them that get them only at the end. */
  #ofInput: StageWatch[] = []
  #delayed: StageWatch[] = []
  #recordsSeen = 0
  #needs: WatchNeeds | undefined

  constructor(setup: RunSetup, flushOutput: () => void) {
    this.#setup = setup
    this.#flushOutput = flushOutput
    this.#ledger = setup.ledger ?? new WarningLedger(setup.listener)
  }

  get replacesInput(): boolean {
    return Boolean(this.#setup.replacesInput)
  }

  /** The same object until something changes. */
  get needs(): WatchNeeds {
    return (this.#needs ??= this.#findNeeds())
  }

  /** Defined if `see` must be called with each record that is about to enter this stage. */
  get inputWatch(): { readonly stage: number; see(record: unknown): void } | undefined {
    if (!this.#ofInput.some(({ missing }) => missing.any)) return undefined
    return { stage: this.#inputStage, see: (record) => this.#seeInput(record) }
  }

  /** Called once the stages are planned. */
  begin({ stages }: Plan): void {
    this.#inputStage = stages[0]?.path ? 1 : 0
    let isDelayed = false
    for (let index = this.#inputStage; index < stages.length; index++) {
      this.#ofInput.push(this.watches[index])
      if (isDelayed) this.#delayed.push(this.watches[index])
      const { yields, changesVary } = stages[index].prepared.traits
      if (yields === 'other' || changesVary) break
      isDelayed ||= stages[index].verb.needsAll === true
    }
  }

  watch(call: Call): StageWatch {
    const stage = { number: call.position + 1, text: textOf(call) }
    const watch: StageWatch = new StageWatch({
      isSilent: Boolean(this.#setup.pipeline.options.noWarnings),
      replacesInput: this.replacesInput,
      watchesInputFor: (each) => this.#watchesInputFor(each),
      changed: () => void (this.#needs = undefined),
      warn: (warning) => this.give(withStages(warning, call, this.#setup.pipeline), { stage }),
      suspect: (subject, warning) =>
        this.#ledger.suspect(`${stage.number} ${subject}`, {
          ...withStages(warning, call, this.#setup.pipeline),
          stage,
        }),
      clear: (subject) => this.#ledger.clear(`${stage.number} ${subject}`),
      keepInput: (reason) => void (this.keepInputBecause ??= `in stage ${stage.number}, ${reason}`),
    })
    this.watches.push(watch)
    return watch
  }

  give(warning: Warning, where: { stage?: { number: number; text: string }; file?: string } = {}): void {
    if (!this.#setup.pipeline.options.noWarnings)
      this.#ledger.give({ ...warning, ...where }, this.#flushOutput)
  }

  /** Warns of the fields that no record so far has had. */
  judgeFields({ stages, scans }: Plan, { allColumns }: Headers): void {
    const allHaveHeaders = allColumns.size > 0 && scans.every(({ reader }) => reader.hasHeader)
    let columns = allHaveHeaders ? [...allColumns] : undefined
    for (const [index, { prepared }] of stages.entries()) {
      this.watches[index].judgeFields(columns)
      const { yields, changedKeys = [], removedKeys = [] } = prepared.traits
      columns =
        columns && yields !== 'other'
          ? [...new Set([...columns, ...changedKeys])].filter((key) => !removedKeys.includes(key))
          : undefined
    }
    if (!this.#setup.ledger || this.#setup.pipeline.options.follow) this.#ledger.giveSuspicions()
  }

  #watchesInputFor(watch: StageWatch): boolean {
    return (this.#recordsSeen > SAMPLE_SIZE ? this.#ofInput : this.#delayed).includes(watch)
  }

  #seeInput(record: unknown): void {
    const isPastSample = ++this.#recordsSeen > SAMPLE_SIZE
    if (this.#recordsSeen === SAMPLE_SIZE + 1) this.#needs = undefined
    for (const { missing } of isPastSample ? this.#ofInput : this.#delayed)
      if (missing.any) missing.see(record, isPastSample)
  }

  #findNeeds(): WatchNeeds {
    const lookouts = this.#ofInput.flatMap(({ missing }) => missing.lookouts)
    const open = this.watches.findIndex(({ isOpen }, index) => isOpen && index >= this.#inputStage)
    return {
      wholeRecords: open === this.#inputStage || (lookouts.length > 0 && this.#recordsSeen <= SAMPLE_SIZE),
      firstWatched: open < 0 ? Infinity : open,
      lookouts,
    }
  }
}

/** A text does not know its verb, so a fix that names only an argument is completed here. */
function withStages(warning: Warning, { position }: Call, { stages }: Pipeline): Warning {
  const { argument, ...fix } = warning.fix ?? {}
  if (!argument) return warning
  const stage = stages.at(position)
  if (!stage?.args.includes(argument.old)) return { ...warning, fix: undefined }
  const args = stage.args.map((each) => (each === argument.old ? argument.new : each))
  return { ...warning, fix: { ...fix, stages: [{ ...stage, args }] } }
}
