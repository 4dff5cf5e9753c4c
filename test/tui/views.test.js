import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Profiler } from '../../src/tui/preview/profile.ts'
import { reduce } from '../../src/tui/state/reducer.ts'
import { targetOf } from '../../src/tui/state/scrolling.ts'
import { textOf } from '../../src/tui/terminal/line.ts'
import { hintLine } from '../../src/tui/views/hints.ts'
import { framedPage, framedPane } from '../../src/tui/views/pane.ts'
import { stageCounts } from '../../src/tui/views/stages.ts'
import { statusLine } from '../../src/tui/views/status.ts'
import { folderWith } from '../support/command.js'
import { Driver } from './driver.js'
import { jsonLines } from './explorer.js'
import { press, stateWith } from './session.js'

const SMALL = { columns: 60, rows: 15 }
const told = (state, update) => reduce(state, { type: 'previewed', update })
const paneText = (state, side) => framedPane(state, side).map(textOf).join('\n')
const mistakeIn = (stageId, message = 'unfinished') => ({ problem: { kind: 'mistake', message, stageId } })

test('a table never cuts a number, and accounts for every column', () => {
  const cell = fc.oneof(
    fc.integer({ min: 1, max: 1e15 }),
    fc.constantFrom('x', 'y'.repeat(50), '9007199254740993.25'),
  )
  const rows = fc
    .integer({ min: 1, max: 12 })
    .chain((length) =>
      fc.array(fc.array(cell, { minLength: length, maxLength: length }), { minLength: 2, maxLength: 3 }),
    )
  const keys = fc.array(fc.constantFrom('l', 'l', 'h', '|', '$'), { maxLength: 12 })
  fc.assert(
    fc.property(rows, keys, fc.integer({ min: 40, max: 120 }), (cells, pressed, columns) => {
      const records = cells.map((row) =>
        Object.fromEntries(row.map((value, at) => [`k${'abcdefghijkl'[at]}`, value])),
      )
      const state = press(stateWith(records, {}, { columns, rows: 15 }), `<Enter>${pressed.join('')}`)
      const [header, ...lines] = paneText(state, 'input')
        .split('\n')
        .slice(1, 2 + cells.length)
      const beyond = [/←(\d+)/, /(\d+)→/].map((mark) => Number(mark.exec(header)?.[1] ?? 0))
      expect(header.match(/k[a-l]/g).length + beyond[0] + beyond[1]).toBe(cells[0].length)
      lines.forEach((line, row) => {
        const [, ...numbers] = line.match(/[\d.]+…?/g)
        expect(cells[row].map(String)).toEqual(expect.arrayContaining(numbers))
      })
    }),
  )
})

test.each([
  ['histogram', '.second', /…00:00:\d\dZ +\d+ █/],
  ['histogram', '.hour', /01-01T\d\d:00Z +\d+ █/],
  ['histogram', '.n', /0 +\d+ +\d+ █/],
  ['aggregate', '{text: .text, n: .n % 2, total: sum(.n)}', /x +[\d ]+█/],
])('the bars of %s %s are in sight in a narrow window', async (verb, text, row) => {
  const after = (ms) => new Date(ms).toISOString()
  const lines = jsonLines(60, (n) => ({
    n,
    second: after(n * 1000),
    hour: after(n * 3.6e6),
    text: 'x'.repeat(40),
  }))
  const { state } = await Driver.open(folderWith({ 'a.jsonl': lines }), 'a.jsonl', {
    stages: [{ verb, args: [text] }],
  })
  for (const size of [SMALL, { columns: 80, rows: 24 }])
    expect(paneText(reduce(state, { type: 'resized', size }), 'output')).toMatch(row)
})

test('the title of a narrow pane keeps its number whole', () => {
  const counting = stateWith([{ a: 1 }], { stages: [{ verb: 'countBy', args: ['.a'] }] }, SMALL)
  const source = { ...counting.preview.source, count: 1_234_567 }
  expect(paneText(told(counting, { source }), 'input')).toMatch(/^╭─ 1,234,567 ─/)
})

test('when a count is undone, the cursor is on the field that was counted', async () => {
  const driver = await Driver.open(folderWith({ 'a.jsonl': jsonLines(3, (a) => ({ a, b: 'x' })) }), 'a.jsonl')
  for (const key of 'slFu') await driver.press(key)
  expect(targetOf(driver.state).path).toEqual(['b'])
})

test('a long key is cut in the middle', () => {
  const record = { [`Have you seen ${'very '.repeat(20)}old films?`]: 'yes' }
  const table = press(stateWith([record, record], {}, SMALL), '<Enter>')
  for (const state of [table, press(table, 'vvv')])
    expect(paneText(state, 'input')).toMatch(/Have you .*….* films\?/)
})

test('the fields view draws times', () => {
  const profiler = new Profiler()
  for (const day of [9, 9, 10, 11, 12, 13, 14, 30]) profiler.add({ at: `Sep ${day} 2009` })
  const [{ histogram, range }] = profiler.profile(true).fields
  expect([histogram[0], histogram.at(-1), range]).toEqual([3, 1, ['Sep 9 2009', 'Sep 30 2009']])
})

test('the smallest screen says how to leave', () => {
  const hints = hintLine(press(stateWith([{ a: 1 }], {}, SMALL), '<Enter>'), SMALL.columns - 2)
  expect(textOf(hints)).toMatch(/p print  q quit  : more$/)
})

test('after a faulty stage, the input pane says why it is empty', () => {
  const state = told(press(stateWith([{ a: 1 }]), '.a +<C-n>'), mistakeIn(1))
  expect(paneText(state, 'input')).toContain('Stage 1 has not run')
})

test('the fields of the last good output stay while a stage is unfinished', () => {
  const profiler = new Profiler()
  profiler.add({ colour: 'red' })
  const shown = told(press(stateWith([{ colour: 'red' }]), '<Enter><Tab>vvv'), {
    profiles: { 0: profiler.profile(true) },
  })
  expect(paneText(told(press(shown, 'i1 +'), mistakeIn(1)), 'output')).toContain('colour string')
})

test('a count that is still growing is marked', () => {
  const total = (count, isFinal) => ({ count, isFinal })
  const state = told(press(stateWith([{}]), '.rows[]<C-n>count'), {
    totals: { 0: total(1, true), 1: total(40, false), 2: total(1, true) },
  })
  expect([0, 1].map((index) => textOf(stageCounts(state, index)))).toEqual(['1 → 40+', '40+ → 1'])
})

test('a message that is cut can be read in full', () => {
  const state = told(press(stateWith([1], {}, SMALL), '1 +'), mistakeIn(1, `${'word '.repeat(14)}advice`))
  expect(textOf(statusLine(state, 58))).toMatch(/^word .*… \(Esc b for more\)$/)
  const opened = press(state, '<Enter>b')
  expect(textOf(framedPage(opened, opened.dialog)[2])).toMatch(/^│ word word word advice /)
})

test('a table of one column uses the room that it has, and wraps within the pane', () => {
  const text = 'abcdefghij'.repeat(8)
  expect(paneText(press(stateWith([text]), '<Enter>'), 'input')).toContain(text)
  const wrapped = paneText(press(stateWith([text], {}, SMALL), '<Enter>z'), 'input')
  expect(wrapped.replace(/[│\s]/g, '')).toContain(text)
})
