/** Reads Parquet in batches of rows. It holds one page of each column that the stages read, and opens no other. */
import type { BinarySetup, RecordSink, WriterBypass } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import type { SeekableSource, Steps } from '../../model/source.ts'
import { type Fields, isIndexKey, setLayout } from '../../values/layout.ts'
import { uniqueNames } from '../unique-names.ts'
import { Codecs } from './codecs.ts'
import type { Column } from './column.ts'
import { readFooter } from './footer.ts'
import { type Assembler, assemblerOf, RowBudget, wantedFields } from './nesting.ts'
import { RowRenderer } from './rendering.ts'
import { Spelled } from './values.ts'

const BATCH_ROWS = 2048
/** Nested rows may be large, so a batch ends early once it has this many items. */
const BATCH_ITEMS = 2 ** 16

/** A field of the records. */
interface Member extends Assembler {
  readonly name: string
  /** Set if it is one column with one entry for each row. */
  readonly flat: Column | undefined
}

export function* readParquet(file: SeekableSource, setup: BinarySetup): Steps {
  const { options, sink, limit = Infinity } = setup
  const { maxRecord, maxDepth } = limitsOf(options)
  const footer = readFooter(file, maxDepth)
  const names = uniqueNames(footer.fields.map(({ element }) => element.name))
  sink.header(names, undefined)

  const budget = new RowBudget(maxRecord)
  const fields = footer.fields.map((field, at) => ({
    ...field,
    element: { ...field.element, name: names[at] },
  }))
  const members = wantedFields(fields, setup.fields).map(({ field, inside }): Member => {
    const assembler = assemblerOf(field, budget, inside)
    const isFlat = field.children.length === 0 && field.repetition === 0
    return { ...assembler, name: field.element.name, flat: isFlat ? assembler.columns[0] : undefined }
  })
  const emit = emitterFor(members)
  const context = { file, codecs: new Codecs(), maxRecord, lossy: Boolean(options.lossy) }
  const writeDirectly = directWriter(members, setup.bypass)
  let done = 0

  function giveRecords(most: number): number {
    const { values: nested, count, failure } = readNested(members, most, budget)
    const values = members.map(({ flat }, at) => flat?.take(count) ?? nested[at])
    emit(sink, values, count, done + 1)
    if (failure) throw failure
    return count
  }

  for (const [index, group] of footer.rowGroups.entries()) {
    const end = done + Number(group.num_rows)
    if (end === done) continue
    for (const column of members.flatMap(({ columns }) => columns))
      column.open(context, group.columns[column.field.column], index)
    while (done < end) {
      // A stage with a limit stops the run after so many, and then nothing more should have been decoded.
      let count = Math.min(end - done, BATCH_ROWS, done < limit ? limit - done : Infinity)
      for (const { flat } of members) {
        if (flat && flat.available() === 0) throw flat.failure(new RangeError())
        if (flat) count = Math.min(count, flat.available())
      }
      done += writeDirectly(count) || giveRecords(count)
      setup.progress(Math.round((file.size * done) / footer.rows))
      yield
    }
  }
}

/** Writes so many rows in the writer's place, or gives 0. */
function directWriter(
  members: readonly Member[],
  bypass: WriterBypass | undefined,
): (count: number) => number {
  const columns = members.flatMap(({ flat }) => flat ?? [])
  if (!bypass || columns.length < members.length) return () => 0
  const names = members.map(({ name }) => name)
  let renderer: RowRenderer | false | undefined
  return (count) => {
    const style = renderer === undefined && bypass.style()
    if (style) renderer = RowRenderer.for(style, names, columns) ?? false
    const bytes = renderer && renderer.render(count)
    if (bytes) bypass.write(bytes, count)
    return bytes ? count : 0
  }
}

/** Up to `most` rows of the members that are not flat. */
function readNested(
  members: readonly Member[],
  most: number,
  budget: RowBudget,
): { values: unknown[][]; count: number; failure?: unknown } {
  const values = members.map((): unknown[] => [])
  if (members.every(({ flat }) => flat)) return { values, count: most }
  let count = 0
  try {
    for (let items = 0; count < most && items < BATCH_ITEMS; count++, items += budget.items) {
      budget.items = 0
      for (let at = 0; at < members.length; at++) if (!members[at].flat) values[at].push(members[at].read())
    }
  } catch (failure) {
    return { values, count, failure }
  }
  return { values, count }
}

type Emit = (sink: RecordSink, values: ArrayLike<unknown>[], count: number, firstRow: number) => void

/** An object literal is several times faster than assigning key by key. Names enter it only as JSON strings. */
function emitterFor(members: readonly Member[]): Emit {
  const keyOf = (name: string): string => (name === '__proto__' ? '["__proto__"]' : JSON.stringify(name))
  const literal = `{${members.map(({ name }, at) => `${keyOf(name)}: column${at}[row]`).join()}}`
  const finish = finisherFor(members)
  const body = `return (sink, values, count, firstRow) => {
    ${members.map((_, at) => `const column${at} = values[${at}]`).join('\n')}
    for (let row = 0; row < count; row++) sink.record(${finish ? `finish(${literal})` : literal}, firstRow + row)
  }`
  return new Function('finish', body)(finish) as Emit
}

/** Gives a record its layout, if it can need one. */
function finisherFor(members: readonly Member[]): ((record: Fields) => Fields) | undefined {
  const names = members.map(({ name }) => name)
  const order = names.some(isIndexKey) ? names : undefined
  const decimals = names.filter((_, at) => {
    const element = members[at].flat?.field.element
    return (element?.logical_type?.type ?? element?.converted_type) === 'DECIMAL'
  })
  if (!order && decimals.length === 0) return undefined
  return (record) => {
    let spellings: Map<string, string> | undefined
    for (const name of decimals) {
      const value = record[name]
      if (!(value instanceof Spelled)) continue
      ;(spellings ??= new Map()).set(name, value.text)
      record[name] = value.value
    }
    if (order || spellings) setLayout(record, { order, spellings })
    return record
  }
}
