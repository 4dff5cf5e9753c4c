// The edges of the shortcuts for single values, each of which generated input would meet only by luck.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { runOn } from '../support/engine.js'

const SIZES = { plainBlock: 16, tunedBlock: 2 ** 16, tunedFrom: 0, threadsFrom: Infinity }

async function expectPlainResult(input, stages) {
  const plain = await runOn(input, { stages, options: { noOptimize: true } })
  const tuned = await runOn(input, { stages }, { sizes: SIZES })
  expect(tuned.said).toEqual(plain.said)
  expect(tuned.stdout).toBe(plain.stdout)
  return plain
}

const ORDINARY = '{"a":1,"s":"x"}\n'.repeat(5)

test.each([0, 1, 2, 3])(
  'only a hexadecimal digit passes at place %i of an escape nobody reads',
  async (place) => {
    const lines = Array.from({ length: 128 }, (_, code) => {
      const digits = [...'00e9'].with(place, String.fromCharCode(code)).join('')
      return `${ORDINARY}{"a":2,"s":"\\u${digits}"}\n`
    })
    const { stdout } = await expectPlainResult(lines.join(''), ['.a'])
    expect(stdout.match(/2/g)).toHaveLength('0123456789abcdefABCDEF'.length)
  },
)

test('numbers that end in zero have their exact value at every length', async () => {
  const padded = fc.stringMatching(/^-?(0|[1-9]\d{0,9})\.\d{0,12}0$/)
  const texts = ['-0', '-0.0', '0.00000010', '1e2', '1.0E-2', ...fc.sample(padded, 3000)]
  const input = texts.map((text) => `{"a":${text}}\n`).join('')
  await expectPlainResult(ORDINARY + input, ['x => [Object.is(x.a, -0), x.a.toExponential(20)]'])
})

test('strings are right while batches change between needing few of them and many', async () => {
  const line = (n) => {
    const isDense = Math.floor(n / 2000) % 2 === 1
    return `{"s":${isDense || n % 97 === 0 ? `"a longer string, number ${n}"` : n},"other":"${'x'.repeat(40)}"}\n`
  }
  await expectPlainResult(Array.from({ length: 10_000 }, (_, n) => line(n)).join(''), ['`<${.s}>`'])
})
