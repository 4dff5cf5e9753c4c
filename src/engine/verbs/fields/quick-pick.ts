/**
 * `pick`, written out for one list, so that each property has an access site of its own. Names enter the text only
 * as quoted literals. For `req.ms` the function is:
 *
 *     if (!isQuick(record)) return general(record)
 *     const result = {}
 *     field: {
 *       const value0 = record
 *       if (value0["req.ms"] !== undefined) return general(record)
 *       const value1 = value0["req"]
 *       if (typeof value1 !== 'object' || value1 === null) break field
 *       if (!isQuick(value1)) return general(record)
 *       const value2 = value1["ms"]
 *       if (value2 !== undefined) (result["req"] ??= {})["ms"] = value2
 *     }
 *     return result
 */
import { isPlainObject } from '../../values/kinds.ts'
import { layoutOf, type Fields } from '../../values/layout.ts'
import type { Field } from './field-list.ts'

type Picker = (record: unknown) => Fields

/** For fields that do not overlap, and whose steps are all `isOrdinaryKey`. Any unusual record goes to `general`. */
export function quickPicker(fields: readonly Field[], general: Picker): Picker {
  const source = `
    return function pick(record) {
      if (!isQuick(record)) return general(record)
      const result = {}
      ${fields.map(sourceOf).join('\n')}
      return result
    }`
  return new Function('isQuick', 'general', source)(isQuick, general) as Picker
}

function isQuick(value: unknown): boolean {
  return isPlainObject(value) && layoutOf(value) === undefined
}

function sourceOf({ steps, newSteps = steps, routes }: Field): string {
  const index = (key: string): string => `[${JSON.stringify(key)}]`
  const lines = ['field: {', 'const value0 = record']
  let choices = routes
  steps.forEach((step, depth) => {
    const [holder, value] = [`value${depth}`, `value${depth + 1}`]
    // The plain step is the route that is tried last.
    for (const { key } of choices.slice(0, -1))
      lines.push(`if (${holder}${index(key)} !== undefined) return general(record)`)
    choices = choices[choices.length - 1].onward
    lines.push(`const ${value} = ${holder}${index(step)}`)
    if (choices.length === 0) return
    lines.push(`if (typeof ${value} !== 'object' || ${value} === null) break field`)
    lines.push(`if (!isQuick(${value})) return general(record)`)
  })
  const target = newSteps.reduce(
    (outer, key, depth) => `${depth > 0 ? `(${outer} ??= {})` : outer}${index(key)}`,
    'result',
  )
  lines.push(`if (value${steps.length} !== undefined) ${target} = value${steps.length}`, '}')
  return lines.join('\n')
}
