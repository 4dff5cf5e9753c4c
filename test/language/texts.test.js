import fc from 'fast-check'
import { expect, test } from 'vitest'
import { inUserTerms } from '../../src/engine/language/rewrite/labels.ts'
import { runsTimes } from '../support/runs.js'
import { compile } from './support.js'

const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 17, size: 'medium' })
const other = fc.constantFrom(null, undefined, 1, 'a', 5n, ['a b'], {}, { split: () => ['x', 'y'] })
const words = fc.oneof({ arbitrary: textOf('a', 'b', ' ', '"', '$', '🚚'), weight: 8 }, other)
const decimals = fc.oneof(
  textOf(...'00159.-'),
  textOf(...'019.-+e x'),
  fc.integer().map((whole) => String(whole / 1000)),
  other,
)
const numbers = fc.oneof(
  fc.double(),
  fc.double({ min: -1e7, max: 1e7 }),
  fc.tuple(fc.integer(), fc.nat(9)).map(([whole, power]) => (whole * 5) / 10 ** power),
  fc.constantFrom(-0, -0.0001, 0.5, 1.005, 2147483646.7),
  other,
)

function outcome(call, given) {
  try {
    return call(given)
  } catch (error) {
    return inUserTerms(error.message)
  }
}

test.each([
  ['v => v.split(" ")[0]', words],
  ['v => v?.split("aa")[2].length', words],
  ['v => v.split("\\"").length', words],
  ['v => v.split("ab")', words],
  ['v => v.trim().split("\\ude9a")[1]()', words],
  ['v => v.split(" ")[1] = 2', words],
  ['v => [v.split(""), v.split(" ", 2), v.split(" ")[-1], v.split(" ")[0.5]]', words],
  ['v => [v.toFixed(), v.toFixed(1), v.toFixed(2), v.toFixed(3), v.toFixed(9), v.toFixed(15)]', numbers],
  ['v => Math.abs(v).toFixed(2).split(".")', numbers],
  ['v => [Number(v), parseFloat(v)]', decimals],
])('%s gives what JavaScript itself gives', async (text, values) => {
  const [{ call }, native] = [await compile(text), new Function(`return ${text}`)()]
  const agrees = (given) => void expect(outcome(call, given)).toEqual(outcome(native, given))
  fc.assert(fc.property(values, agrees), runsTimes(5))
})

test('a method that a stage replaces is the one that is called', async () => {
  const { toFixed } = Number.prototype
  try {
    const { call } = await compile('Number.prototype.toFixed = () => "own"; v => v.toFixed(1)')
    expect(call(1)).toBe('own')
  } finally {
    Object.assign(Number.prototype, { toFixed })
  }
})
