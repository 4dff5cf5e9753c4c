// The edges of the shortcuts for single values, each of which generated input would meet only by luck.
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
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

test('computed numbers are written as JavaScript writes them', async () => {
  const bits = fc.tuple(fc.integer({ min: -25, max: 55 }), fc.nat(2 ** 26 - 1), fc.nat(2 ** 26 - 1))
  const any = bits.map(([power, high, low]) => 2 ** power * (1 + high / 2 ** 26 + low / 2 ** 52))
  const short = fc.tuple(fc.integer(), fc.nat(16)).map(([digits, places]) => Number(`${digits}e-${places}`))
  const round = Array.from({ length: 80 }, (_, n) => [2 ** (n - 25), 10 ** ((n % 30) - 9)]).flat()
  const edges = round.flatMap((number) => [-2, -1, 0, 2].map((step) => number * (1 + step * 2 ** -53)))
  const numbers = [0, ...edges, ...fc.sample(fc.oneof(any, short), 20_000)]
  const { stdout } = await expectPlainResult(numbers.map((a) => `{"a":${a}}\n`).join(''), ['-.a'])
  expect(stdout).toBe(numbers.map((number) => `${-number}\n`).join(''))
})

test.each([{ to: 'json' }, { to: 'csv' }, { to: 'tsv' }, { to: 'json', options: { raw: true } }])(
  'computed strings are written as the plain writer does, with %j',
  async (output) => {
    const unit = fc.constantFrom(...'ab ,\t"\\\n\r\0\x7féÿ東\uffff😀', '\ud83d', '\ude00', 'a longer stretch')
    const texts = fc.sample(fc.string({ unit }), 3000).concat('é'.repeat(30_000), 'x'.repeat(90_000), 'end')
    const input = texts.map((s) => `${JSON.stringify({ s })}\n`).join('')
    const stages = [output.options ? '.s + ""' : '{a: .s + "", b: .s.slice(1)}']
    const plain = await runOn(input, { ...output, stages, options: { ...output.options, noOptimize: true } })
    expect((await runOn(input, { ...output, stages }, { sizes: SIZES })).stdout).toBe(plain.stdout)
  },
)

test('groups read every short decimal exactly, and no other text as one', async () => {
  const text = fc.oneof(fc.stringMatching(/^-?\d{1,10}(\.\d{1,8})?$/), fc.stringMatching(/^[-+\d.e ]{0,5}$/))
  const input = fc.sample(text, 6000).map((v, k) => `{"k":${k},"v":"${v}"}\n`)
  await expectPlainResult(input.join(''), [['aggregate', '{k: .k, sum: sum(.v), max: max(.v)}']])
})

test.each(['semiJoin', 'antiJoin'])('%s tells apart keys that are spelled nearly alike', async (verb) => {
  const file = path.join(fs.mkdtempSync(path.join(os.tmpdir(), 'pxi-test-')), 'keys.jsonl')
  fs.writeFileSync(
    file,
    ['1', '"a"', '"null"', '""', '[1]', `"${'k'.repeat(200)}"`].map((k) => `{"o":{"k":${k}}}\n`).join(''),
  )
  const values = [
    '1',
    '1.0',
    '"1"',
    '2',
    '"a"',
    '"\\u0061"',
    '"b"',
    'null',
    '"null"',
    '""',
    '[1]',
    '"[1]"',
    `"${'k'.repeat(200)}"`,
    `"${'k'.repeat(199)}j"`,
  ]
  const holders = [...values.map((k) => `{"k":${k}}`), ...values, '{}']
  const input = fc.sample(fc.constantFrom(...holders), 4000).map((o, n) => `{"n":${n},"o":${o}}\n`)
  for (const after of [[], ['.n']]) {
    const { stdout } = await expectPlainResult(input.join(''), [[verb, file, '.o.k'], ...after])
    expect(stdout.split('\n').length).toBeGreaterThan(500)
  }
  fs.rmSync(path.dirname(file), { recursive: true })
})
