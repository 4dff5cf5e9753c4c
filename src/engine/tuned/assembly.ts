/** Puts one strategy together from readers, templates and writers, and notes what it needs of the scanner. */
import type { Boundary, RowStyle } from '../model/handover.ts'
import type { UserFunction } from '../model/scope.ts'
import { WHOLE_RECORD, type FieldPath } from '../model/traits.ts'
import type { PlannedStage } from '../plan/stages.ts'
import {
  readsWhole,
  type Carry,
  type Copy,
  type Extend,
  type Gather,
  type Hold,
  type Match,
  type Rename,
  type Screen,
  type Splice,
  type Strategy,
} from '../plan/strategy.ts'
import { extendedRows } from './extended-rows.ts'
import type { Kernel } from './kernel.ts'
import type { Build } from './reading/builders.ts'
import { CellMap } from './reading/cell-map.ts'
import { foreseeing, keyCellOf } from './reading/foreseeing.ts'
import { TunedRowAccess } from './reading/row-access.ts'
import type { ScannerSetup } from './reading/scanner.ts'
import { Shapes } from './reading/shapes.ts'
import {
  carrying,
  copying,
  drafting,
  gathering,
  holding,
  parsing,
  screening,
  sending,
  UNFIT,
  type HandleRows,
  type HandlerSetup,
  type Tests,
  type Try,
} from './row-handlers.ts'
import { RowStages, type StageParts } from './row-stages.ts'
import { shortenedTexts, wholeTexts } from './sorting/held-texts.ts'
import { addingCells, computingCells } from './writing/computed-cells.ts'
import { matchingCells } from './writing/matched-cells.ts'
import { delimiterOf, type QuickOutput } from './writing/quick-output.ts'
import { splicer } from './writing/splice.ts'
import {
  formOfColumns,
  installTemplate,
  isSameTable,
  templateFor,
  tryingWholeRows,
  type Template,
} from './writing/template.ts'

export interface Parts extends HandlerSetup, StageParts {
  readonly boundary: Boundary
  readonly style: RowStyle | undefined
  readonly output: QuickOutput
  /** Like `send`, for records that have been through the first `count` stages. */
  senderTo(count: number): HandlerSetup['send']
}

/** What a scanner must put in its rows for one handler. Plain data, so that a worker can scan for the main thread. */
export interface RowLayout {
  readonly cells: Pick<CellMap, 'record' | 'count' | 'wanted' | 'hasSpares'>
  readonly otherKeys: ScannerSetup['otherKeys']
  /** The fields that have cells, for a strategy that builds records of only those. */
  readonly reads: readonly FieldPath[] | undefined
}

interface Senders {
  readonly send: HandlerSetup['send']
  readonly sendTested?: HandlerSetup['send']
}

export class Assembly {
  readonly cells: CellMap
  readonly onRows: RowStages
  shapes: Shapes | undefined

  readonly #parts: Parts
  readonly #kernel: Kernel
  readonly #stages: readonly PlannedStage[]
  #otherKeys: RowLayout['otherKeys']
  #reads: RowLayout['reads']

  constructor(parts: Parts, layout?: RowLayout) {
    this.cells = new CellMap(parts.boundary, parts.unnesting, layout?.cells)
    this.#otherKeys = layout?.otherKeys ?? 'ignored'
    this.onRows = new RowStages(parts, this.cells)
    this.#parts = parts
    this.#kernel = parts.kernel
    this.#stages = parts.stages
  }

  get layout(): RowLayout {
    const { record, count, wanted, hasSpares } = this.cells
    return {
      cells: { record, count, wanted, hasSpares },
      otherKeys: this.#otherKeys,
      reads: this.#reads,
    }
  }

  /** Undefined if the strategy does not fit the input's columns or the writer's. */
  handlerFor(strategy: Strategy): HandleRows | undefined {
    const handleRows = this.#handlerFor(strategy)
    const { run, firstStage, matchesPath, unnesting } = this.#parts
    const unwatched = matchesPath || unnesting ? 0 : run.warnings.needs.firstWatched - firstStage
    return handleRows && foreseeing(handleRows, this.#stages, unwatched, this.cells, this.#parts)
  }

  #handlerFor(strategy: Strategy): HandleRows | undefined {
    if (strategy.kind !== 'whole') this.#reads = strategy.reads
    switch (strategy.kind) {
      case 'copy':
        return this.#copying(strategy)
      case 'carry':
        return this.#carrying(strategy)
      case 'splice':
        if (this.cells.isArray) return undefined
        return this.cells.isFixed ? this.#editingRows(strategy) : this.#splicing(strategy)
      case 'rename':
        if (this.cells.isArray) return undefined
        return this.cells.isFixed ? this.#renamingColumns(strategy) : this.#renamingMembers(strategy)
      case 'match':
        return this.#matching(strategy)
      case 'extend':
        return this.cells.isArray ? undefined : this.#extending(strategy)
      case 'gather':
        return this.#gathering(strategy)
      case 'hold':
        return this.#holding(strategy)
      case 'screen':
        return this.#screening(strategy)
      case 'prune':
        return this.#sending(this.onRows.pruned(strategy.reads))
      case 'whole':
        return this.cells.isWhole && this.#parts.dialect.parse
          ? parsing(this.#parts, this.#parts.dialect.parse)
          : sending(this.#parts, this.#wholeRecords())
    }
  }

  #sending(build: Build): HandleRows {
    const { run, firstStage } = this.#parts
    const isRuledOut = run.warnings.needs.firstWatched > firstStage ? this.onRows.rulingOut() : undefined
    return isRuledOut
      ? screening(this.#parts, { passes: (row) => (isRuledOut(row) ? undefined : row) }, build)
      : sending(this.#parts, build)
  }

  #copying(copy: Copy): HandleRows | undefined {
    const style = this.#parts.style!
    if (this.cells.isWhole && style.kind !== 'json' && !copy.form) return undefined
    const template = templateFor(copy, style, this.cells, this.#parts.dialect.lossy)
    if (!template) return undefined
    const listed = this.cells.count
    const tests = this.onRows.testing(copy.tests)
    if (template.needsAllKeys) {
      // A key that is listed only because a filter reads it would escape the flag.
      if (this.cells.count > listed) return undefined
      this.#otherKeys = 'flagged'
    }
    const rendered =
      !copy.form && isSameTable(this.#parts.boundary, style) ? tryingWholeRows(template) : template
    return this.#rendering(rendered, tests, this.onRows.pruned(copy.form ? copy.reads : WHOLE_RECORD), {
      send: this.#parts.send,
      sendTested: this.#parts.senderTo(copy.tests),
    })
  }

  #carrying({ reads, tests }: Carry): HandleRows | undefined {
    const { style, output } = this.#parts
    const { apply, traits, template } = this.#stages[tests].prepared
    if (!template)
      return carrying(
        this.#parts,
        this.#computing(tests, { call: apply!, traits }),
        this.onRows.pruned(reads),
      )
    if (style?.kind !== 'json' || !style.raw) return undefined
    const write = output.writer.linesFor(template.literals)
    return drafting(
      this.#parts,
      output,
      this.#computing(tests, template.values),
      write,
      this.onRows.pruned(reads),
    )
  }

  /** The first `tests` stages, and then a function that gets the strings which it only carries as `RawText`. */
  #computing(tests: number, { call, traits }: UserFunction): Try {
    const passes = this.onRows.filters(tests)
    const build = this.onRows.pruned(traits.reads, (cell) =>
      (traits.carries ?? []).some((path) => this.cells.known(path)?.cell === cell),
    )
    return (row) => (!passes || passes(row) !== undefined ? call(build(row)) : undefined)
  }

  #editingRows({ reads, changedKeys, removedKeys: omitted }: Splice): HandleRows | undefined {
    const style = this.#parts.style!
    const build = this.onRows.pruned(WHOLE_RECORD)
    const apply = this.onRows.trying(this.#stages.length, reads)
    const removedKeys = changedKeys.filter((key) =>
      style.kind === 'delimited' ? !style.columns.includes(key) : omitted.includes(key),
    )
    const tests = computingCells(this.#kernel, this.cells, { changedKeys, removedKeys, apply }, style)
    const template = templateFor({ form: undefined, absent: [] }, style, this.cells, false)
    return template && this.#rendering(template, tests, build)
  }

  #rendering(
    template: Template,
    tests: Tests,
    build: Build,
    { send, sendTested = send }: Senders = this.#parts,
  ): HandleRows {
    const { boundary, style } = this.#parts
    const delimiter = style?.kind === 'delimited' ? style.delimiter : undefined
    const reserve = installTemplate(
      template,
      this.#kernel,
      boundary.kind === 'rows' && boundary.delimiter === delimiter,
    )
    return copying(
      { ...this.#parts, send },
      {
        ...tests,
        build,
        sendTested,
        reserve,
        delimiter: delimiterOf(style),
      },
    )
  }

  #splicing({ reads, changedKeys }: Splice): HandleRows | undefined {
    const write = this.#splicerFor(changedKeys)
    const edit = this.onRows.trying(this.#stages.length, reads)
    return drafting(this.#parts, this.#parts.output, edit, write, this.onRows.pruned(WHOLE_RECORD))
  }

  #splicerFor(changedKeys: readonly string[]): ReturnType<typeof splicer> {
    const changes = changedKeys.map((key) => ({ key, cell: this.cells.partAt([key])!.cell }))
    return splicer(this.#kernel, this.#parts.output.writer, changes)
  }

  #renamingColumns({ tests, newNames }: Rename): HandleRows | undefined {
    const form = formOfColumns(this.cells, newNames)
    return form && this.#copying({ kind: 'copy', reads: WHOLE_RECORD, tests, form, absent: [] })
  }

  #renamingMembers({ tests, newNames }: Rename): HandleRows {
    const changes = [...new Set([...newNames].flat())].map((key) => ({
      key,
      cell: this.cells.partAt([key])!.cell,
      newKey: newNames.get(key) ?? null,
    }))
    const write = splicer(this.#kernel, this.#parts.output.writer, changes)
    const passes = this.onRows.filters(tests) ?? ((row: number) => row)
    return drafting(this.#parts, this.#parts.output, passes, write, this.onRows.pruned(WHOLE_RECORD))
  }

  #matching({ reads, form: moved = formOfColumns(this.cells) }: Match): HandleRows | undefined {
    const { style, dialect, unnesting } = this.#parts
    const build = this.onRows.pruned(reads)
    const last = this.#stages.length - 1
    const { foresight, textMatches } = this.#stages[last].prepared
    const { keyOf, givesForm } = (foresight && keyCellOf(this.#stages, last, this.cells, this.#parts)) ?? {}
    if (!keyOf || !givesForm || moved?.kind !== 'object' || unnesting) return undefined
    const { form, tests } = matchingCells(this.#kernel, this.cells, moved, textMatches!, { keyOf, givesForm })
    const template = templateFor({ form, absent: [] }, style!, this.cells, dialect.lossy)
    return template && this.#rendering(template, tests, build)
  }

  #extending(strategy: Extend): HandleRows | undefined {
    const { reads, form } = strategy
    const { kernel, style, dialect, output } = this.#parts
    const { cells, onRows } = this
    const build = onRows.pruned(form ? reads : WHOLE_RECORD)
    const extended = extendedRows(strategy, this.#parts, cells, onRows)
    if (!extended) return undefined
    const { changedKeys, fieldsFor, send } = extended
    const moved = form ?? (cells.isFixed ? formOfColumns(cells) : undefined)
    if (moved?.kind !== 'object') {
      const write = this.#splicerFor(changedKeys)
      return extended.around(drafting({ ...this.#parts, send }, output, fieldsFor, write, build))
    }
    const added = addingCells(kernel, cells, moved, { changedKeys, apply: fieldsFor }, style!)
    const template = templateFor({ form: added.form, absent: [] }, style!, cells, dialect.lossy)
    return template && extended.around(this.#rendering(template, added.tests, build, { send }))
  }

  #gathering({ reads, tests, stage }: Gather): HandleRows | undefined {
    const build = this.onRows.pruned(reads)
    if (this.#stages[tests].prepared.looksUp) return this.#gatheringJoined(tests, build)
    const found = this.onRows.rowsAfter(stage > tests ? tests : undefined, build)
    if (!found) return undefined
    const { rows, access, reaches } = found
    const update = this.onRows.runningAt(stage).gatherFrom!(access)
    const gather = reaches ? (row: number) => (reaches(row) ? update(row) : UNFIT) : update
    return gathering(this.#parts, this.onRows.filters(tests), gather, rows, build)
  }

  #gatheringJoined(tests: number, build: Build): HandleRows {
    const { kernel, values } = this.#parts
    const { apply, traits } = this.#stages[tests].prepared
    let joined: unknown
    const rows = new TunedRowAccess(
      kernel,
      this.cells,
      values,
      (row) => (joined ??= apply!(build(row))),
      traits,
    )
    const update = this.onRows.runningAt(tests + 1).gatherFrom!(rows)
    // A row that is recalled spells the join's key as one that had a match.
    function gather(row: number): void {
      joined = undefined
      if (rows.recalls(row) || rows.build(row) !== undefined) update(row)
    }
    return gathering(this.#parts, this.onRows.filters(tests), gather, rows, build)
  }

  #holding({ reads, admits, tests, kept, nextStage }: Hold): HandleRows {
    const { kernel, values, boundary, run } = this.#parts
    const whole = wholeTexts(kernel, values)
    const findText =
      readsWhole(kept) || run.plan.keepsText
        ? whole
        : shortenedTexts(kernel, boundary, this.cells, kept, whole)
    const screen = admits ? this.onRows.admitting(tests, reads) : { passes: undefined }
    return holding(this.#parts, screen, this.onRows.pruned(reads), findText, nextStage - 1)
  }

  #screening({ reads, tests, admits, passing }: Screen): HandleRows | undefined {
    const build = this.onRows.pruned(passing)
    const sendTested = this.#parts.senderTo(tests)
    const mover = this.#stages
      .slice(0, tests)
      .findIndex(({ prepared }) => prepared.traits.yields !== 'record')
    if (mover < 0) {
      const screen = admits ? this.onRows.admitting(tests, reads) : this.onRows.testing(tests)
      return screening(this.#parts, screen, build, sendTested)
    }
    const screen = this.onRows.selecting(mover)
    const moved = this.#stages[mover].prepared.apply!
    return screen && screening(this.#parts, screen, build, (row, record) => sendTested(row, moved(record)))
  }

  #wholeRecords(): Build {
    const isRaw = (): boolean => !this.#parts.matchesPath && this.#stages[0]?.prepared.takesRawText === true
    if (this.cells.isFixed || this.cells.isWhole) return this.onRows.pruned(WHOLE_RECORD, isRaw)
    const { words } = this.#kernel
    const shapes = new Shapes(this.#kernel, {
      words,
      values: this.#parts.values,
      exact: !this.#parts.dialect.lossy,
      isRaw,
    })
    this.shapes = shapes
    this.#otherKeys = 'appended'
    return (row) => shapes.build(row)
  }
}
