/** One thread's way from a block's bytes through the stages, for one kind of input and one writer. */
import type { Rest, RowStyle } from '../formats/handover.ts'
import { WHOLE_RECORD, type FieldPath } from '../language/traits.ts'
import type { Path } from '../paths/path.ts'
import { limitsOf } from '../pipeline/limits.ts'
import type { Execution } from '../run/execution.ts'
import type { PlannedStage } from '../run/plan.ts'
import { LINES, MOST_CELLS, REACHED, ROW_COUNT, ROW_LINE, ROWS_AREA, VALUE_COUNT } from './abi.ts'
import { builderOf, membersFor, type Build } from './builders.ts'
import { CellMap, RECORD_CELL } from './cell-map.ts'
import { cellValues, type CellValues } from './cell-values.ts'
import { computingCells } from './computed-cells.ts'
import type { Kernel } from './kernel.ts'
import { matching, strategiesForPath } from './path-lines.ts'
import { QuickOutput } from './quick-output.ts'
import {
  copying,
  screening,
  sending,
  splicing,
  type HandleRows,
  type HandlerSetup,
  type Try,
} from './row-handlers.ts'
import { createScan, type Scan, type ScannerSetup } from './scanner.ts'
import { Shapes } from './shapes.ts'
import { splicer } from './splice.ts'
import { readsWhole, strategiesFor, type Copy, type Screen, type Splice, type Strategy } from './strategy.ts'
import { installTemplate, templateFor, type Template } from './template.ts'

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
  readonly #route: Route
  readonly #stages: readonly PlannedStage[]
  /** Set where the lane matches the first stage's path in each line. */
  readonly #path: Path | undefined
  readonly #values: CellValues
  readonly #lossy: boolean
  readonly #output: QuickOutput
  readonly #handlerSetup: HandlerSetup
  readonly #handleRows: HandleRows
  readonly #scan: Scan
  #cells!: CellMap
  #otherKeys: ScannerSetup['otherKeys'] = 'ignored'
  #shapes: Shapes | undefined
  /** Of the batch being handled. */
  #firstLine = 0
  #firstIndex = 0

  /** A kernel serves only its latest lane. */
  constructor(kernel: Kernel, execution: Execution, route: Route) {
    const { rest, firstStage, style } = route
    this.#kernel = kernel
    this.#execution = execution
    this.#route = route
    this.#stages = execution.stages.slice(firstStage)
    this.#path = rest.kind === 'jsonLines' && firstStage > 0 ? execution.stages[0].path : undefined
    this.#lossy = rest.kind !== 'rows' && Boolean(execution.options.lossy)
    this.#values = cellValues(kernel, this.#lossy)
    this.#output = new QuickOutput(kernel, execution.output)
    this.#handlerSetup = { kernel, execution, send: this.#sender() }
    this.#handleRows = this.#firstThatFits(
      this.#path
        ? strategiesForPath(this.#path)
        : strategiesFor({ stages: this.#stages, input: rest.kind, output: style?.kind }),
    )
    this.#scan = createScan({
      kernel,
      rest,
      cells: this.#cells,
      otherKeys: this.#otherKeys,
      // A match's line is known only if its record has just one.
      spansLines: !this.#path,
      maxDepth: limitsOf(execution.options).maxDepth,
      keysForgotten: () => this.#shapes?.forget(),
    })
    execution.writeQuickly = style && this.#output.recordsAs(style)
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

  #sender(): HandlerSetup['send'] {
    const { words } = this.#kernel
    const { place, keepsText, chain } = this.#execution
    const entrance = chain.entrance(this.#route.firstStage)
    const push = this.#path ? matching(this.#path, this.#execution, entrance) : entrance
    return (row, ordinal, record) => {
      place.line = this.#firstLine + words[(row + ROW_LINE) >> 2]
      place.index = this.#firstIndex + ordinal
      if (keepsText) place.text = this.#values.text(row + RECORD_CELL)
      push(record)
    }
  }

  #firstThatFits(strategies: readonly Strategy[]): HandleRows {
    for (const strategy of strategies) {
      this.#cells = new CellMap(this.#route.rest)
      this.#otherKeys = 'ignored'
      const handler = this.#handlerFor(strategy)
      if (handler && this.#cells.count <= MOST_LISTED) return handler
    }
    this.#cells = new CellMap(this.#route.rest)
    return sending(this.#handlerSetup, this.#wholeRecords())
  }

  #handlerFor(strategy: Strategy): HandleRows | undefined {
    switch (strategy.kind) {
      case 'copy':
        return this.#copying(strategy)
      case 'splice':
        return this.#cells.isFixed ? this.#editingRows(strategy) : this.#splicing(strategy)
      case 'screen':
        return this.#screening(strategy)
      case 'prune':
        return sending(this.#handlerSetup, this.#pruned(strategy.reads))
      case 'whole':
        return undefined
    }
  }

  #copying(copy: Copy): HandleRows | undefined {
    const style = this.#route.style!
    const template = templateFor(copy, style, this.#cells, this.#lossy)
    if (!template) return undefined
    const listed = this.#cells.count
    const passes = copy.tests > 0 ? this.#trying(copy.tests, copy.reads) : undefined
    if (template.needsAllKeys) {
      // A key that is listed only because a filter reads it would escape the flag.
      if (this.#cells.count > listed) return undefined
      this.#otherKeys = 'flagged'
    }
    return this.#rendering(template, passes, this.#pruned(copy.form ? copy.reads : WHOLE_RECORD))
  }

  #editingRows({ reads, changedKeys }: Splice): HandleRows | undefined {
    const style = this.#route.style!
    const build = this.#pruned(WHOLE_RECORD)
    const apply = this.#trying(this.#stages.length, reads)
    const omitted = this.#stages.flatMap(({ verb, prepared }) =>
      verb.name === 'omit' ? prepared.traits.changedKeys : [],
    )
    const removedKeys = changedKeys.filter((key) =>
      style.kind === 'delimited' ? !style.columns.includes(key) : omitted.includes(key),
    )
    const passes = computingCells(this.#kernel, this.#cells, { changedKeys, removedKeys, apply }, style)
    const template = templateFor({ form: undefined, absent: [] }, style, this.#cells, false)
    return template && this.#rendering(template, passes, build)
  }

  #rendering(template: Template, passes: Try | undefined, build: Build): HandleRows {
    const { rest, style } = this.#route
    const delimiter = style?.kind === 'delimited' ? style.delimiter : undefined
    const reserve = installTemplate(
      template,
      this.#kernel,
      rest.kind === 'rows' && rest.delimiter === delimiter,
    )
    return copying(this.#handlerSetup, { passes, build, reserve, delimiter: delimiter?.charCodeAt(0) ?? 0 })
  }

  #splicing({ reads, changedKeys }: Splice): HandleRows | undefined {
    if (this.#lossy || !changedKeys.every((key) => key.isWellFormed())) return undefined
    const changes = changedKeys.map((key) => ({ key, cell: this.#cells.partAt([key])!.cell }))
    const write = splicer(this.#kernel, this.#output.writer, changes)
    const edit = this.#trying(this.#stages.length, reads)
    return splicing(this.#handlerSetup, this.#output, edit, write, this.#pruned(WHOLE_RECORD))
  }

  #screening({ reads, tests, admits }: Screen): HandleRows {
    const passes = this.#trying(tests, reads)
    const next = this.#execution.chain.stages[this.#route.firstStage + tests]
    const admitted: Try = (row) => {
      const record = passes(row)
      return record === undefined || next.admits?.(record) === false ? undefined : record
    }
    return screening(this.#handlerSetup, admits ? admitted : passes, this.#pruned(WHOLE_RECORD))
  }

  /** The first `count` stages, on records that hold only `reads`. */
  #trying(count: number, reads: readonly FieldPath[]): Try {
    return this.#stages.slice(0, count).reduce<Try>((before, { prepared }) => {
      const apply = prepared.apply!
      return (row) => {
        const record = before(row)
        return record === undefined ? undefined : apply(record)
      }
    }, this.#pruned(reads))
  }

  #pruned(reads: readonly FieldPath[]): Build {
    const needsLayouts =
      readsWhole(reads) || this.#stages.some(({ prepared }) => prepared.traits.copiesSpellings)
    const exact = needsLayouts && !this.#lossy
    return builderOf(membersFor(reads, this.#cells), {
      words: this.#kernel.words,
      values: this.#values,
      exact,
    })
  }

  #wholeRecords(): Build {
    if (this.#cells.isFixed) return this.#pruned(WHOLE_RECORD)
    const { words } = this.#kernel
    const shapes = new Shapes(this.#kernel, { words, values: this.#values, exact: !this.#lossy })
    this.#shapes = shapes
    this.#otherKeys = 'appended'
    return (row) => shapes.build(row)
  }
}
