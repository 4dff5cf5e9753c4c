/** One thread's way from a block's bytes through the stages, for one kind of input and one writer. */
import type { Rest, RowStyle } from '../formats/handover.ts'
import type { Path } from '../paths/path.ts'
import { limitsOf } from '../pipeline/limits.ts'
import type { Execution } from '../run/execution.ts'
import { LINES, MOST_CELLS, REACHED, ROW_COUNT, ROW_LINE, ROWS_AREA, VALUE_COUNT } from './abi.ts'
import { Assembly, type Parts } from './assembly.ts'
import { RECORD_CELL } from './reading/cell-map.ts'
import { cellValues, type CellValues } from './reading/cell-values.ts'
import type { Kernel } from './kernel.ts'
import { matching, strategiesForPath } from './reading/path-lines.ts'
import { QuickOutput } from './writing/quick-output.ts'
import type { HandleRows, HandlerSetup } from './row-handlers.ts'
import { createScan, type Scan } from './reading/scanner.ts'
import { mayKeepStrings, strategiesFor, type Strategy } from './strategy.ts'

/** Plain data, so that each thread can make the same lane. */
export interface Route {
  readonly rest: Rest
  /** The first stage that the reader does not do itself. */
  readonly firstStage: number
  /** How the lane may write results itself, if it may. */
  readonly style: RowStyle | undefined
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
  readonly #execution: Execution
  /** Set where the lane matches the first stage's path in each line. */
  readonly #path: Path | undefined
  readonly #values: CellValues
  readonly #handleRows: HandleRows
  readonly #scan: Scan
  /** Of the batch being handled. */
  #firstLine = 0
  #firstIndex = 0

  /** A kernel serves only its latest lane. */
  constructor(kernel: Kernel, execution: Execution, route: Route) {
    const { rest, firstStage, style } = route
    const stages = execution.stages.slice(firstStage)
    const lossy = rest.kind !== 'rows' && Boolean(execution.options.lossy)
    const output = new QuickOutput(kernel, execution.output)
    this.#kernel = kernel
    this.#execution = execution
    this.#path = rest.kind === 'jsonLines' && firstStage > 0 ? execution.stages[0].path : undefined
    this.#values = cellValues(kernel, { lossy, detaches: mayKeepStrings(stages) })

    const { assembly, handleRows } = firstThatFits(
      this.#path
        ? strategiesForPath(this.#path)
        : strategiesFor({ stages, input: rest.kind, output: style?.kind }),
      { ...route, kernel, execution, lossy, output, values: this.#values, send: this.#sender(firstStage) },
    )
    this.#handleRows = handleRows
    this.#scan = createScan({
      kernel,
      rest,
      cells: assembly.cells,
      otherKeys: assembly.otherKeys,
      // A match's line is known only if its record has just one.
      spansLines: !this.#path,
      maxDepth: limitsOf(execution.options).maxDepth,
      keysForgotten: () => assembly.shapes?.forget(),
    })
    execution.writeQuickly = style && output.recordsAs(style)
  }

  /** Reads the ordinary records from `start`, which is on `line`. The byte at `end` must be zero. */
  read(start: number, end: number, line: number): Stretch {
    const kernel = this.#kernel
    const execution = this.#execution
    const stretch = { end: start, lines: 0, records: 0, values: 0 }
    while (stretch.end < end && !execution.stopped) {
      const rowsEnd = this.#scan(stretch.end, end)
      const reached = kernel.result(REACHED)
      if (reached === stretch.end) break
      this.#values.beginBatch(stretch.end, reached, rowsEnd)
      this.#firstLine = line + stretch.lines
      this.#firstIndex = execution.recordsRead
      if (!this.#path) execution.recordsRead += kernel.result(ROW_COUNT)
      stretch.end = reached
      stretch.lines += kernel.result(LINES)
      stretch.values += kernel.result(VALUE_COUNT)
      this.#handleRows(kernel.arena + ROWS_AREA, rowsEnd)
      stretch.records += execution.recordsRead - this.#firstIndex
    }
    return stretch
  }

  #sender(firstStage: number): HandlerSetup['send'] {
    const { words } = this.#kernel
    const { place, keepsText, chain } = this.#execution
    const entrance = chain.entrance(firstStage)
    const push = this.#path ? matching(this.#path, this.#execution, entrance) : entrance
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
