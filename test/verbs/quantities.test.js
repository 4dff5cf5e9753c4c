import fc from 'fast-check'
import { expect, test } from 'vitest'
import { conversionFor } from '../../src/engine/values/quantities/advice.ts'
import { valueHelpers } from '../../src/engine/values/quantities/helpers.ts'
import { anyNumber, quickNumber, styleOf } from '../../src/engine/values/quantities/number.ts'
import '../support/seed.js'

const [num, bytes, duration, bucket] = ['num', 'bytes', 'duration', 'bucket'].map((name) =>
  valueHelpers({}, name),
)
const LOCALES = ['en', 'de', 'fr', 'de-CH', 'en-IN', 'pt-BR', 'sv', 'es']

test('num reads what Intl writes', () => {
  const styles = [
    {},
    { style: 'currency', currency: 'EUR' },
    { style: 'currency', currency: 'USD', currencyDisplay: 'code', currencySign: 'accounting' },
  ]
  fc.assert(
    fc.property(
      fc.integer(),
      fc.constantFrom(...LOCALES),
      fc.constantFrom(...styles),
      (cents, locale, style) => {
        expect(num((cents / 100).toLocaleString(locale, style), locale)).toBe(cents / 100)
      },
    ),
    { numRuns: 500 },
  )
})

test('the quick route agrees with the general one', () => {
  const pieces = fc.constantFrom('0', '1', '23', '456', '007', ',', '.', ',000', '.500', '$', '-', '%', ' ')
  const styles = LOCALES.map(styleOf)
  let quick = 0
  fc.assert(
    fc.property(fc.array(pieces, { maxLength: 6 }), fc.constantFrom(...styles), (parts, style) => {
      const number = quickNumber(parts.join(''), style)
      if (number === undefined) return
      quick++
      expect(number).toBe(anyNumber(parts.join(''), style))
    }),
    { numRuns: 5000 },
  )
  expect(quick).toBeGreaterThan(500)
})

test.each([
  [num, '$(1,200.50)', -1200.5],
  [num, '$-5', -5],
  [num, '45.00-', -45],
  [num, ' −.5 ', -0.5],
  [num, 'USD 1e3', 1000],
  [num, '12,345,678,901,234,567,891', 12345678901234567891n],
  [bytes, '1.5 kB', 1500],
  [bytes, '1,024 bytes', 1024],
  [bytes, '0B', 0],
  [bytes, '512m', 512 * 2 ** 20],
  [bytes, 1.6, 2],
  [duration, '1.1s', 1100],
  [duration, '-1m 30s', -90_000],
  [duration, '2 hours, 5 minutes', 7_500_000],
  [duration, '1-00:00:01.5', 86_401_500],
  [duration, 'PT1H30M', 5_400_000],
  [duration, '12.5', 12.5],
])('%o reads %s', (helper, text, expected) => {
  expect(helper(text)).toBe(expected)
})

test('nothing is guessed', () => {
  for (const value of [
    '45,90',
    '0,123',
    '1,23,456',
    '1.2M',
    '5 MIO',
    '--5',
    '(-5)',
    '1 2',
    '$',
    '0x10',
    true,
    [],
  ])
    expect(() => num(value), String(value)).toThrow('num cannot read')
  for (const value of ['4,0K', '5Mb', '5i', 'K'])
    expect(() => bytes(value), value).toThrow('bytes cannot read')
  for (const value of ['02:03', '1mo', '1h30', '5s5s', 'P1M', 'P', '.s'])
    expect(() => duration(value), value).toThrow('duration cannot read')
  expect(() => num('1', 'german')).toThrow('needs a locale')
})

test('the helpers can be given to map', () => {
  expect(['1,000', '2', 'NA'].map(num)).toEqual([1000, 2, null])
})

test('bucket rounds down in decimal', () => {
  fc.assert(
    fc.property(fc.integer(), fc.integer({ min: 1, max: 500 }), fc.nat(20), (digits, step, places) => {
      const decimal = (whole) => Number(`${whole}e-${places}`)
      expect(bucket(decimal(digits), decimal(step))).toBe(decimal(Math.floor(digits / step) * step))
    }),
    { numRuns: 1000 },
  )
  expect(bucket(-12345678901234567891n, 10)).toBe(-12345678901234567900n)
})

test.each([
  ['1,200', 'num(v)'],
  ['980,00', 'num(v, "de")'],
  ['1 200,5', 'num(v, "fr")'],
  ['4.0K', 'bytes(v)'],
  ['5m', 'duration(v)'],
  ['Sep 1 2009', 'date(v)'],
  ['31.12.2024', 'date(v, "%d.%m.%Y")'],
  ['room 12', undefined],
])('the advice for %s is %s', (text, call) => {
  expect(conversionFor(text, 'v')).toBe(call)
})
