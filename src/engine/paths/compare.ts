/** The comparisons of JSONPath filters. A `BigInt` is a number like any other. */
import type { Fields } from '../values/layout.ts'

export function compare(left: unknown, operator: string, right: unknown): boolean {
  if (operator === '==') return areEqual(left, right)
  if (operator === '!=') return !areEqual(left, right)
  const isInOrder = operator.startsWith('<') ? isLess(left, right) : isLess(right, left)
  return isInOrder || (operator.endsWith('=') && areEqual(left, right))
}

function isNumeric(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint'
}

function isLess(left: unknown, right: unknown): boolean {
  if (isNumeric(left) && isNumeric(right)) return left < right
  if (typeof left !== 'string' || typeof right !== 'string') return false
  // By code point, which is not JavaScript's order once surrogates take part.
  let at = 0
  while (at < left.length && left[at] === right[at]) at++
  return (left.codePointAt(at) ?? -1) < (right.codePointAt(at) ?? -1)
}

function areEqual(first: unknown, second: unknown): boolean {
  const pairs = [[first, second]]
  for (let pair = pairs.pop(); pair; pair = pairs.pop()) {
    const [left, right] = pair
    if (left === right || (isNumeric(left) && isNumeric(right) && left == right)) continue
    if (typeof left !== 'object' || typeof right !== 'object' || !left || !right) return false
    const keys = Object.keys(left)
    if (Array.isArray(left) !== Array.isArray(right) || keys.length !== Object.keys(right).length)
      return false
    for (const key of keys) {
      if (!Object.hasOwn(right, key)) return false
      pairs.push([(left as Fields)[key], (right as Fields)[key]])
    }
  }
  return true
}
