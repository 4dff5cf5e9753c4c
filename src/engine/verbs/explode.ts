import type { Unnesting } from '../model/traits.ts'
import type { VerbDefinition } from '../model/verb.ts'
import { fieldText } from '../paths/field-text.ts'
import { isMissing, wordsFor } from '../values/kinds.ts'
import { layoutOf, setField, type Fields } from '../values/layout.ts'
import { fieldsOf, sourceAt, valueOf, withField } from './fields/edits.ts'
import {
  expectFields,
  firstKeysOf,
  isOrdinaryKey,
  locate,
  parseName,
  type Field,
  type Route,
} from './fields/field-list.ts'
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

    /** It goes on while `take` gives true. */
    function eachResult(record: unknown, take: (result: unknown) => boolean): void {
      const keys = locate(record, field.routes)
      const items = keys && valueOf(sourceAt(record as object, keys))
      if (!keys || items === null) return
      if (!Array.isArray(items)) throw refusal(items, keys)
      const rest = withField(record as object, keys, NOTHING)
      const shared = sourceAt(rest, keys).holder
      // Without layouts, an item has no spelling to take along.
      const isPlain = !layoutOf(items) && !layoutOf(shared)
      for (let index = 0; index < items.length; index++) {
        // A later stage may edit a result, so no two of them share a part.
        const copy = deepCopyOf(rest)
        const { holder, key } = sourceAt(copy, keys)
        // What contains itself is not copied.
        const isOwn = isPlain && holder !== shared
        if (isOwn) setField(holder as Fields, key, items[index])
        if (!take(isOwn ? copy : withField(copy, keys, { holder: items, key: String(index) }))) return
      }
    }

    function expand(record: unknown): unknown[] {
      const results: unknown[] = []
      eachResult(record, (result) => results.push(result) > 0)
      return results
    }

    return {
      traits: editsKeys(firstKeysOf([field])),
      state: 'none',
      unnests: field.steps.every(isOrdinaryKey) ? { how: unnestingAt(field), expand } : undefined,
      start(next, flow) {
        const take = (result: unknown): boolean => {
          if (!flow.stopped) next(result)
          return !flow.stopped
        }
        return { push: flow.each(fieldsOf, (record) => eachResult(record, take)) }
      },
    }
  },
}

/** A key that holds a dot would come before the field's own steps. */
function unnestingAt({ steps, routes }: Field): Unnesting {
  const pathsOf = ({ key, onward }: Route): string[][] =>
    onward.length === 0 ? [[key]] : onward.flatMap(pathsOf).map((rest) => [key, ...rest])
  const absent = routes.flatMap(pathsOf).filter((path) => path.length < steps.length)
  return { list: steps, result: 'record', skips: ['absent', 'null'], absent }
}

function refusal(value: unknown, keys: readonly string[]): Error {
  const field = fieldText(keys)
  const split = `${field} = ${isMissing(value) ? `${field} ? ${field}.split(",") : []` : `${field}.split(",")`}`
  const advice = typeof value === 'string' ? `; the stage '${split}' makes one` : ''
  return new Error(`explode needs an array, but found ${wordsFor(value)}${advice}`)
}
