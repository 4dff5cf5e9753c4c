/** Reads Parquet in batches of rows. It holds one page of each column that the stages read, and opens no other. */
import type { BinarySetup, GatherRows, WriterBypass } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import type { SeekableSource, Steps } from '../../model/source.ts'
import { uniqueNames } from '../unique-names.ts'
import { Allowance } from './allowance.ts'
import { BatchAccess } from './batch-access.ts'
import { Codecs } from './codecs.ts'
import type { Taken } from './column.ts'
import { readFooter } from './footer.ts'
import { assemblerOf, wantedFields } from './nesting.ts'
import { emitterFor, type Member } from './records.ts'
import { RowRenderer } from './rendering.ts'

const BATCH_ROWS = 4096
/** After a thousand records the shortcuts open: writers have settled, and warnings have had their sample. */
const FIRST_ROWS = 1024
/** In each batch, the first row of every group is slower than the others. */
const GATHERED_ROWS = 2 ** 15
/** With many columns, a batch has fewer rows. */
const BATCH_CELLS = 2 ** 19
/** Nested rows may be large, so a batch ends early once they take this much. */
const BATCH_SIZE = 2 ** 21

/** Deals with so many rows without making records of them, or gives 0. */
type Shortcut = (count: number, firstRow: number) => number

export function* readParquet(file: SeekableSource, setup: BinarySetup): Steps {
  const { options, sink, limit = Infinity } = setup
  const { maxRecord, maxDepth } = limitsOf(options)
  const footer = readFooter(file, maxDepth)
  const names = uniqueNames(footer.fields.map(({ element }) => element.name))
  sink.header(names, undefined)

  const allowance = new Allowance(maxRecord)
  const fields = footer.fields.map((field, at) => ({
    ...field,
    element: { ...field.element, name: names[at] },
  }))
  const members = wantedFields(fields, setup.fields).map(({ field, inside }): Member => {
    const assembler = assemblerOf(field, allowance, inside)
    const isFlat = field.children.length === 0 && field.repetition === 0
    return { ...assembler, name: field.element.name, flat: isFlat ? assembler.columns[0] : undefined }
  })
  const emit = emitterFor(members)
  const columns = members.flatMap((member) => member.columns)
  const partLength = Math.min(
    setup.gatherFrom ? GATHERED_ROWS : BATCH_ROWS,
    Math.ceil(BATCH_CELLS / columns.length),
  )
  const context = { file, codecs: new Codecs(), allowance, partLength, lossy: Boolean(options.lossy) }
  const areFlat = members.every(({ flat }) => flat)
  const shortcut = areFlat ? (rendering(members, setup.bypass) ?? gathering(members, setup)) : undefined
  let done = 0

  function giveRecords(most: number): number {
    const nested = areFlat ? { values: [], count: most } : readNested(members, most, allowance)
    const taken = members.map(
      ({ flat }, at) => flat?.take(nested.count) ?? { ...nested, values: nested.values[at] },
    )
    const { count, failure } = taken.reduce<Taken<unknown>>(
      (least, each) => (each.count < least.count ? each : least),
      nested,
    )
    emit(
      sink,
      taken.map(({ values }) => values),
      count,
      done + 1,
    )
    if (failure) throw failure
    return count
  }

  for (const [index, group] of footer.rowGroups.entries()) {
    const end = done + group.rows
    if (end === done) continue
    const chunks = footer.chunksOf(group)
    for (const column of columns) column.open(context, chunks[column.field.column], index)
    while (done < end) {
      // A stage with a limit stops the run after so many, and then nothing more should have been decoded.
      let count = Math.min(end - done, partLength, done < limit ? limit - done : Infinity)
      for (const { flat } of members) {
        if (flat && flat.available() === 0) throw flat.failure(new RangeError())
        if (flat) count = Math.min(count, flat.available())
      }
      done +=
        shortcut?.(count, done + 1) || giveRecords(Math.min(count, done === 0 ? FIRST_ROWS : BATCH_ROWS))
      setup.progress(Math.round((file.size * done) / footer.rows))
      yield
    }
  }
}

function rendering(members: readonly Member[], bypass: WriterBypass | undefined): Shortcut | undefined {
  if (!bypass) return undefined
  const names = members.map(({ name }) => name)
  const columns = members.map(({ flat }) => flat!)
  let renderer: RowRenderer | false | undefined
  return (count, firstRow) => {
    // The first batch is not worth loading a kernel for.
    const style = renderer === undefined && firstRow > 1 && bypass.style()
    if (style) renderer = RowRenderer.for(style, names, columns) ?? false
    const bytes = renderer && renderer.render(count)
    if (bytes) bypass.write(bytes, count)
    return bytes ? count : 0
  }
}

function gathering(members: readonly Member[], { gatherFrom }: BinarySetup): Shortcut | undefined {
  if (!gatherFrom) return undefined
  const access = new BatchAccess(members)
  let gather: GatherRows | undefined
  return (count, firstRow) => {
    if (!(gather ??= gatherFrom(access))) return 0
    access.load(count)
    gather(count, firstRow)
    return count
  }
}

/** Up to `most` rows of the members that are not flat. */
function readNested(members: readonly Member[], most: number, allowance: Allowance): Taken<unknown[][]> {
  const values = members.map((): unknown[] => [])
  let count = 0
  try {
    for (let size = 0; count < most && size < BATCH_SIZE; count++, size += allowance.rowSize) {
      allowance.rowSize = 0
      for (let at = 0; at < members.length; at++) if (!members[at].flat) values[at].push(members[at].read())
    }
  } catch (failure) {
    return { values, count, failure }
  }
  return { values, count }
}
