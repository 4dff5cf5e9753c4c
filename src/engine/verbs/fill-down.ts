import type { FieldPath } from '../model/traits.ts'
import type { VerbDefinition } from '../model/verb.ts'
import { copyOf } from '../values/copy.ts'
import { isMissing } from '../values/kinds.ts'
import { layoutOf, type Fields } from '../values/layout.ts'
import { fieldsOf, keptSource, sourceAt, valueOf, withField, type Source } from './fields/edits.ts'
import { expectFields, firstKeysOf, locate, parseNames } from './fields/field-list.ts'
import { editsKeys } from './support/traits.ts'

interface Filling {
  readonly keys: FieldPath
  readonly source: Source
}

export const fillDown: VerbDefinition = {
  name: 'fillDown',
  yields: true,
  description: 'Fills a missing or empty field with the last value above it',
  details: 'Names are written as for pick. 0 and false are values, and stay.',
  examples: ['pxi fillDown user requests.jsonl'],
  parameters: ['fields'],
  memory: 'constant',

  prepare(args, { watch }) {
    const fields = parseNames('fillDown', args[0])
    expectFields(fields, watch)
    const names = firstKeysOf(fields)
    const traits = editsKeys(names)
    return {
      traits,
      state: 'ordered',
      extends:
        traits.yields === 'edited' &&
        fields.every(({ steps }) => steps.length === 1) &&
        names.length === fields.length,
      start(next, flow) {
        let above: (Filling | undefined)[] = []
        function filled(record: unknown): Fields {
          let result = fieldsOf(record)
          above = fields.map(({ routes }, index) => {
            const keys = locate(record, routes)
            const source = keys && sourceAt(record as object, keys)
            if (source && !isMissing(valueOf(source))) return { keys, source: keptSource(source) }
            const filling = above[index]
            if (filling)
              result = withField(
                result,
                keys ?? filling.keys,
                filling.source,
                copyOf(valueOf(filling.source)),
              )
            return filling
          })
          return result
        }
        return {
          push: flow.each(filled, next),
          extendFrom: (rows) => ({
            foresee() {},
            valuesFor(row) {
              const before = above
              const result = filled(rows.build(row))
              // A bare value would lose its spelling.
              if (!layoutOf(result)) return names.map((name) => result[name])
              above = before
              return undefined
            },
            extended: (record, values) => withValues(record as Fields, names, values),
          }),
        }
      },
    }
  },
}

function withValues(record: Fields, names: readonly string[], values: readonly unknown[]): Fields {
  return names.reduce(
    (result, name, at) =>
      isMissing(record[name]) && !isMissing(values[at])
        ? withField(result, [name], { holder: values, key: `${at}` })
        : result,
    record,
  )
}
