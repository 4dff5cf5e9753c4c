import type { VerbDefinition } from '../model/verb.ts'
import { keysOf, layoutOf, type Fields } from '../values/layout.ts'
import { builderFrom, fieldsOf, withoutField } from './fields/edits.ts'
import { expectFields, locate, parseFieldList } from './fields/field-list.ts'
import { quickDeepCopier } from './fields/shapes.ts'
import { pickerOf } from './pick.ts'
import { readsWhole } from './support/traits.ts'

export const unpivot: VerbDefinition = {
  name: 'unpivot',
  yields: true,
  description: 'Gives these fields with {key, value}, for each of the others',
  details: 'Names are written as for pick.',
  examples: ['pxi unpivot user,region,item sales.csv'],
  parameters: ['fields'],
  memory: 'constant',

  prepare(args, { watch }) {
    const fields = parseFieldList('unpivot', args[0])
    const pickListed = pickerOf('unpivot', fields)
    const copyOf = quickDeepCopier()
    expectFields(fields, watch)
    return {
      traits: readsWhole('unpivot makes a record of every field'),
      state: 'none',
      start: (next, flow) => ({
        push: flow.each(fieldsOf, (record) => {
          const listed = pickListed(record)
          for (const name of ['key', 'value'])
            if (Object.hasOwn(listed, name))
              throw new Error(`the name "${name}" is taken; list that field as another=${name}`)
          let rest = record as Fields
          const taken: string[] = []
          for (const { routes } of fields) {
            const keys = locate(rest, routes)
            if (keys?.length === 1) taken.push(keys[0])
            else if (keys) rest = withoutField(rest, keys)
          }
          // Its copies then have room for them.
          listed.key = null
          listed.value = null
          for (const key of keysOf(rest)) {
            if (flow.stopped) return
            // A later stage may edit a result, so no two of them share a part.
            if (rest[key] !== undefined && !taken.includes(key)) next(withPair(copyOf(listed), rest, key))
          }
        }),
      }),
    }
  },
}

function withPair(listed: Fields, record: Fields, key: string): Fields {
  if (!layoutOf(record)) {
    listed.key = key
    listed.value = record[key]
    return listed
  }
  const result = builderFrom(listed)
  result.set('key', key)
  result.copy(record, key, 'value')
  return result.finish()
}
