import type { StageArgument } from '../model/pipeline.ts'
import type { UserFunction } from '../model/scope.ts'
import type { PreparedStage, VerbDefinition, VerbSetup } from '../model/verb.ts'
import { messageOf, UsageError } from '../system/errors.ts'
import { copyOf } from '../values/copy.ts'
import { wordsFor } from '../values/kinds.ts'
import { isFields, keysOf, ObjectBuilder, type Fields } from '../values/layout.ts'
import { identityOf, ValueMap } from '../values/value-map.ts'
import { textArgument } from './support/arguments.ts'
import { eachKey, isThenable, oneValue } from './support/calls.ts'
import { readsWhole } from './support/traits.ts'

const DETAILS =
  'F gives the key on both sides. The number 7 matches the text "7", and a missing key matches nothing. ' +
  'Where both records have a field, the one from FILE is left out.'

export const join: VerbDefinition = {
  name: 'join',
  description: 'Adds the fields of each record of FILE that has the same F',
  details: `${DETAILS} A record with no match is dropped.`,
  examples: ['pxi join users.csv .user sales.csv'],
  parameters: ['file', 'function'],
  memory: 'FILE',

  prepare: (args, setup) => prepareJoin('join', args, setup),
}

export const leftJoin: VerbDefinition = {
  name: 'leftJoin',
  description: 'Like join, but keeps the records that have no match',
  details: DETAILS,
  examples: ['pxi leftJoin users.csv .user sales.csv'],
  parameters: ['file', 'function'],
  memory: 'FILE',

  prepare: (args, setup) => prepareJoin('leftJoin', args, setup),
}

async function prepareJoin(
  verb: 'join' | 'leftJoin',
  args: readonly StageArgument[],
  setup: VerbSetup,
): Promise<PreparedStage> {
  const file = textArgument(verb, args[0], `a file and a key, as in "${verb} users.csv .id"`)
  const keyFunction = await setup.scope.compile(args[1])
  const partners = await indexFile(verb, file, keyFunction, setup)
  return {
    traits: readsWhole(`${verb} copies the record`, [keyFunction.traits]),
    // Threads would each read FILE, which may be large, or a pipe.
    state: 'ordered',
    start: (next, flow) => ({
      push: eachKey(keyFunction, flow, (key, record) => {
        const fields = fieldsToJoin(record)
        const matches = hasMissingPart(key) ? undefined : partners.get(identityOf(key, true))
        if (!matches) return verb === 'leftJoin' ? next(record) : undefined
        // A later stage may edit a result, so no two of them share a part.
        for (let index = 0; index < matches.length && !flow.stopped; index++)
          next(joined(index < matches.length - 1 ? copyOf(fields) : fields, matches[index]))
      }),
    }),
  }
}

async function indexFile(
  verb: string,
  file: string,
  keyFunction: UserFunction,
  setup: VerbSetup,
): Promise<ValueMap<Fields[]>> {
  const partners = new ValueMap<Fields[]>()
  let number = 0
  try {
    // No stage can be put before FILE, so one that holds an array stands for its items.
    for (const record of setup.readRecords(file).flat()) {
      number++
      const fields = fieldsToJoin(record)
      const result = keyFunction.call(fields)
      const key = oneValue(isThenable(result) ? await result : result)
      if (hasMissingPart(key)) continue
      const identity = identityOf(key, true)
      const known = partners.get(identity)
      if (known) known.push(fields)
      else partners.add(identity, [fields])
    }
  } catch (thrown) {
    throw new UsageError(`${verb}: ${number > 0 ? `${file}, record ${number}: ` : ''}${messageOf(thrown)}`)
  }
  return partners
}

function fieldsToJoin(record: unknown): Fields {
  if (isFields(record)) return record
  const advice = Array.isArray(record) ? `; the stage '.[]' makes a record of each item` : ''
  throw new Error(`only objects can be joined, but found ${wordsFor(record)}${advice}`)
}

function hasMissingPart(key: unknown): boolean {
  return (
    key === undefined || key === null || Number.isNaN(key) || (Array.isArray(key) && key.some(hasMissingPart))
  )
}

function joined(record: Fields, partner: Fields): Fields {
  const result = new ObjectBuilder()
  for (const key of keysOf(record)) if (record[key] !== undefined) result.copy(record, key)
  for (const key of keysOf(partner)) {
    if (result.has(key)) continue
    const value = partner[key]
    result.copy(partner, key, key, typeof value === 'object' ? copyOf(value) : value)
  }
  return result.finish()
}
