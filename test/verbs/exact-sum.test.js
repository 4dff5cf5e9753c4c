import fc from 'fast-check'
import { expect, test } from 'vitest'
import { ExactSum } from '../../src/engine/values/exact-sum.ts'
import { runsTimes } from '../support/runs.js'
import { blocksOf } from './arbitraries.js'

function sumOf(terms) {
  const sum = new ExactSum()
  for (const term of terms) sum.add(term)
  return sum
}

/** A double times 2^1074, from its bits. */
function inSmallestUnits(double) {
  const [bits] = new BigUint64Array(Float64Array.of(double).buffer)
  const exponent = (bits >> 52n) & 0x7ffn
  const fraction = bits & (2n ** 52n - 1n)
  const size = exponent === 0n ? fraction : (fraction + 2n ** 52n) << (exponent - 1n)
  return bits >> 63n ? -size : size
}

/** Every digit of the true sum, rounded by JavaScript's own reading of decimals. */
function trueSum(terms) {
  const units = terms.reduce((total, term) => total + inSmallestUnits(term), 0n)
  return Number(`${units * 5n ** 1074n}e-1074`)
}

const term = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.integer().map((cents) => cents / 100),
  fc.maxSafeInteger(),
  fc.constantFrom(1, -1, 2 ** -53, 2 ** -106, 2 ** -200, 1e100, -1e100, Number.MAX_VALUE, -Number.MAX_VALUE),
)

test('is the true sum, rounded once, however the terms are split', () => {
  fc.assert(
    fc.property(blocksOf(term), (blocks) => {
      const merged = new ExactSum()
      for (const block of blocks) merged.merge(sumOf(block).save())
      expect(sumOf(blocks.flat()).total()).toBe(trueSum(blocks.flat()))
      expect(merged.total()).toBe(trueSum(blocks.flat()))
    }),
    runsTimes(5),
  )
})

test('leaves exactly the small terms when the large ones cancel', () => {
  fc.assert(
    fc.property(fc.array(term), term, (large, small) => {
      expect(sumOf([...large, small, ...large.map((each) => -each)]).total()).toBe(small + 0)
    }),
    runsTimes(5),
  )
})

test.each([
  [[1, 2 ** -53], 1],
  [[1, 2 ** -53, 2 ** -1074], 1 + 2 ** -52],
  [[Number.MAX_VALUE, Number.MAX_VALUE, -Number.MAX_VALUE], Number.MAX_VALUE],
  [[Number.MAX_VALUE, Number.MAX_VALUE], Infinity],
  [[Infinity, 1], Infinity],
  [[Infinity, 1, -Infinity], NaN],
  [[2n ** 53n + 1n, 2], 2n ** 53n + 3n],
  [[2n ** 53n + 1n, -(2 ** 53)], 1],
  [[2n ** 53n + 1n, 0.5], 2 ** 53 + 2],
  [[10n ** 400n, 1], 10n ** 400n + 1n],
])('%o sums to %o', (terms, total) => expect(sumOf(terms).total()).toBe(total))

test('a mean does not overflow with its sum', () => {
  expect(sumOf([Number.MAX_VALUE, Number.MAX_VALUE]).dividedBy(2)).toBe(Number.MAX_VALUE)
})

test('the quick covariance is the exact one, and mostly applies', () => {
  const value = fc.noBias(fc.integer({ min: -1e6, max: 1e6 }))
  let quick = 0
  fc.assert(
    fc.property(
      fc.array(fc.tuple(value, value), { minLength: 2 }),
      fc.constantFrom(1, 0.01, 1e-9, 1e90),
      fc.constantFrom(0, 1e3, 1e9),
      (pairs, scale, base) => {
        const [products, a, b] = [new ExactSum(), new ExactSum(), new ExactSum()]
        for (const [x, y] of pairs.map((pair) => pair.map((each) => base + each * scale))) {
          products.addProduct(x, y)
          a.add(x)
          b.add(y)
        }
        const result = ExactSum.quickCovariance(products, a, b, pairs.length)
        if (result === undefined) return
        quick++
        expect(result).toBe(ExactSum.exactCovariance(products, a, b, pairs.length))
      },
    ),
    { numRuns: 2000 },
  )
  expect(quick).toBeGreaterThan(1200)
})
