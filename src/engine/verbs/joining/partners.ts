/** What all joins share: the key on each side, and FILE's records by their keys. */
import type { StageArgument } from '../../model/pipeline.ts'
import type { UserFunction } from '../../model/scope.ts'
import type { Form } from '../../model/traits.ts'
import type { PreparedStage, VerbSetup } from '../../model/verb.ts'
import { IoError, messageOf, UsageError } from '../../system/errors.ts'
import type { Fields } from '../../values/layout.ts'
import { textArgument } from '../support/arguments.ts'
import { combined, isThenable, oneValue } from '../support/calls.ts'
import { isPure } from '../support/traits.ts'
import { foresightFor } from './foresight.ts'
import { joinKeyOf } from './keys.ts'
import { keyMistake } from './mistakes.ts'
import { PartnerTable, PartnerWriter, type SharedPartners } from './partner-table.ts'
import { readFileQuickly, type PartnerFile } from './quick-file.ts'

const SMALLER_SIDE = 'Let FILE be the smaller side of the join'

export interface Partners {
  readonly file: string
  /** Gives the key of a record of the input. */
  readonly keyFunction: UserFunction
  /** The fields that are the key on both sides. */
  readonly sharedFields: readonly string[]
  /** The fields of FILE whose values a matching record has already, under some name. */
  readonly matchedFields: readonly string[]
  readonly table: PartnerTable
  readonly shared: SharedPartners
  readonly state: PreparedStage['state']
  readonly foresight: PreparedStage['foresight']
  /** The entry in `table`, or -1. */
  find(key: unknown): number
}

/** `keep` gives what is stored of one of FILE's records. */
export async function readPartners(
  verb: string,
  [fileArgument, source]: readonly StageArgument[],
  setup: VerbSetup,
  keep?: (record: unknown) => Fields,
): Promise<Partners> {
  const file = textArgument(verb, fileArgument, `a file and a key, as in "${verb} users.csv .id"`)
  const sides = await compileSides(source, setup)
  const [keyFunction, fileKeyFunction] = [0, 1].map((side) =>
    sides.length === 1 ? sides[0][side] : combined(sides.map((pair) => pair[side])),
  )
  const keyParts = sides.map(([, theirs]) => theirs)
  const side = { verb, file, keyFunction: fileKeyFunction, keyParts, keep, keepsRecords: keep !== undefined }
  const writer = setup.shared ? undefined : await readFile(side, setup)
  const shared = writer?.finish() ?? (setup.shared as SharedPartners)
  const table = new PartnerTable(shared, writer?.shelf)
  const pairs = sides.map((pair) => pair.map(({ traits }) => fieldsOf(traits.form)))
  const { form } = keyFunction.traits
  return {
    file,
    keyFunction,
    sharedFields: pairs.flatMap(([ours, theirs]) => ours.filter((name) => theirs.includes(name))),
    matchedFields: pairs.flatMap(([ours, theirs]) => (ours.length > 0 ? theirs : [])),
    table,
    shared,
    state: isPure(fileKeyFunction.traits) && !writer?.shelf.length ? 'none' : 'ordered',
    foresight:
      form?.kind === 'field' ? foresightFor(shared, table, keyFunction.traits, verb === 'join') : undefined,
    find(value) {
      const key = joinKeyOf(value)
      return key === undefined ? -1 : table.find(key)
    },
  }
}

interface Side extends PartnerFile {
  readonly verb: string
  keep?(record: unknown): Fields
}

interface Read {
  readonly writer: PartnerWriter
  readonly firstKey: unknown
  readonly firstRecord?: unknown
}

async function readFile(side: Side, setup: VerbSetup): Promise<PartnerWriter> {
  const read: Read = (await readFileQuickly(side, setup)) ?? (await readPlainly(side, setup))
  const warning = keyMistake(side.keyFunction, read.firstKey, side.file, read.firstRecord)
  if (warning) setup.watch.warn(warning)
  return read.writer
}

/** It reads on after a record that fails, since a field that no record has may be the cause. */
async function readPlainly(
  { verb, file, keyFunction, keep }: Side,
  { readBatches, watch }: VerbSetup,
): Promise<Read> {
  const writer = new PartnerWriter()
  const expected = watch.expectIn(file, keyFunction.expects ?? [])
  let [firstKey, firstRecord]: unknown[] = []
  let fault: string | undefined
  let number = 0

  function add(record: unknown, result: unknown): void {
    const value = oneValue(result)
    const key = joinKeyOf(value)
    const kept = keep?.(record)
    if (key === undefined) return
    firstKey ??= value
    writer.add(key, kept)
  }

  try {
    for (const batch of readBatches(file)) {
      // No stage can be put before FILE, so one that holds an array stands for its items.
      for (const record of batch.some(Array.isArray) ? batch.flat() : batch) {
        expected.see(record)
        if (fault) continue
        if (number++ === 0) firstRecord = record
        try {
          const result = keyFunction.call(record)
          add(record, isThenable(result) ? await result : result)
        } catch (thrown) {
          if (writer.isFull) throw new IoError(`out of memory: ${file} is too large to hold. ${SMALLER_SIDE}`)
          fault = `${file}, record ${number}: ${messageOf(thrown)}`
        }
      }
    }
    expected.end()
  } catch (thrown) {
    if (thrown instanceof IoError && thrown.message.includes('out of memory')) throw thrown
    fault = messageOf(thrown)
  }
  if (fault) throw new UsageError(`${verb}: ${fault}`)
  return { writer, firstKey, firstRecord }
}

async function compileSides(source: StageArgument, { scope }: VerbSetup): Promise<UserFunction[][]> {
  const equalities = scope.equalitiesIn(source)
  if (!equalities) {
    const keyFunction = await scope.compile(source)
    return [[keyFunction, keyFunction]]
  }
  const sides: UserFunction[][] = []
  for (const [ours, theirs] of equalities)
    sides.push([await scope.compile(ours), await scope.compile(theirs, 'value', 'other')])
  return sides
}

/** The top-level fields that a key holds as they are. */
function fieldsOf(form: Form | undefined): string[] {
  if (form?.kind === 'array') return form.items.flatMap(fieldsOf)
  return form?.kind === 'field' && form.path.length === 1 ? [form.path[0]] : []
}
