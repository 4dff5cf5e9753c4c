/** One thread's way from a block's bytes through the stages, for one kind of input and one writer. */
import type { Boundary, RowStyle } from '../model/handover.ts'
import { limitsOf } from '../model/limits.ts'
import type { Path } from '../model/path.ts'
import { mayKeepStrings, type Strategy } from '../plan/strategy.ts'
import type { TunedHost } from '../run/tuned-path.ts'
import { LINES, MOST_CELLS, REACHED, ROW_COUNT, ROW_LINE, ROWS_AREA, VALUE_COUNT } from './abi.ts'
import { Assembly, type Parts } from './assembly.ts'
import type { Kernel } from './kernel.ts'
import { RECORD_CELL } from './reading/cell-map.ts'
import { cellValues, type CellValues } from './reading/cell-values.ts'
import { matching, strategiesForPath } from './reading/path-lines.ts'
import { createScan, type Scan } from './reading/scanner.ts'
import type { HandleRows, HandlerSetup } from './row-handlers.ts'
import { QuickOutput } from './writing/quick-output.ts'

/** Plain data, so that each thread can make the same lane. */
export interface Route {
  readonly boundary: Boundary
  /** The first stage that the reader does not do itself. */
  readonly firstStage: number
  /** How the lane may write results itself, if it may. */
  readonly style: RowStyle | undefined
  /** Best first. */
  readonly strategies: readonly Strategy[]
}

/** A stretch of records that a lane has read. */
export interface Stretch {
  /** The address after it. */
  end: number
  lines: number
  records: number
  /** The lines, elements or rows in it, with those that gave no record. */
  values: number
}

/** Leaves room in the kernel's tables for the keys that are not listed. */
export const MOST_LISTED = MOST_CELLS / 2

export class Lane {
  readonly #kernel: Kernel
  readonly #run: TunedHost
  /** Set where the lane matches the first stage's path in each line. */
  readonly #path: Path | undefined
  readonly #values: CellValues
  readonly #handleRows: HandleRows
  readonly #scan: Scan
  /** Of the batch being handled. */
  #firstLine = 0
  #firstIndex = 0

  /** A kernel serves only its latest lane. */
  constructor(kernel: Kernel, run: TunedHost, route: Route) {
    const { boundary, firstStage, style } = route
    const stages = run.plan.stages.slice(firstStage)
    const lossy = boundary.kind !== 'rows' && Boolean(run.plan.options.lossy)
    const output = new QuickOutput(kernel, run.output.buffer)
    this.#kernel = kernel
    this.#run = run
    this.#path = boundary.kind === 'jsonLines' && firstStage > 0 ? run.plan.stages[0].path : undefined
    this.#values = cellValues(kernel, { lossy, detaches: mayKeepStrings(stages) })

    const { assembly, handleRows } = firstThatFits(
      this.#path ? strategiesForPath(this.#path) : route.strategies,
      { ...route, kernel, run, lossy, output, values: this.#values, send: this.#sender(firstStage) },
    )
    this.#handleRows = handleRows
    this.#scan = createScan({
      kernel,
      boundary,
      cells: assembly.cells,
      otherKeys: assembly.otherKeys,
      // A match's line is known only if its record has just one.
      spansLines: !this.#path,
      maxDepth: limitsOf(run.plan.options).maxDepth,
      keysForgotten: () => assembly.shapes?.forget(),
    })
    run.output.writeQuicklyWith(style && output.recordsAs(style))
  }

  /** Reads the ordinary records from `start`, which is on `line`. The byte at `end` must be zero. */
  read(start: number, end: number, line: number): Stretch {
    const kernel = this.#kernel
    const run = this.#run
    const stretch = { end: start, lines: 0, records: 0, values: 0 }
    while (stretch.end < end && !run.stopped) {
      const rowsEnd = this.#scan(stretch.end, end)
      const reached = kernel.result(REACHED)
      if (reached === stretch.end) break
      this.#values.beginBatch(stretch.end, reached, rowsEnd)
      this.#firstLine = line + stretch.lines
      this.#firstIndex = run.counts.recordsRead
      if (!this.#path) run.counts.recordsRead += kernel.result(ROW_COUNT)
      stretch.end = reached
      stretch.lines += kernel.result(LINES)
      stretch.values += kernel.result(VALUE_COUNT)
      this.#handleRows(kernel.arena + ROWS_AREA, rowsEnd)
      stretch.records += run.counts.recordsRead - this.#firstIndex
    }
    return stretch
  }

  #sender(firstStage: number): HandlerSetup['send'] {
    const { words } = this.#kernel
    const { place, chain } = this.#run
    const { keepsText } = this.#run.plan
    const entrance = chain.entrance(firstStage)
    const push = this.#path ? matching(this.#path, this.#run, entrance) : entrance
    return (row, ordinal, record) => {
      place.line = this.#firstLine + words[(row + ROW_LINE) >> 2]
      place.index = this.#firstIndex + ordinal
      if (keepsText) place.text = this.#values.text(row + RECORD_CELL)
      push(record)
    }
  }
}

/** Building whole records always fits. */
function firstThatFits(
  [strategy = { kind: 'whole', because: 'too many fields are read' }, ...others]: readonly Strategy[],
  parts: Parts,
): { assembly: Assembly; handleRows: HandleRows } {
  const assembly = new Assembly(parts)
  const handleRows = assembly.handlerFor(strategy)
  return handleRows && assembly.cells.count <= MOST_LISTED
    ? { assembly, handleRows }
    : firstThatFits(others, parts)
}
