// Strings that are only tidied on their way into the result stay bytes.
import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { CarriedText } from '../../src/engine/tuned/reading/carried-text.ts'
import { runsTimes } from '../support/runs.js'
import { expectSame } from './every-path.js'

vi.mock('../../src/engine/tuned/threads/pool.ts', () => import('./eager-pool.js'))
afterEach(() => vi.restoreAllMocks())

const linesOf = (texts) => texts.map((s) => `${JSON.stringify({ s })}\n`).join('')
/** So many that warnings are no longer sampled, and a header is settled. */
const OPENING = Array(1100).fill('a')

const text = fc.string({
  unit: fc.constantFrom(...'aZz@[`{ \t\n\v",\\\0éÉßÿıİŉΣσςȿ東あ\u00a0\u2003\u3000\ufeff😀𐐀', '\ud83d'),
  maxLength: 40,
  size: 'max',
})
const index = fc.integer({ min: -9, max: 20 })
const call = fc.oneof(
  fc.constantFrom('toUpperCase()', 'toLowerCase()', 'trim()'),
  fc.array(index, { maxLength: 2 }).map((args) => `slice(${args})`),
)
const tidied = fc.array(call, { minLength: 1, maxLength: 3 }).map((calls) => ['.s', ...calls].join('.'))
const writing = fc.constantFrom(
  (a) => ({ stages: [a] }),
  (a) => ({ stages: [a], options: { raw: true } }),
  (a, b) => ({ stages: [`{a: ${a}, b: [${b}], s: .s}`] }),
  (a, b) => ({ stages: [`{a: ${a}, b: ${b}}`], to: 'csv' }),
  (a, b) => ({ stages: [`x => [x${a}, x${b.replace('.s.', '.s?.')}]`], to: 'tsv' }),
  (a, b) => ({ stages: [`\`\${${a}}|\${${b}}\``], options: { raw: true } }),
)

test('any chain of methods gives what it gives for a string', async () => {
  const value = fc.oneof({ weight: 9, arbitrary: text }, fc.constantFrom(null, 7, ['a', 'b'], { trim: 1 }))
  await fc.assert(
    fc.asyncProperty(
      fc.array(value, { minLength: 20 }),
      tidied,
      tidied,
      writing,
      async (values, a, b, write) => {
        await expectSame(linesOf([...OPENING, ...values, ...values]), write(a, b))
      },
    ),
    runsTimes(0.5),
  )
})

test('every character changes its case and is trimmed as in a string', async () => {
  const codes = Array.from({ length: 0x20000 }, (_, code) => code)
  const all = codes.filter((code) => code < 0xd800 || code > 0xdfff).map((code) => String.fromCodePoint(code))
  const hasRule = (each) => each.toUpperCase() !== each.toLowerCase() || each.trim() === ''
  const [special, others] = [all.filter(hasRule), all.filter((each) => !hasRule(each)).join('')]
  const texts = [...special.map((each) => `${each}a${each}`), ...others.match(/.{1,64}/gsu)]
  const stages = ['[.s.toUpperCase(), .s.toLowerCase(), .s.trim()]']
  await expectSame(linesOf([...OPENING, ...texts, ...texts]), { stages })
})

test.each([
  ['{t: .s.trim()}', true],
  ['x => x.s.slice(-2).trim()', true],
  ['.s.trim().length', false],
  ['[.s.trim() === "a"]', false],
  ['[.s.trim(), .s + ""]', false],
  ['[.s.slice(.n).trim()]', false],
  ['[.s.trim().padEnd(2)]', false],
  ['{[.s.trim()]: 1}', false],
  ['[...(.s.trim())]', false],
])('%s is given bytes: %s', async (stage, isCarried) => {
  const trim = vi.spyOn(CarriedText.prototype, 'trim')
  await expectSame(linesOf([...OPENING, ...OPENING]), { stages: [stage] })
  expect(trim.mock.calls.length > 0).toBe(isCarried)
})
