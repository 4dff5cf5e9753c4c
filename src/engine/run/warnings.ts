/** Gives a run's warnings to its listener: once for each kind and stage, and never under `--no-warnings`. */
import type { Warning } from '../model/watch.ts'
import type { Plan } from '../plan/plan.ts'
import { textOf, type Call } from '../plan/stages.ts'
import { describeWarning } from './fault-text.ts'
import type { Headers } from './headers.ts'
import type { RunSetup } from './run-types.ts'
import { StageWatch } from './stage-watch.ts'

export class Warnings {
  /** One for each stage of the plan. */
  readonly watches: StageWatch[] = []
  /** Why the result must not replace an input. */
  keepInputBecause: string | undefined

  readonly #setup: RunSetup
  readonly #flushOutput: () => void
  readonly #given: Set<string>

  constructor(setup: RunSetup, flushOutput: () => void) {
    this.#setup = setup
    this.#flushOutput = flushOutput
    this.#given = setup.warningsGiven ?? new Set()
  }

  watch(call: Call): StageWatch {
    const stage = { number: call.position + 1, text: textOf(call) }
    const watch = new StageWatch({
      isSilent: Boolean(this.#setup.pipeline.options.noWarnings),
      replacesInput: Boolean(this.#setup.replacesInput),
      warn: (warning) => this.give(warning, { stage }),
      keepInput: (reason) => void (this.keepInputBecause ??= `in stage ${stage.number}, ${reason}`),
    })
    this.watches.push(watch)
    return watch
  }

  give(warning: Warning, where: { stage?: { number: number; text: string }; file?: string } = {}): void {
    const { pipeline, listener } = this.#setup
    const key = `${where.stage?.number} ${warning.kind}`
    if (pipeline.options.noWarnings || this.#given.has(key)) return
    this.#given.add(key)
    this.#flushOutput()
    const placed = { ...warning, ...where }
    if (listener.warning) listener.warning(placed)
    else listener.note(describeWarning(placed), '-')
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
  }
}
