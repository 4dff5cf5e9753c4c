import type { VerbDefinition } from '../model/verb.ts'
import { fieldText } from '../paths/field-text.ts'
import { isMissing, wordsFor } from '../values/kinds.ts'
import { layoutOf, setField, type Fields } from '../values/layout.ts'
import { fieldsOf, sourceAt, valueOf, withField } from './fields/edits.ts'
import { expectFields, firstKeysOf, locate, parseName } from './fields/field-list.ts'
import { quickDeepCopier } from './fields/shapes.ts'
import { editsKeys } from './support/traits.ts'

const NOTHING = { holder: [null], key: '0' }

export const explode: VerbDefinition = {
  name: 'explode',
  yields: true,
  usage: 'FIELD',
  description: 'Gives a record for each item of an array field',
  details: "The item takes the array's place. An empty, null or missing array yields no record.",
  examples: ["pxi '.boats[]' explode tags fleet.json"],
  parameters: ['fields'],
  memory: 'constant',

  prepare(args, { watch }) {
    const field = parseName('explode', args[0])
    expectFields([field], watch)
    const deepCopyOf = quickDeepCopier()
    return {
      traits: editsKeys(firstKeysOf([field])),
      state: 'none',
      start: (next, flow) => ({
        push: flow.each(fieldsOf, (record) => {
          const keys = locate(record, field.routes)
          const items = keys && valueOf(sourceAt(record as object, keys))
          if (!keys || items === null) return
          if (!Array.isArray(items)) throw refusal(items, keys)
          const rest = withField(record as object, keys, NOTHING)
          const shared = sourceAt(rest, keys).holder
          // Without layouts, an item has no spelling to take along.
          const isPlain = !layoutOf(items) && !layoutOf(shared)
          for (let index = 0; index < items.length && !flow.stopped; index++) {
            // A later stage may edit a result, so no two of them share a part.
            const copy = deepCopyOf(rest)
            const { holder, key } = sourceAt(copy, keys)
            // What contains itself is not copied.
            if (isPlain && holder !== shared) {
              setField(holder as Fields, key, items[index])
              next(copy)
            } else next(withField(copy, keys, { holder: items, key: String(index) }))
          }
        }),
      }),
    }
  },
}

function refusal(value: unknown, keys: readonly string[]): Error {
  const field = fieldText(keys)
  const split = `${field} = ${isMissing(value) ? `${field} ? ${field}.split(",") : []` : `${field}.split(",")`}`
  const advice = typeof value === 'string' ? `; the stage '${split}' makes one` : ''
  return new Error(`explode needs an array, but found ${wordsFor(value)}${advice}`)
}
