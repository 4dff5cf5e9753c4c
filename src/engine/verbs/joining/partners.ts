/** What all joins share: the key on each side, and FILE's records by their keys. */
import type { StageArgument } from '../../model/pipeline.ts'
import type { UserFunction } from '../../model/scope.ts'
import type { Form } from '../../model/traits.ts'
import type { PreparedStage, VerbSetup } from '../../model/verb.ts'
import { IoError, messageOf, UsageError } from '../../system/errors.ts'
import { fullHeapError } from '../../system/heap.ts'
import { KeyTable } from '../grouping/key-table.ts'
import { textArgument } from '../support/arguments.ts'
import { combined, isThenable, oneValue } from '../support/calls.ts'
import { isPure } from '../support/traits.ts'
import { joinKeyOf } from './keys.ts'
import { keyMistake } from './mistakes.ts'

const RECORDS_BETWEEN_CHECKS = 4096

export interface Partners<Entry> {
  readonly file: string
  /** Gives the key of a record of the input. */
  readonly keyFunction: UserFunction
  /** The fields that are the key on both sides. */
  readonly sharedFields: readonly string[]
  /** The fields of FILE whose values a matching record has already, under some name. */
  readonly matchedFields: readonly string[]
  readonly state: PreparedStage['state']
  find(key: unknown): Entry | undefined
}

/** `gather` gives what is kept for a key, from one of its records and what was kept so far. */
export async function readPartners<Entry>(
  verb: string,
  [fileArgument, source]: readonly StageArgument[],
  setup: VerbSetup,
  gather: (record: unknown, kept: Entry | undefined) => Entry,
): Promise<Partners<Entry>> {
  const file = textArgument(verb, fileArgument, `a file and a key, as in "${verb} users.csv .id"`)
  const sides = await compileSides(source, setup)
  const [keyFunction, fileKeyFunction] = [0, 1].map((side) =>
    sides.length === 1 ? sides[0][side] : combined(sides.map((pair) => pair[side])),
  )
  const keys = new KeyTable(false)
  const entries: Entry[] = []
  const numberOf = (key: unknown, adds: boolean): number =>
    key === undefined ? -1 : keys.numberOf(key, adds)
  let number = 0
  try {
    // No stage can be put before FILE, so one that holds an array stands for its items.
    const read = setup.readRecords(file)
    const records = read.some(Array.isArray) ? read.flat() : read
    setup.watch.expectIn(file, records, fileKeyFunction.expects ?? [])
    let firstKey: unknown
    for (const record of records) {
      if (++number % RECORDS_BETWEEN_CHECKS === 0) checkMemory(file)
      const result = fileKeyFunction.call(record)
      const value = oneValue(isThenable(result) ? await result : result)
      const key = joinKeyOf(value)
      if (key !== undefined) firstKey ??= value
      const at = numberOf(key, true)
      const entry = gather(record, at < 0 ? undefined : entries[at])
      if (at >= 0) entries[at] = entry
    }
    const warning = keyMistake(fileKeyFunction, firstKey, file, records[0])
    if (warning) setup.watch.warn(warning)
  } catch (thrown) {
    if (thrown instanceof IoError && thrown.message.includes('out of memory')) throw thrown
    throw new UsageError(`${verb}: ${number > 0 ? `${file}, record ${number}: ` : ''}${messageOf(thrown)}`)
  }
  const pairs = sides.map((pair) => pair.map(({ traits }) => fieldsOf(traits.form)))
  return {
    file,
    keyFunction,
    sharedFields: pairs.flatMap(([ours, theirs]) => ours.filter((name) => theirs.includes(name))),
    matchedFields: pairs.flatMap(([ours, theirs]) => (ours.length > 0 ? theirs : [])),
    // Each thread reads FILE for itself.
    state: isPure(fileKeyFunction.traits) && setup.canReadAgain(file) ? 'none' : 'ordered',
    find(value) {
      const at = numberOf(joinKeyOf(value), false)
      return at < 0 ? undefined : entries[at]
    },
  }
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

function checkMemory(file: string): void {
  const error = fullHeapError({
    subject: `${file} takes`,
    advice: 'Let FILE be the smaller side of the join',
  })
  if (error) throw error
}
