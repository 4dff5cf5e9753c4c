/** Conditions as code, for the filters that keys write. Whatever comes from the data is written as a literal. */
import type { Step } from '../../engine/model/path.ts'
import { isMissing } from '../../engine/values/kinds.ts'
import { isFields } from '../../engine/values/layout.ts'
import { isNumeric, timeOf } from '../model/measures.ts'
import { pathKey, type Path } from '../model/path.ts'
import type { Sample } from '../model/protocol.ts'
import { childOf, isScalar, jsonOf, pathText, stepsOf, stepText, type Found } from '../sheets/values.ts'

/** A value on the screen, with what its JSON does not tell. */
export interface Shown extends Found {
  /** Where it lies in its record. */
  readonly path: Path
  readonly codes: Sample['codes']
}

/** Makes a condition on the code for a value. */
export type Test = (subject: string) => string

export function shownBelow({ value, path, codes }: Shown, step: Step): Shown {
  return { value: undefined, ...childOf(value, step), path: [...path, step], codes }
}

export function literalOf(shown: Shown): string {
  const { value, path, codes } = shown
  const code = codes?.[pathKey(path)]
  if (code !== undefined || isScalar(value)) return code ?? jsonOf(shown)
  const items = stepsOf(value).map((step) => keyText(step) + literalOf(shownBelow(shown, step)))
  return isFields(value) ? `{${items.join(', ')}}` : `[${items.join(', ')}]`
}

function keyText(step: Step): string {
  if (typeof step === 'number') return ''
  // Written plainly, this one would set the prototype.
  return step === '__proto__' ? '["__proto__"]: ' : `${JSON.stringify(step)}: `
}

/** Equal as the keys of a group are, so that an absent field counts as `null`. */
export function isSameAs(shown: Shown, isWanted = true): Test {
  const literal = literalOf(shown)
  const isSimple = isScalar(shown.value) && !shown.codes?.[pathKey(shown.path)]
  const operator = (isWanted ? '=' : '!') + (literal === 'null' ? '=' : '==')
  return (subject) =>
    isSimple ? `${subject} ${operator} ${literal}` : `${isWanted ? '' : '!'}isEqual(${subject}, ${literal})`
}

/** For a number or a time. `others` are more values of its field, which tell how that is left empty. */
export function isBoundedBy(shown: Shown, operator: '>=' | '<=', others: readonly unknown[]): Test {
  const { value } = shown
  const isTime = !isNumeric(value)
  const size = isTime ? timeOf(value)! : Number(value)
  // JavaScript takes `null` and "" for 0.
  const admitsZero = operator === '>=' ? size <= 0 : size >= 0
  const blanks = new Set([typeof value === 'string' ? '' : null, ...others.filter(isMissing)])
  return (subject) => {
    const compared = isTime ? `date(${subject})` : subject
    const bound = isTime
      ? `date(${JSON.stringify(value)})`
      : typeof value === 'string'
        ? numberText(value)
        : jsonOf(shown)
    const guards = isTime ? [compared] : [...blanks].map((blank) => `${subject} !== ${JSON.stringify(blank)}`)
    return [...(admitsZero ? guards : []), `${compared} ${operator} ${bound}`].join(' && ')
  }
}

/** With a zero before them, digits would be octal. */
function numberText(decimal: string): string {
  return decimal.replace(/^\+/, '').replace(/(?<=^-?)0+(?=\d)/, '')
}

export function fieldText(path: Path): string {
  return path.length === 0 ? 'x' : pathText(path)
}

/** Whether a path goes through a list. At the top, an index is a column of a row. */
export function isElement(step: Step | null, index: number): boolean {
  return step === null || (typeof step === 'number' && index > 0)
}

/** The test of a field. Inside a list, it is enough that one element passes. */
export function testAt(path: Path, test: Test, element = ''): string {
  const textOf = (steps: Path): string =>
    element === ''
      ? fieldText(steps)
      : element + steps.map((step) => `?.${stepText(step).replace(/^\./, '')}`).join('')
  const list = path.findIndex(isElement)
  if (list < 0) return test(textOf(path))
  return `${textOf(path.slice(0, list))}${element ? '?.some?.' : '.some'}(e => ${testAt(path.slice(list + 1), test, 'e')})`
}
