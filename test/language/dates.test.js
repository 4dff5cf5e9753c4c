import fc from 'fast-check'
import { expect, test } from 'vitest'
import { dateArgument } from '../../src/engine/language/helpers/quick-dates.ts'
import { runsTimes } from '../support/runs.js'
import { compile } from './support.js'

const digits = (width, max) => fc.nat(max).map((number) => String(number).padStart(width, '0'))
const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((all) => all.join(''))

const day = joined(fc.oneof(digits(4, 9999), digits(4, 120)), '-', digits(2, 13), '-', digits(2, 32))
const fraction = fc.oneof(
  fc.constant(''),
  fc.stringMatching(/^[.,]0{0,4}\d{0,9}$/),
  fc.stringMatching(/^\.\d{3}$/),
)
const offset = fc.oneof(
  fc.constantFrom('Z', 'Z', '', 'z', '+02'),
  joined(fc.constantFrom('+', '-'), digits(2, 24), fc.constantFrom(':', ''), digits(2, 60)),
)
const time = joined(
  day,
  fc.constantFrom('T', 'T', 'T', ' '),
  digits(2, 24),
  ':',
  digits(2, 60),
  ':',
  digits(2, 60),
  fraction,
  offset,
)
const value = fc.oneof(
  { arbitrary: time, weight: 8 },
  day,
  fc.integer({ min: -7e13, max: 3e14 }),
  fc.constantFrom(
    -0,
    1.5,
    -1.5,
    NaN,
    9e15,
    null,
    undefined,
    true,
    '',
    '2020',
    '10/Oct/2025:13:55:36 +0200',
    new Date(5),
    [2020],
  ),
)

function outcome(call, given) {
  try {
    return call(given)
  } catch (error) {
    return error.message
  }
}

test.each([
  'v => +new Date(v)',
  'v => new Date(v).getTime()',
  'v => new Date(v).toISOString()',
  'v => Date.parse(v)',
  'v => new Date(v) >= new Date("2000-01-01T00:00:00Z")',
  'v => (new Date("2000-01-01 12:00")) - new Date(v)',
])('%s gives what Date itself gives', async (text) => {
  const [{ call }, native] = [await compile(text), new Function(`return ${text}`)()]
  const agrees = (given) => Object.is(outcome(call, given), outcome(native, given))
  fc.assert(fc.property(value, agrees), runsTimes(15))
})

test.each([
  ['date(v)', '<', 'date("2000-01-01")'],
  ['date(v)', '-', 'date("1.2.2000", "%d.%m.%Y")'],
  ['new Date(v)', '<=', 'date("")'],
  ['date(v)', '>', 'date("no time")'],
  ['ago(v)', '-', 'ago("1d")'],
])('%s %s %s gives what the Dates would', async (left, operator, right) => {
  const options = { startedAt: 1e12 }
  const texts = [
    `v => ${left} ${operator} ${right}`,
    `v => { const [a, b] = [${left}, ${right}]; return a ${operator} b }`,
  ]
  const [quick, plain] = await Promise.all(texts.map((text) => compile(text, { options })))
  const agrees = (given) => Object.is(outcome(quick.call, given), outcome(plain.call, given))
  fc.assert(fc.property(value, agrees), runsTimes(5))
})

test('the usual shapes are read without Date', () => {
  const texts = ['1970-01-02', '1970-01-01T00:00:01Z', '1970-01-01T01:00:00.250999+01:00']
  expect(texts.map(dateArgument)).toEqual([86_400_000, 1000, 250])
})

test('a Date of the text itself is left alone', async () => {
  const { call } = await compile(
    'v => { class Date { getTime() { return "own" } }; return new Date(v).getTime() }',
  )
  expect(call('2020-01-01')).toBe('own')
})
