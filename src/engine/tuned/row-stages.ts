/** Runs a reader's first stages on rows, with records that hold only what those stages read. */
import type { RowAccess } from '../model/gathering.ts'
import { isAssembled, jointSkims, type FieldPath, type Skim, type Unnesting } from '../model/traits.ts'
import type { RunningStage } from '../model/verb.ts'
import type { PlannedStage } from '../plan/stages.ts'
import { readsWhole } from '../plan/strategy.ts'
import type { Kernel } from './kernel.ts'
import { assembling, builderOf, membersFor, type Build, type BuildSetup } from './reading/builders.ts'
import type { CellMap } from './reading/cell-map.ts'
import type { Dialect } from './reading/dialect.ts'
import { formTest } from './reading/foreseeing.ts'
import { movedAccess } from './reading/moved-access.ts'
import { rulingOut } from './reading/needles.ts'
import { TunedRowAccess } from './reading/row-access.ts'
import { UNFIT, type HandlerSetup, type Tests, type Try } from './row-handlers.ts'

export interface StageParts extends Omit<HandlerSetup, 'send'> {
  readonly firstStage: number
  /** Those that it takes the records through. */
  readonly stages: readonly PlannedStage[]
  readonly matchesPath: boolean
  readonly unnesting?: Unnesting
  readonly dialect: Dialect
  /** Makes the row's place the run's. */
  locate(row: number): void
}

export interface StageRows {
  readonly rows: TunedRowAccess
  readonly access: RowAccess
  /** After a mover: `access` may be used only for the rows that pass this. */
  readonly reaches?: (row: number) => boolean
}

export class RowStages {
  readonly #parts: StageParts
  readonly #kernel: Kernel
  readonly #stages: readonly PlannedStage[]
  readonly #cells: CellMap

  /** It asks `cells` for every field that it needs. */
  constructor(parts: StageParts, cells: CellMap) {
    this.#parts = parts
    this.#kernel = parts.kernel
    this.#stages = parts.stages
    this.#cells = cells
  }

  /** The first `tests` stages, and then whether the next one admits the row. */
  admitting(tests: number, reads: readonly FieldPath[]): Tests {
    const rows = new TunedRowAccess(this.#kernel, this.#cells, this.#parts.values, this.pruned(reads))
    if (tests === 0) rows.takesEveryRow()
    const isAdmitted = this.runningAt(tests).admitsFrom!(rows)
    const passes = this.filters(tests)
    const admitted: Try = (row) =>
      (!passes || passes(row) !== undefined) && isAdmitted(row) ? row : undefined
    return { passes: admitted, prepare: (rowsEnd) => rows.prepare(rowsEnd) }
  }

  /** The first `count` stages, where only their verdict counts. It is recalled for rows that are alike, if that is quicker. */
  testing(count: number): Tests {
    if (count > 0 && this.#stages[count - 1].prepared.selects) return this.selecting(count - 1)!
    const passes = this.filters(count)
    const tests = this.#stages.slice(0, count).map(({ prepared }) => prepared)
    const looksUp = tests.some((test) => test.looksUp)
    const isSlow = looksUp || tests.some(({ traits }) => traits.calls)
    if (!passes || !isSlow || tests.some((test) => test.placedBecause)) return { passes }
    const rows = new TunedRowAccess(this.#kernel, this.#cells, this.#parts.values, passes)
    const memo = rows.memoFor(
      tests.map(({ traits }) => traits),
      !looksUp,
    )
    if (!memo) return { passes }
    return {
      prepare: (rowsEnd) => rows.prepare(rowsEnd),
      passes(row) {
        let verdict = memo.recall(row)
        if (verdict < 0) memo.remember(row, (verdict = passes(row) === undefined ? 0 : 1))
        return verdict === 0 ? undefined : row
      },
    }
  }

  /** The first `tests` stages, and then whether the next one selects the row, or the one after a mover. */
  selecting(tests: number): Tests | undefined {
    const { selects, traits } = this.#stages[tests].prepared
    const found = this.rowsAfter(selects ? undefined : tests, this.pruned(traits.reads))
    if (!found) return undefined
    const { rows, access, reaches } = found
    const { foresee, select } = this.runningAt(selects ? tests : tests + 1).selectFrom!(access)
    const passes = this.filters(tests)
    return {
      prepare(rowsEnd) {
        rows.prepare(rowsEnd)
        if (!passes) foresee(rows.upTo(rowsEnd, reaches))
      },
      passes(row) {
        if (passes && passes(row) === undefined) return undefined
        if (reaches && !reaches(row)) return UNFIT
        return select(row) ? row : undefined
      },
    }
  }

  /** The rows as a stage sees them, after the mover at this index if there is one. */
  rowsAfter(mover: number | undefined, build: Build): StageRows | undefined {
    const rowsOf = (record: Build): TunedRowAccess =>
      new TunedRowAccess(this.#kernel, this.#cells, this.#parts.values, record)
    if (mover === undefined) {
      const rows = rowsOf(build)
      return { rows, access: rows }
    }
    const { apply, traits } = this.#stages[mover].prepared
    const rows = rowsOf((row) => apply!(build(row)))
    const reaches = formTest(traits, this.#cells, this.#kernel.words)
    return reaches && { rows, access: movedAccess(rows, traits.form!), reaches }
  }

  /** The first `count` stages, on records of their own, with only the fields that they read. */
  filters(count: number): Try | undefined {
    const reads = this.#stages.slice(0, count).flatMap(({ prepared }) => prepared.traits.reads)
    return count > 0 ? this.trying(count, reads) : undefined
  }

  /** The first `count` stages, on records that hold only `reads`. */
  trying(count: number, reads: readonly FieldPath[]): Try {
    const build = this.pruned(reads, undefined, count)
    const isRuledOut = count > 0 ? this.rulingOut() : undefined
    const first: Try = isRuledOut ? (row) => (isRuledOut(row) ? undefined : build(row)) : build
    return this.#stages.slice(0, count).reduce<Try>((before, { prepared }, index) => {
      const apply = prepared.apply ?? this.runningAt(index).sieve!
      return (row) => {
        const record = before(row)
        return record === undefined ? undefined : apply(record)
      }
    }, first)
  }

  /** Its records are for the first `count` stages. */
  pruned(reads: readonly FieldPath[], isRaw?: BuildSetup['isRaw'], count = this.#stages.length): Build {
    const build = this.#builderOf(reads, isRaw, count)
    if (!this.#stages.slice(0, count).some(({ prepared }) => prepared.placedBecause)) return build
    const { locate } = this.#parts
    return (row) => {
      locate(row)
      return build(row)
    }
  }

  #builderOf(reads: readonly FieldPath[], isRaw: BuildSetup['isRaw'], count: number): Build {
    const { unnesting, run, values } = this.#parts
    if (unnesting && reads.some((path) => isAssembled(unnesting, path)))
      return assembling(
        this.#kernel,
        values,
        this.#cells.lineCell,
        run.plan.stages[0].prepared.unnests!.expand,
      )
    const needsLayouts =
      readsWhole(reads) || this.#stages.some(({ prepared }) => prepared.traits.copiesSpellings)
    const exact = needsLayouts && !this.#parts.dialect.lossy
    const members = membersFor(reads, this.#cells)
    const skims = readsWhole(reads) ? [] : this.#skimsOf(count)
    return builderOf(members, {
      isRaw,
      skims: new Map(skims.map((skim) => [this.#cells.known(skim.path)?.cell, skim])),
      words: this.#kernel.words,
      values,
      exact,
      width: this.#cells.isArray ? this.#cells.record.inside.size : undefined,
    })
  }

  /** A stage that is watched for warnings must see its values as they are. */
  #skimsOf(count: number): Skim[] {
    const { run, firstStage } = this.#parts
    const unwatched = run.warnings.needs.firstWatched - firstStage
    return jointSkims(
      this.#stages
        .slice(0, count)
        .map(({ prepared: { traits } }, index) => (index < unwatched ? traits : { reads: traits.reads })),
    )
  }

  /** For the first stage, once its fields have their cells. */
  rulingOut(): ((row: number) => boolean) | undefined {
    const needles = this.#stages[0]?.prepared.traits.needles
    return needles && !this.#parts.matchesPath ? rulingOut(needles, this.#cells, this.#kernel) : undefined
  }

  runningAt(index: number): RunningStage {
    return this.#parts.run.chain.stages[this.#parts.firstStage + index]
  }
}
