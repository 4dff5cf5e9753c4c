/** A field's path as the user would write it. */
import type { FieldPath } from '../model/traits.ts'

/** In an expression: `.a["b c"]`. */
export function fieldText(path: FieldPath): string {
  const step = (key: string): string =>
    /^[A-Za-z_$][\w$]*$/.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`
  return path.map(step).join('').replace(/^\[/, '.[')
}

/** In a list of fields, as for `pick`. Such a list drops the spaces around a name, so those need an expression. */
export function listedFieldText(path: FieldPath): string {
  if (path.some((key) => key === '' || key !== key.trim())) return `${fieldText(path)} in an expression`
  const text = path.map((key) => key.replace(/[\\,=[]|^\./g, '\\$&')).join('.')
  return /^[\w.-]+$/.test(text) ? text : `'${text}'`
}
