/**
 * Takes ordinary records from a block's bytes and through the stages, in the plain reader's place. Each thread has
 * one, made for one kind of input and one writer. It works in batches of about 24 KB of rows: the kernel scans a
 * batch, and the strategy's handler then deals with its rows while they are still in the cache.
 */
import type { Boundary, RowStyle } from '../model/handover.ts'
import { limitsOf } from '../model/limits.ts'
import type { Path } from '../model/path.ts'
import type { Place } from '../model/place.ts'
import type { Unnesting } from '../model/traits.ts'
import type { Push } from '../model/verb.ts'
import type { PlannedStage } from '../plan/stages.ts'
import { mayKeepStrings, type Strategy } from '../plan/strategy.ts'
import type { Lookout } from '../run/missing-fields.ts'
import type { TunedHost } from '../run/tuned-path.ts'
import {
  CELL_START,
  COMPUTED_AREA,
  LINES,
  MOST_CELLS,
  REACHED,
  ROW_COUNT,
  ROW_INDEX,
  ROW_LINE,
  ROWS_AREA,
  VALUE_COUNT,
} from './abi.ts'
import { Assembly, type Parts, type RowLayout } from './assembly.ts'
import type { Kernel } from './kernel.ts'
import { RECORD_CELL } from './reading/cell-map.ts'
import { cellValues, type CellValues } from './reading/cell-values.ts'
import { dialectOf } from './reading/dialect.ts'
import { KeyLookout } from './reading/key-lookout.ts'
import { matching, strategiesForPath, type ItemsPath } from './reading/path-lines.ts'
import { createScan, type Scan } from './reading/scanner.ts'
import type { Batch, HandleRows, HandlerSetup } from './row-handlers.ts'
import { forwardedBatches, forwarding } from './threads/forwarded-rows.ts'
import { QuickOutput } from './writing/quick-output.ts'

/** Plain data, so that each thread can make the same reader. */
export interface ReaderSpec {
  readonly boundary: Boundary
  /** The first stage that the plain reader does not do itself. */
  readonly firstStage: number
  /** For the texts of a sort: how many stages before that are applied again. They move up, the last into its place. */
  readonly repeated?: number
  /** Whether it reads whole lines, in each of which it must still match the first stage's path. */
  readonly matchesPath: boolean
  /** Set if the kernel follows that path instead. */
  readonly items?: ItemsPath
  /** Set if the kernel does the work of the stage before `firstStage`, which the plain reader leaves to that stage. */
  readonly unnesting?: Unnesting
  /** How the tuned path may write results itself, if it may. */
  readonly style: RowStyle | undefined
  /** Best first. */
  readonly strategies: readonly Strategy[]
  readonly lookouts: readonly Lookout[]
}

/** Makes a worker's reader hand its rows to the main thread, once they have passed the first `tests` stages. */
export interface Forwarding {
  readonly layout: RowLayout
  readonly tests: number
}

interface Role {
  readonly forwards?: Forwarding
  /** For replayed records: turns the place that a record has in its block into the one that it had in the input. */
  readonly relocate?: (place: Place) => void
}

/** A run of ordinary records, one after another. */
export interface Stretch {
  /** The address after it. */
  end: number
  lines: number
  records: number
  /** The lines, elements or rows in it, with those that gave no record. */
  values: number
  /** Set if the records from `end` up to this address must be seen whole, since a warning waits for one of their keys. */
  plainUpTo?: number
}

/** Leaves room in the kernel's tables for the keys that are not listed. */
export const MOST_LISTED = MOST_CELLS / 2

export class TunedReader {
  readonly layout: RowLayout
  /** False if none of the strategies fits, so that it builds whole records. */
  readonly fits: boolean
  /** For a record that the kernel has refused. */
  readonly push: Push

  readonly #kernel: Kernel
  readonly #run: TunedHost
  /** Set where the first stage's path is matched in each line. */
  readonly #path: Path | undefined
  /** Where the kernel says how many records a batch has. */
  readonly #recordCount: number
  readonly #values: CellValues
  readonly #handleRows: HandleRows
  readonly #scan: Scan
  readonly #lookout: KeyLookout | undefined
  /** A quicker reader can take over once the writer has settled. */
  readonly #awaitsWriter: boolean
  readonly #batch: Batch = { start: 0, end: 0, firstLine: 0, firstIndex: 0 }

  /** A kernel serves only its latest reader. */
  constructor(kernel: Kernel, run: TunedHost, spec: ReaderSpec, { forwards, relocate }: Role = {}) {
    const { boundary, style, lookouts } = spec
    const { options } = run.plan
    const stages = stagesFor(run.plan.stages, spec)
    const dialect = dialectOf(boundary, options)
    const output = new QuickOutput(kernel, run.output.buffer, style)
    this.#kernel = kernel
    this.#run = run
    this.#awaitsWriter =
      !style && !forwards && run.plan.writer?.style !== undefined && !run.output.writer?.settled?.()
    this.#path = spec.matchesPath ? run.plan.stages[0].path : undefined
    this.#recordCount = spec.unnesting ? VALUE_COUNT : ROW_COUNT
    this.#values = cellValues(kernel, { ...dialect, detaches: mayKeepStrings(stages) })
    const looksOut = lookouts.length > 0 && (dialect.isJson || boundary.kind === 'pairs') && !this.#path
    this.#lookout = looksOut ? new KeyLookout(kernel, lookouts) : undefined

    this.push = entranceFor(run, spec, 0)
    const locate = this.#locator(relocate)
    const parts = {
      ...spec,
      kernel,
      run,
      stages,
      dialect,
      output,
      values: this.#values,
      locate,
      send: this.#sender(this.push, locate),
      senderTo: (count: number) => this.#sender(entranceFor(run, spec, count), locate),
    }
    const { assembly, handleRows, fits } = forwards
      ? forwarder(forwards, parts, this.#batch)
      : firstThatFits(this.#path ? strategiesForPath(this.#path) : spec.strategies, parts)
    // The scanner leaves spare cells alone, so what an earlier reader left there must not pass for strings.
    if (assembly.cells.hasSpares) kernel.bytes.fill(0, kernel.arena + ROWS_AREA, kernel.arena + COMPUTED_AREA)
    this.#handleRows = handleRows
    this.fits = fits
    this.layout = assembly.layout
    this.#scan = createScan({
      kernel,
      boundary,
      dialect,
      items: spec.items,
      cells: assembly.cells,
      otherKeys: this.layout.otherKeys,
      // A match's line is known only if its record has just one.
      spansLines: !this.#path,
      maxDepth: limitsOf(options).maxDepth,
      // Whole records are built from the keys' addresses, which the main thread may not have come to yet.
      keepsKeys: forwards?.layout.otherKeys === 'appended',
      keysListed: (record) => {
        assembly.shapes?.forget()
        this.#values.forgetKeys()
        this.#lookout?.begin(record)
      },
    })
    run.output.writeQuicklyWith(output.recordWriter())
  }

  /** Reads the ordinary records from `start`, which is on `line`. The byte at `end` must be zero. */
  read(start: number, end: number, line: number): Stretch {
    const kernel = this.#kernel
    const run = this.#run
    const { counts, warnings } = run
    const { needs } = warnings
    const stretch: Stretch = { end: start, lines: 0, records: 0, values: 0 }
    while (stretch.end < end && !run.stopped && warnings.needs === needs) {
      if (stretch.end > start && this.#awaitsWriter && run.output.writer?.settled?.()) break
      const rowsEnd = this.#scan(stretch.end, end)
      const reached = kernel.result(REACHED)
      if (reached === stretch.end) break
      if (this.#lookout?.hasNews()) return { ...stretch, plainUpTo: reached }
      const firstIndex = counts.recordsRead
      const batch = { start: stretch.end, end: reached, firstLine: line + stretch.lines, firstIndex }
      if (!this.#path) counts.recordsRead += kernel.result(this.#recordCount)
      stretch.end = reached
      stretch.lines += kernel.result(LINES)
      stretch.values += kernel.result(VALUE_COUNT)
      const refused = this.#handle(batch, rowsEnd)
      if (refused) this.#cutBefore(refused, stretch)
      stretch.records += counts.recordsRead - firstIndex
      if (refused) break
    }
    return stretch
  }

  /** Handles the rows that a worker has forwarded from a stretch of `records`, which starts on `line`. */
  takeForwarded(from: number, to: number, line: number, records: number): void {
    const run = this.#run
    const { recordsRead } = run.counts
    run.counts.recordsRead += records
    for (const { batch, rowsEnd } of forwardedBatches(this.#kernel, from, to)) {
      if (run.stopped) return
      batch.firstLine += line - 1
      batch.firstIndex += recordsRead
      this.#handle(batch, rowsEnd)
    }
  }

  /** Takes back a batch's last rows, each of which is one line. */
  #cutBefore(row: number, stretch: Stretch): void {
    const { words } = this.#kernel
    const count = this.#kernel.result(ROW_COUNT) - words[(row + ROW_INDEX) >> 2]
    stretch.end = words[(row + RECORD_CELL + CELL_START) >> 2]
    stretch.lines -= count
    stretch.values -= count
    this.#run.counts.recordsRead -= count
  }

  #handle(batch: Batch, rowsEnd: number): number | void {
    Object.assign(this.#batch, batch)
    this.#values.beginBatch(batch.start, batch.end, rowsEnd)
    return this.#handleRows(this.#kernel.arena + ROWS_AREA, rowsEnd)
  }

  #locator(relocate: Role['relocate']): Parts['locate'] {
    const { words } = this.#kernel
    const { place } = this.#run
    const batch = this.#batch
    return (row) => {
      place.line = batch.firstLine + words[(row + ROW_LINE) >> 2]
      place.index = batch.firstIndex + words[(row + ROW_INDEX) >> 2]
      relocate?.(place)
    }
  }

  #sender(push: Push, locate: Parts['locate']): HandlerSetup['send'] {
    const { place, plan } = this.#run
    const { keepsText } = plan
    return (row, record) => {
      locate(row)
      if (keepsText) place.text = this.#values.text(row + RECORD_CELL)
      push(record)
    }
  }
}

type Entering = Pick<ReaderSpec, 'firstStage' | 'repeated' | 'matchesPath'>

function stagesFor(stages: readonly PlannedStage[], { firstStage, repeated = 0 }: Entering): PlannedStage[] {
  return repeated === 0 ? stages.slice(firstStage) : stages.slice(firstStage - 1).toSpliced(repeated, 1)
}

/** Takes the records that have been through the first `count` of a reader's stages. */
function entranceFor(run: TunedHost, spec: Entering, count: number): Push {
  const { chain, plan } = run
  const { firstStage, repeated = 0, matchesPath } = spec
  if (matchesPath) return matching(plan.stages[0].path!, run, chain.entrance(firstStage + count))
  const push = chain.tunedEntrance(firstStage + Math.max(count, repeated))
  // They have given a result for each of these records before.
  return stagesFor(plan.stages, spec)
    .slice(count, repeated)
    .reduceRight<Push>(
      (next, { prepared: { apply } }) =>
        (record) =>
          next(apply!(record)),
      push,
    )
}

interface Assembled {
  readonly assembly: Assembly
  readonly handleRows: HandleRows
  readonly fits: boolean
}

function firstThatFits([strategy, ...others]: readonly (Strategy | undefined)[], parts: Parts): Assembled {
  const assembly = new Assembly(parts)
  const handleRows = assembly.handlerFor(strategy ?? { kind: 'whole', because: 'nothing else fits' })
  return handleRows && assembly.cells.count <= MOST_LISTED
    ? { assembly, handleRows, fits: strategy !== undefined }
    : firstThatFits(others, parts)
}

function forwarder({ layout, tests }: Forwarding, parts: Parts, batch: Batch): Assembled {
  const assembly = new Assembly(parts, layout)
  const { reads } = layout
  const passes = reads && tests > 0 ? assembly.onRows.trying(tests, reads) : undefined
  return {
    assembly,
    handleRows: forwarding(parts.kernel, parts.run.output.buffer, batch, passes),
    fits: true,
  }
}
