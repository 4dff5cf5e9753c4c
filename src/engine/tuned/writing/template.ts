/** Turns what a pipeline does to a record into the steps by which the kernel copies it to the output. */
import { ITEM_LEAD, type Boundary, type DelimitedStyle, type RowStyle } from '../../model/handover.ts'
import { fieldAt, spreadsItem, type FieldPath, type Form, type Unnesting } from '../../model/traits.ts'
import type { Copy } from '../../plan/strategy.ts'
import * as abi from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import { RECORD_CELL, type CellMap } from '../reading/cell-map.ts'

interface Step {
  readonly literal: string
  readonly action: number
  readonly cell?: number
  readonly otherCell?: number
  readonly refuses?: number
}

/** With a `cell`, its value is there and not at its path. */
type CellField = Form & { readonly kind: 'field'; readonly cell?: number }

export function fieldIn(cell: number): CellField {
  return { kind: 'field', path: [], keepsSpelling: true, cell }
}

export interface Template {
  readonly steps: readonly Step[]
  /** Whether a key that no step writes makes the template unfit for a record. */
  readonly needsAllKeys: boolean
}

/** No number or word holds one of these, so only strings and arrays can need quotes. */
export const COPY_DELIMITERS = ',;|\t'

/** A row's literals must fit into the output buffer with room to spare. */
const LARGEST_TEMPLATE = 160 * 1024

class Steps {
  readonly list: Step[] = []
  /** False once a field has been asked for that no record can have. */
  possible = true
  #literal = ''
  readonly #cells: CellMap
  readonly #lossy: boolean

  constructor(cells: CellMap, lossy: boolean) {
    this.#cells = cells
    this.#lossy = lossy
  }

  text(literal: string): void {
    this.#literal += literal
  }

  act(action: number, cell?: number, details?: Pick<Step, 'otherCell' | 'refuses'>): void {
    const refuses = (details?.refuses ?? 0) | (this.#lossy ? abi.FRAGILE : 0)
    this.list.push({ literal: this.#literal, action, cell, otherCell: details?.otherCell, refuses })
    this.#literal = ''
  }

  field(action: number, { path, keepsSpelling, cell = this.#cells.partAt(path)?.cell }: CellField): void {
    this.possible &&= cell !== undefined
    this.act(action, cell, { refuses: keepsSpelling ? 0 : abi.RESPELLED })
  }

  json(form: Form): void {
    if (form.kind === 'field') return this.field(abi.WRITE_JSON, form)
    const isArray = form.kind === 'array'
    const entries = isArray ? form.items.map((item) => ['', item] as const) : form.entries
    this.text(isArray ? '[' : '{')
    entries.forEach(([key, inner], index) => {
      this.text((index > 0 ? ',' : '') + (isArray ? '' : `${JSON.stringify(key)}:`))
      this.json(inner)
    })
    this.text(isArray ? ']' : '}')
  }
}

/** Undefined if this output cannot be had by copying. */
export function templateFor(
  copy: Pick<Copy, 'form' | 'absent'>,
  style: RowStyle,
  cells: CellMap,
  lossy: boolean,
): Template | undefined {
  const steps = new Steps(cells, lossy)
  const isItem = style.kind === 'json' && style.isItem
  if (isItem) steps.text(ITEM_LEAD)
  for (const path of copy.absent) {
    const part = cells.partAt(path)
    if (part) steps.act(abi.NEED_ABSENT, part.cell)
    else steps.possible &&= cells.isFixed && !cells.isArray && path.length === 1
  }

  const { unnesting } = cells
  const form = copy.form ?? (cells.isFixed ? formOfColumns(cells) : unnesting && formOfMoved(unnesting))
  if (style.kind === 'json' && !form && unnesting && unnesting.result !== 'item')
    addAssembled(steps, unnesting)
  else if (style.kind === 'json')
    addJson(steps, form ?? { kind: 'field', path: [], keepsSpelling: false }, style.raw)
  else if (!COPY_DELIMITERS.includes(style.delimiter)) return undefined
  else if (style.width !== undefined) addItems(steps, form, style)
  else if (form) addCells(steps, form, style)
  else addColumns(steps, cells, style)
  if (!isItem) steps.text('\n')
  steps.act(abi.END_ROW)

  const size = steps.list.reduce(
    (sum, { literal }) => sum + abi.STEP_SIZE + Buffer.byteLength(literal),
    abi.PADDING,
  )
  const fits = steps.possible && size <= LARGEST_TEMPLATE
  return fits ? { steps: steps.list, needsAllKeys: style.kind === 'delimited' && !form } : undefined
}

/** Whether a plain row is written just as it was read. */
export function isSameTable(boundary: Boundary, style: RowStyle): boolean {
  if (boundary.kind !== 'rows' || style.kind !== 'delimited' || boundary.typed) return false
  const { columns, delimiter } = boundary
  return delimiter === style.delimiter && JSON.stringify(columns) === JSON.stringify(style.columns)
}

export function tryingWholeRows(template: Template): Template {
  return { ...template, steps: [{ literal: '', action: abi.TRY_WHOLE_ROW }, ...template.steps] }
}

/** Undefined if two columns would get one name. */
export function formOfColumns(cells: CellMap, newNames?: ReadonlyMap<string, string>): Form | undefined {
  const field = (key: string): Form => fieldAt([key])
  const keys = [...cells.record.inside.keys()]
  if (cells.isArray) return { kind: 'array', items: keys.map(field) }
  const entries = keys.map((key) => [newNames?.get(key) ?? key, field(key)] as const)
  return new Map(entries).size === keys.length ? { kind: 'object', entries } : undefined
}

/** Where every member is named. */
function formOfMoved(unnesting: Unnesting): Form | undefined {
  const { result } = unnesting
  if (typeof result === 'string' || spreadsItem(unnesting)) return undefined
  return { kind: 'object', entries: result.map(({ name }) => [name!, fieldAt([name!])]) }
}

function addAssembled(steps: Steps, { list, result }: Unnesting): void {
  if (typeof result === 'string') {
    steps.act(abi.WRITE_BEFORE_LIST, RECORD_CELL)
    steps.json(fieldAt(list))
    return steps.act(abi.WRITE_AFTER_LIST, RECORD_CELL)
  }
  result.forEach(({ name }, index) => {
    steps.text(index > 0 ? ',' : '{')
    if (name === undefined) return steps.act(abi.WRITE_MEMBERS, RECORD_CELL)
    steps.text(`${JSON.stringify(name)}:`)
    steps.json(fieldAt([name]))
  })
  steps.text('}')
}

function addJson(steps: Steps, form: Form, raw: boolean): void {
  if (raw && form.kind === 'field') steps.field(abi.WRITE_RAW, form)
  else steps.json(form)
}

/** A result of known keys, under the writer's columns. */
function addCells(steps: Steps, form: Form, { columns, delimiter }: DelimitedStyle): void {
  const leaves = form.kind === 'object' ? leavesOf(form, []) : []
  const byName = new Map(leaves)
  const known = new Set(columns)
  steps.possible &&=
    leaves.length > 0 && byName.size === leaves.length && leaves.every(([name]) => known.has(name))
  columns.forEach((column, index) => {
    const leaf = byName.get(column)
    if (index > 0) steps.text(delimiter)
    if (leaf?.kind === 'field') steps.field(abi.WRITE_CELL, leaf)
    else if (leaf) steps.possible = false
  })
}

/** An array of fields, as a row without a header. */
function addItems(steps: Steps, form: Form | undefined, { width, delimiter }: DelimitedStyle): void {
  const items = form?.kind === 'array' ? form.items : []
  steps.possible &&= items.length === width
  items.forEach((item, index) => {
    if (index > 0) steps.text(delimiter)
    if (item.kind === 'field') steps.field(abi.WRITE_CELL, item)
    else steps.possible = false
  })
}

function leavesOf(form: Form, path: FieldPath): [string, Form][] {
  if (form.kind !== 'object' || form.entries.length === 0)
    return path.length > 0 ? [[path.join('.'), form]] : []
  return form.entries.flatMap(([key, inner]) => leavesOf(inner, [...path, key]))
}

/** A whole JSON record under the writer's columns. A dotted name may be one key, or a key at each dot. */
function addColumns(steps: Steps, cells: CellMap, { columns, delimiter }: DelimitedStyle): void {
  const ways = columns.map((name) => [cells.partAt([name]), cells.partAt(name.split('.'))])
  const written = new Set(ways.flat())
  // The scanner lists the keys that it moves, so they would escape the flag.
  const { list = [], result = 'item' } = cells.unnesting ?? {}
  const moved =
    result === 'item'
      ? []
      : result === 'record'
        ? [list]
        : result.map(({ name }) => (name === undefined ? [] : [name]))
  steps.possible &&= !written.has(undefined) && moved.every((path) => cells.known(path))

  steps.act(abi.NEED_BRANCH, RECORD_CELL, { refuses: abi.UNLISTED })
  const parts = [...cells.record.inside.values()]
  for (const part of parts) {
    parts.push(...part.inside.values())
    if (!written.has(part)) steps.act(abi.NEED_BRANCH, part.cell)
  }
  ways.forEach(([flat, nested], index) => {
    if (index > 0) steps.text(delimiter)
    steps.act(abi.WRITE_COLUMN, nested?.cell, { otherCell: flat === nested ? undefined : flat?.cell })
  })
}

function plainTypesOf({ action, otherCell }: Step, sharesDelimiter: boolean): number {
  const words = [abi.INTEGER, abi.DECIMAL, abi.TRUE, abi.FALSE]
  const isJson = action === abi.WRITE_JSON || action === abi.WRITE_RAW
  const isCell = action === abi.WRITE_CELL || (action === abi.WRITE_COLUMN && !otherCell)
  const types = isJson
    ? [...words, abi.STRING, abi.NULL]
    : !isCell
      ? []
      : sharesDelimiter
        ? [...words, abi.STRING]
        : words
  return types.reduce((bits, type) => bits | (1 << type), 0)
}

/**
 * Puts the steps where the kernel reads them, and gives the room that a row of short values needs. Where input
 * and output share their delimiter, a bare cell stays bare.
 */
export function installTemplate(
  { steps }: Template,
  { arena, words, bytes }: Kernel,
  sharesDelimiter: boolean,
): number {
  const literals = arena + abi.TEMPLATE_AREA + steps.length * abi.STEP_SIZE
  let at = literals
  steps.forEach((step, index) => {
    const set = (field: number, value: number = 0): void => {
      words[(arena + abi.TEMPLATE_AREA + index * abi.STEP_SIZE + field) >> 2] = value
    }
    const length = bytes.write(step.literal, at)
    set(abi.STEP_LITERAL, at)
    set(abi.STEP_LITERAL_LENGTH, length)
    set(abi.STEP_ACTION, step.action)
    set(abi.STEP_CELL, step.cell)
    set(abi.STEP_OTHER_CELL, step.otherCell)
    set(abi.STEP_REFUSES, step.refuses)
    set(abi.STEP_PLAIN_TYPES, plainTypesOf(step, sharesDelimiter))
    at += length
  })
  return at - literals + steps.length * (abi.SHORT_VALUE + 2)
}
