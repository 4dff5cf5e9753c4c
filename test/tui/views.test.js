import { expect, test } from 'vitest'
import { Profiler } from '../../src/tui/preview/profile.ts'
import { reduce } from '../../src/tui/state/reducer.ts'
import { textOf } from '../../src/tui/terminal/line.ts'
import { hintsFor } from '../../src/tui/views/hints.ts'
import { framedPage, framedPane } from '../../src/tui/views/pane.ts'
import { stageCounts } from '../../src/tui/views/stages.ts'
import { statusLine } from '../../src/tui/views/status.ts'
import { press, stateWith } from './session.js'

const SMALL = { columns: 60, rows: 15 }
const told = (state, update) => reduce(state, { type: 'previewed', update })
const paneText = (state, side) => framedPane(state, side).map(textOf).join('\n')
const mistakeIn = (stageId, message = 'unfinished') => ({ problem: { kind: 'mistake', message, stageId } })

test('a column of numbers that the edge cuts still shows its numbers', () => {
  const state = stateWith([{ type: 'Feature', properties: { magnitudeOfIt: 2.5 } }], {}, SMALL)
  expect(paneText(press(state, '<Enter>v'), 'input')).toMatch(/Feature +2\.5 │/)
})

test('the smallest screen says how to leave', () => {
  const { hints } = hintsFor(press(stateWith([{ a: 1 }], {}, SMALL), '<Enter>'), SMALL.columns - 2)
  expect(hints).toContainEqual(['q', 'quit'])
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

test('a document counts as one record, and a count that is still growing is marked', () => {
  const records = (count, more) => ({ samples: [], count, more })
  const state = told(press(stateWith([{}]), '.rows[]<C-n>count'), {
    source: { samples: [{ json: '{}' }], count: 1, more: false, isOutline: true },
    flow: { 0: records(900, false), 1: records(40, true), 2: records(1, false) },
    activity: { kind: 'counting', bytes: 0 },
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
  const text = 'abcdefghij'.repeat(4)
  expect(paneText(press(stateWith([text]), '<Enter>v'), 'input')).toContain(text)
  const wrapped = paneText(press(stateWith([text], {}, SMALL), '<Enter>vz'), 'input')
  expect(wrapped.replace(/[│\s]/g, '')).toContain(text)
})
