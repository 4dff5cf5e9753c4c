/**
 * Finds the columns for a run of records. The first rows are held until the header can be settled: after a
 * thousand records, at a stall, or at the end. With `--all-columns` all are held, on disk.
 */
import type { OptionDefinition } from '../../model/definition.ts'
import type { WriterSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import type { Options } from '../../model/pipeline.ts'
import { areSameNames, type ColumnPlan, Columns } from './columns.ts'
import { type Cell, type FlatRow, flatRows, type FlattenRules } from './flatten.ts'
import { RowSpool } from './row-spool.ts'

export const ALL_COLUMNS_OPTION: OptionDefinition = {
  name: 'allColumns',
  kind: 'switch',
  description: 'Find the columns in all records, not the first 1,000, by holding the rows on disk',
}

/** The records on which a writer with columns settles them. */
const SETTLING_RECORDS = 1000
/** In characters. Bounds the memory of `--all-columns` where rows are large. */
const SPOOL_BATCH_SIZE = 2 ** 22

export interface TableRules {
  /** Empty unless `--header` is given. */
  readonly header: readonly string[]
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

    this.#hold(rows)
    if (this.#needsNoSample(rows) || (++this.#records >= SETTLING_RECORDS && !this.#findsAll)) this.#settle()
    else if (this.#findsAll && (this.#held.length >= SETTLING_RECORDS || this.#heldSize > SPOOL_BATCH_SIZE))
      this.#spill()
  }

  stall(): void {
    if (!this.#findsAll) this.#settle()
  }

  end(): void | Promise<void> {
    if (this.#spool) return this.#printSpool(this.#spool)
    if (!this.#columns) this.#printHeld(this.#start(this.#planFromSample(), [this.#held]))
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
    this.#flattening = flattening
    this.#start({ labels: header, keys: header, width: header.length, kind: 'selected', fixedLength }, [])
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
      if (this.#findsAll) for (const cell of cells) this.#heldSize += cell?.length ?? 0
      this.#held.push({ names, cells, origin })
    }
  }

  /** Arrays and scalars get no header, so they need not wait. A leading `null` may yet be followed by objects. */
  #needsNoSample([row]: readonly FlatRow[]): boolean {
    if (!row || this.#printer.measure || this.#findsAll) return false
    if (row.names) return this.#rules.exactKeys
    return this.#keys.size === 0 && (row.cells.length > 1 || row.cells[0] !== null)
  }

  #settle(): void {
    if (this.#held.length > 0) this.#printHeld(this.#start(this.#planFromSample(), [this.#held]))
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

  #printHeld(columns: Columns): void {
    this.#print(this.#held.splice(0), columns)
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

  async #printSpool(spool: RowSpool<HeldRow>): Promise<void> {
    try {
      this.#spill()
      const columns = this.#start(this.#planFromSample(), spool.batches())
      for (const batch of spool.batches()) {
        this.#print(batch, columns)
        if (!(await this.#setup.sink.drain())) break
      }
    } finally {
      spool.remove()
    }
  }
}
