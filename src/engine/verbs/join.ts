import type { OptionDefinition } from '../model/definition.ts'
import type { StageArgument } from '../model/pipeline.ts'
import type { PreparedStage, VerbDefinition, VerbSetup } from '../model/verb.ts'
import { copyOf } from '../values/copy.ts'
import { wordsFor } from '../values/kinds.ts'
import { isFields, type Fields } from '../values/layout.ts'
import { isOrdinaryKey } from './fields/field-list.ts'
import { merger } from './joining/merge.ts'
import type { Matches } from './joining/partner-table.ts'
import { readPartners } from './joining/partners.ts'
import { eachKey, yieldEach } from './support/calls.ts'
import { editsKeys, isPure, readsWhole } from './support/traits.ts'

const DETAILS =
  "F gives the key on both sides, or is A === B, which matches the record's A with FILE's B; && joins several " +
  'of those. The number 7 matches the text "7", and a missing key matches nothing. Where both records have a ' +
  'field, the one from FILE is left out, unless --join-prefix is given.'

const JOIN_PREFIX: OptionDefinition = {
  name: 'joinPrefix',
  kind: 'text',
  placeholder: 'TEXT',
  yields: true,
  description: "Keep FILE's fields that the record has too, with TEXT before their names",
}

export const join: VerbDefinition = {
  name: 'join',
  description: 'Adds the fields of each record of FILE that has the same F',
  details: `${DETAILS} A record with no match is dropped.`,
  examples: ['pxi join users.csv .user sales.csv'],
  options: [JOIN_PREFIX],
  parameters: ['file', 'function'],
  memory: 'FILE',

  prepare: (args, setup) => prepareJoin('join', args, setup),
}

export const leftJoin: VerbDefinition = {
  name: 'leftJoin',
  description: 'Like join, but keeps the records that have no match',
  details: DETAILS,
  examples: ['pxi leftJoin users.csv .user sales.csv'],
  options: [JOIN_PREFIX],
  parameters: ['file', 'function'],
  memory: 'FILE',

  prepare: (args, setup) => prepareJoin('leftJoin', args, setup),
}

async function prepareJoin(
  verb: 'join' | 'leftJoin',
  args: readonly StageArgument[],
  setup: VerbSetup,
): Promise<PreparedStage> {
  const { watch, options } = setup
  const { keyFunction, state, shared, foresight, table, find, ...sides } = await readPartners(
    verb,
    args,
    setup,
    fieldsToJoin,
  )
  const prefix = options.joinPrefix === undefined ? undefined : String(options.joinPrefix)
  const merged = merger({ ...sides, prefix, watch })
  if (prefix === undefined) watch.sampleValues()
  const touched = shared.names && [...new Set(shared.names.flatMap((name) => [name, (prefix ?? '') + name]))]
  const traits = touched?.every(isOrdinaryKey)
    ? editsKeys(touched, [keyFunction.traits])
    : readsWhole(`${sides.file} has many or unusual fields`, [keyFunction.traits])

  function matched(record: unknown, key: unknown): Matches | undefined {
    const fields = fieldsToJoin(record)
    const entry = find(key)
    if (entry < 0) return verb === 'leftJoin' ? fields : undefined
    const matches = table.matchesAt(entry)
    // A later stage may edit a result, so no two of them share a part. A bad record yields none.
    return Array.isArray(matches)
      ? matches.map((partner) => merged(copyOf(fields), partner))
      : merged(fields, matches)
  }

  const isEdit = shared.isRegular && prefix === undefined && traits.yields === 'edited' && isPure(traits)
  return {
    traits,
    state,
    shared,
    looksUp: true,
    foresight,
    textMatches: isEdit && state === 'none' && verb === 'join' ? table.textMatches() : undefined,
    apply: isEdit && state === 'none' ? (record) => matched(record, keyFunction.call(record)) : undefined,
    start: (next, flow) => ({
      push: eachKey(keyFunction, flow, (key, record) => {
        const results = matched(record, key)
        if (Array.isArray(results)) yieldEach(results, next, flow)
        else if (results) next(results)
      }),
    }),
  }
}

function fieldsToJoin(record: unknown): Fields {
  if (isFields(record)) return record
  const advice = Array.isArray(record) ? `; the stage '.[]' makes a record of each item` : ''
  throw new Error(`only objects can be joined, but found ${wordsFor(record)}${advice}`)
}
