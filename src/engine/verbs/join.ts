import type { OptionDefinition } from '../model/definition.ts'
import type { StageArgument } from '../model/pipeline.ts'
import type { PreparedStage, VerbDefinition, VerbSetup } from '../model/verb.ts'
import { copyOf } from '../values/copy.ts'
import { wordsFor } from '../values/kinds.ts'
import { isFields, type Fields } from '../values/layout.ts'
import { isOrdinaryKey } from './fields/field-list.ts'
import { hasKeys } from './fields/shapes.ts'
import { merger } from './joining/merge.ts'
import { readPartners } from './joining/partners.ts'
import { eachKey, yieldEach } from './support/calls.ts'
import { editsKeys, readsWhole } from './support/traits.ts'

const MOST_NAMES_TRACED = 64

/** Most keys have one record, and an array around it would cost memory and time. */
type Matches = Fields | Fields[]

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
  const names = new Set<string>()
  let latestKeys: string[] = []
  function gather(record: unknown, known: Matches | undefined): Matches {
    const fields = fieldsToJoin(record)
    if (names.size <= MOST_NAMES_TRACED && !hasKeys(fields, latestKeys))
      for (const name of (latestKeys = Object.keys(fields))) names.add(name)
    if (!Array.isArray(known)) return known ? [known, fields] : fields
    known.push(fields)
    return known
  }
  const { keyFunction, state, find, ...sides } = await readPartners<Matches>(verb, args, setup, gather)
  const prefix = options.joinPrefix === undefined ? undefined : String(options.joinPrefix)
  const merged = merger({ ...sides, prefix, watch })
  if (prefix === undefined) watch.sampleValues()
  const touched = [...new Set([...names].flatMap((name) => [name, (prefix ?? '') + name]))]
  return {
    traits:
      names.size <= MOST_NAMES_TRACED && touched.every(isOrdinaryKey)
        ? editsKeys(touched, [keyFunction.traits])
        : readsWhole(`${sides.file} has many or unusual fields`, [keyFunction.traits]),
    state,
    start: (next, flow) => ({
      push: eachKey(keyFunction, flow, (key, record) => {
        const fields = fieldsToJoin(record)
        const matches = find(key)
        if (!matches) return verb === 'leftJoin' ? next(record) : undefined
        if (!Array.isArray(matches)) return next(merged(fields, matches))
        // A later stage may edit a result, so no two of them share a part. A bad record yields none.
        const results = matches.map((partner) => merged(copyOf(fields), partner))
        yieldEach(results, next, flow)
      }),
    }),
  }
}

function fieldsToJoin(record: unknown): Fields {
  if (isFields(record)) return record
  const advice = Array.isArray(record) ? `; the stage '.[]' makes a record of each item` : ''
  throw new Error(`only objects can be joined, but found ${wordsFor(record)}${advice}`)
}
