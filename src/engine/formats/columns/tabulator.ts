/**
 * Finds the columns for a run of records. The first rows are held until the header can be settled: after a
 * thousand records, at a stall, or at the end. With `--all-columns` all are held. Beyond one batch, they wait on disk.
 */
import type { OptionDefinition } from '../../model/definition.ts'
import type { WriterSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import type { Options } from '../../model/pipeline.ts'
import { detached } from '../../values/copy.ts'
import { excerpt } from '../wording.ts'
import { areSameNames, type ColumnPlan, Columns } from './columns.ts'
import { type Cell, type FlatRow, flatRows, type FlattenRules } from './flatten.ts'
import { listAdvice } from './list-advice.ts'
import { RowSpool } from './row-spool.ts'

export const ALL_COLUMNS_OPTION: OptionDefinition = {
  name: 'allColumns',
  kind: 'switch',
  description: 'Find the columns in all records, not the first 1,000, by holding the rows on disk',
}

/** The records on which a writer with columns settles them. */
const SETTLING_RECORDS = 1000
/** In characters. Bounds the memory that held rows take. */
const SPOOL_BATCH_SIZE = 2 ** 23
/** What a held cell costs beside its text, counted in characters. */
const CELL_OVERHEAD = 24

export interface TableRules {
  /** Empty unless `--header` is given. */
  readonly header: readonly string[]
  /** Whether that `--header` reaches the reader too. */
  readonly sharesHeader?: boolean
  readonly fixedLength: boolean
  /** Objects must have exactly the first one's keys. */
  readonly exactKeys: boolean
  readonly allowListValues: boolean
}

/** For `WriterTraits.holds`. */
export function recordsHeld(options: Options, rules?: TableRules): number {
  if (options.allColumns === true) return Infinity
  return rules?.exactKeys ? 0 : SETTLING_RECORDS
}

export interface TablePrinter {
  /** If present, it sees the held rows before any is printed, and rows are held even if they need no header. */
  measure?(cells: readonly Cell[]): void
  /** Called once, before any row. */
  start(plan: ColumnPlan): void
  row(cells: Cell[]): void
}

interface HeldRow extends FlatRow {
  readonly origin: unknown
}

export class Tabulator {
  readonly #setup: WriterSetup
  readonly #rules: TableRules
  readonly #printer: TablePrinter
  readonly #findsAll: boolean
  #flattening: FlattenRules
  #columns: Columns | undefined

  // What is known while the header is not yet settled.
  readonly #keys = new Set<string>()
  #firstWidth: number | undefined
  #records = 0
  #held: HeldRow[] = []
  #heldSize = 0
  #spool: RowSpool<HeldRow> | undefined
  #listAdvice: string | undefined

  constructor(setup: WriterSetup, rules: TableRules, printer: TablePrinter) {
    this.#setup = setup
    this.#rules = rules
    this.#printer = printer
    this.#findsAll = setup.options.allColumns === true
    const plan = setup.resume as ColumnPlan | undefined
    this.#flattening = this.#flatteningFor(plan?.kind === 'selected' ? plan.keys : [])
    this.#columns = plan && new Columns(plan)
  }

  /** Defined once it is settled. */
  get plan(): ColumnPlan | undefined {
    return this.#columns?.plan
  }

  write(record: unknown): void {
    if (!this.#columns && this.#firstWidth === undefined) this.#trySelecting(record)
    const rows = this.#rowsOf(record, this.#flattening)
    if (this.#columns) return this.#print(rows, this.#columns)

    this.#listAdvice = this.#records === 0 ? listAdvice(record) : undefined
    this.#hold(rows)
    if (this.#needsNoSample(rows) || (++this.#records >= SETTLING_RECORDS && !this.#findsAll)) this.#settle()
    else if (this.#heldSize > SPOOL_BATCH_SIZE || (this.#findsAll && this.#held.length >= SETTLING_RECORDS))
      this.#spill()
  }

  stall(): void {
    if (!this.#findsAll) this.#settle()
  }

  end(): void | Promise<void> {
    if (this.#listAdvice && !this.#columns)
      this.#setup.sink.warn({ kind: 'one-row', message: this.#listAdvice })
    if (this.#spool) return this.#releaseSlowly()
    if (!this.#columns) this.#releaseAtOnce()
  }

  #rowsOf(record: unknown, flattening: FlattenRules): FlatRow[] {
    return flatRows(record, flattening, !this.#rules.allowListValues)
  }

  #flatteningFor(selected: readonly string[]): FlattenRules {
    const whole = new Set(selected)
    return {
      keepsWhole: (name) => this.#rules.allowListValues || (whole.size > 0 && whole.has(name)),
      maxDepth: limitsOf(this.#setup.options).maxDepth,
    }
  }

  /** `--header` selects by name if the first record has all of its names. */
  #trySelecting(record: unknown): void {
    const { header, fixedLength } = this.#rules
    if (header.length === 0) return
    const flattening = this.#flatteningFor(header)
    const names = new Set(this.#rowsOf(record, flattening)[0]?.names)
    if (!header.every((name) => names.has(name))) return
    const dropped = [...names].find((name) => !header.includes(name))
    if (dropped !== undefined) this.#warnOfHeader(`leaves ${excerpt(dropped)} out of the output`)
    this.#flattening = flattening
    this.#start({ labels: header, keys: header, width: header.length, kind: 'selected', fixedLength }, [])
  }

  #warnOfHeader(effect: string): void {
    const { header, sharesHeader } = this.#rules
    if (!sharesHeader || !(this.#setup as { inputHasHeader?(): boolean }).inputHasHeader?.()) return
    this.#setup.sink.warn({
      kind: 'header-on-both-sides',
      message: `--header names the columns of the input, but also ${effect}; write --dheader to name only those of the input`,
      fix: { options: { dheader: header, header: undefined, H: undefined } },
    })
  }

  #hold(rows: readonly FlatRow[]): void {
    const { header, exactKeys } = this.#rules
    for (const { names: ownNames, cells } of rows) {
      this.#firstWidth ??= cells.length
      // Most rows have the names of the one before. Sharing them, and no origin for a row that must fit, keeps the spool small.
      const lastNames = this.#held.at(-1)?.names
      const names = ownNames && lastNames && areSameNames(ownNames, lastNames) ? lastNames : ownNames
      const origin = names && header.length === 0 && !exactKeys ? undefined : this.#setup.sink.origin()
      if (names && names !== lastNames && !(exactKeys && this.#keys.size > 0))
        for (const name of names) this.#keys.add(name)
      for (const cell of cells) this.#heldSize += CELL_OVERHEAD + (cell?.length ?? 0)
      // A short cell that was cut from a long row would keep all of it alive.
      this.#held.push({ names, cells: cells.map((cell) => cell && detached(cell)), origin })
    }
  }

  /** Arrays and scalars get no header, so they need not wait. A leading `null` may yet be followed by objects. */
  #needsNoSample([row]: readonly FlatRow[]): boolean {
    if (!row || this.#printer.measure || this.#findsAll) return false
    if (row.names) return this.#rules.exactKeys
    return this.#keys.size === 0 && (row.cells.length > 1 || row.cells[0] !== null)
  }

  #settle(): void {
    if (this.#held.length > 0 || this.#spool) this.#releaseAtOnce()
  }

  #planFromSample(): ColumnPlan {
    const { header, fixedLength, exactKeys } = this.#rules
    const isEmpty = this.#firstWidth === undefined
    const found = isEmpty ? (this.#setup.inputColumns() ?? []) : [...this.#keys]
    const labels = header.length > 0 ? header : found
    const keys = fixedLength ? found.slice(0, labels.length) : found
    const width = labels.length || (this.#firstWidth ?? 0)
    // After nothing but empty objects, a key is as new as it would be under a header.
    const byPosition = keys.length === 0 && (this.#firstWidth !== 0 || header.length > 0)
    const kind = byPosition ? 'position' : exactKeys ? 'exact' : header.length > 0 ? 'relabelled' : 'found'
    const relabelled = header.length > 0 ? keys.findIndex((key, at) => key !== (labels[at] ?? key)) : -1
    if (relabelled >= 0)
      this.#warnOfHeader(`labels the output's ${excerpt(keys[relabelled])} as ${excerpt(labels[relabelled])}`)
    return { labels, keys, width, kind, fixedLength }
  }

  #start(plan: ColumnPlan, batches: Iterable<readonly HeldRow[]>): Columns {
    const columns = (this.#columns = new Columns(plan))
    if (this.#printer.measure) {
      for (const batch of batches)
        for (const cells of batch.map((row) => columns.place(row)))
          if (typeof cells !== 'string') this.#printer.measure(cells)
    }
    this.#printer.start(plan)
    return columns
  }

  #print(rows: readonly (FlatRow & { readonly origin?: unknown })[], columns: Columns): void {
    for (const row of rows) {
      const cells = columns.place(row)
      if (typeof cells === 'string') this.#setup.sink.bad(cells, row.origin)
      else if (cells.length > 0) this.#printer.row(cells)
    }
  }

  #spill(): void {
    this.#spool ??= new RowSpool()
    this.#spool.add(this.#held)
    this.#held = []
    this.#heldSize = 0
  }

  /** Settles the header, and prints the held rows. It yields after each batch. */
  *#release(): Generator<void> {
    const [spool, last] = [this.#spool, this.#held.splice(0)]
    this.#spool = undefined
    function* batches(): Generator<HeldRow[]> {
      if (spool) yield* spool.batches()
      yield last
    }
    try {
      const columns = this.#start(this.#planFromSample(), batches())
      for (const batch of batches()) yield this.#print(batch, columns)
    } finally {
      spool?.remove()
    }
  }

  #releaseAtOnce(): void {
    Array.from(this.#release())
  }

  async #releaseSlowly(): Promise<void> {
    for (const _ of this.#release()) if (!(await this.#setup.sink.drain())) break
  }
}
