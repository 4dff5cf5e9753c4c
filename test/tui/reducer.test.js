import fc from 'fast-check'
import { createElement } from 'react'
import { expect, test } from 'vitest'
import { bytesInput } from '../../src/engine/io/inputs.ts'
import { runPipeline } from '../../src/engine/run/run.ts'
import { App } from '../../src/tui/components/App.tsx'
import { requestOf } from '../../src/tui/state/reducer.ts'
import { targetOf } from '../../src/tui/state/scrolling.ts'
import { Canvas } from '../../src/tui/terminal/canvas.tsx'
import { textOf, widthOf } from '../../src/tui/terminal/line.ts'
import { press, stateWith } from './session.js'

const stagesAfter = (keys, pipeline) =>
  requestOf(press(stateWith([{ a: 1 }], pipeline), keys)).pipeline.stages

test.each([
  ['filter .a', [{ verb: 'filter', args: ['.a'] }]],
  ['.a<Home>sortBy ', [{ verb: 'sortBy', args: ['.a'] }]],
  ['filter .a<Home>uniqBy ', [{ verb: 'uniqBy', args: ['.a'] }]],
  ['filter .a<Home><Backspace>', [{ args: ['.a'] }]],
  ['count', [{ verb: 'count', args: [] }]],
  ['filter ', []],
  ['join "my file.csv" .a + 1', [{ verb: 'join', args: ['my file.csv', '.a + 1'] }]],
  ['.a<C-n><Backspace>b', [{ args: ['.ab'] }]],
  ['.a<Left><Right> + .b<C-_>', [{ args: ['.a'] }]],
])('%s', (keys, stages) => {
  expect(stagesAfter(keys)).toEqual(stages)
})

test('the stages of the command line come back as they were', () => {
  const stages = [
    { verb: 'leftJoin', args: ['it\'s "a" file.csv', '.a'] },
    { args: ['head + 1'] },
    { verb: 'count', args: [] },
  ]
  expect(stagesAfter('', { stages })).toEqual(stages)
})

test('Esc and a letter in one read are two keys', () => {
  expect(press(stateWith([1]), '<Esc>p').effects).toEqual([{ type: 'leave', ending: 'print' }])
})

test('a switch that is on by default is turned off for one side only', () => {
  const state = press(
    stateWith([1], { from: 'csv', to: 'csv' }),
    `<Enter>f<Right>${'<Down>'.repeat(7)}<Enter>`,
  )
  expect(state.draft.settings.options).toEqual({ noDfixedLength: true })
  expect(press(state, '<Enter>').draft.settings.options).toEqual({})
})

test("a format's options go when the format does", () => {
  const state = press(stateWith([1], { options: { pretty: true, failEarly: true } }), '<Enter>tcsv<Enter>')
  expect(state.draft.settings).toMatchObject({ to: 'csv', options: { failEarly: true } })
  expect(state.draft.settings.options).not.toHaveProperty('pretty')
})

const key = fc.constantFrom('a', 'b c', '', '0', 'x.y', '"\\', '名', 'class', '\x1b[m', 'length')
const scalar = fc.constantFrom(null, true, 0, -1.5, 2n ** 70n, '', 'it\'s "x"', '東京\n', 'y'.repeat(300))
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    scalar,
    fc.array(tie('value'), { maxLength: 3 }),
    fc.dictionary(key, tie('value'), { maxKeys: 3, noNullPrototype: true }),
  ),
}))

async function resultsOf(state) {
  const text = state.preview.source.samples.map(({ json }) => `${json}\n`).join('')
  const results = []
  const listener = { result: (result) => void results.push(result), fault() {}, note() {}, printError() {} }
  await runPipeline({
    pipeline: requestOf(state).pipeline,
    registry: state.registry,
    inputs: [bytesInput('-', text)],
    listener,
  })
  return results
}

test('> gives the value under the cursor, and = keeps its record', async () => {
  await fc.assert(
    fc.asyncProperty(value, fc.nat(12), async (inner, down) => {
      const record = { top: inner }
      const start = stateWith([record, { other: 1 }])
      const inTree = { ...start, panes: { ...start.panes, input: { ...start.panes.input, view: 'tree' } } }
      const state = press(inTree, `<Enter>e${'j'.repeat(1 + down)}`)
      const { path, found } = targetOf(state)
      fc.pre(path[0] === 'top')
      const taken = await resultsOf(press(state, '>'))
      expect(taken).toEqual(expect.arrayContaining(Array.isArray(found.value) ? found.value : [found.value]))
      // An absent field counts as null.
      const isAbsentToo = found.value === null && path.every((step) => typeof step === 'string')
      const kept = isAbsentToo ? [record, { other: 1 }] : [record]
      expect(
        await resultsOf(
          press(state, typeof found.value === 'number' || typeof found.value === 'bigint' ? '=<Enter>' : '='),
        ),
      ).toEqual(kept)
    }),
    { examples: [[['text', [[null]]], 4]] },
  )
})

const KEYS = [
  ...'.iadxu[]{}>=cfmtvhjklgGHLeE/nNyzZb?sS-r!F+:|^$T w(\\"東',
  ...[
    'Enter',
    'Enter',
    'Esc',
    'Tab',
    'Up',
    'Down',
    'Left',
    'Right',
    'PgDn',
    'PgUp',
    'Home',
    'Backspace',
    'Delete',
    'F1',
    'C-n',
    'C-r',
    'C-w',
    'C-g',
    'C-_',
  ].map((name) => `<${name}>`),
  ...['<Enter>v', '<Enter>vv', 'filter ', 'pick ', '\x1b[<0;12;5M', '\x1b[<0;58;1M', '\x1b[<65;40;6M'],
]

test('whatever is pressed on whatever data, the frame fills the window and holds no control character', () => {
  const size = fc.record({
    columns: fc.integer({ min: 40, max: 130 }),
    rows: fc.integer({ min: 10, max: 30 }),
  })
  const canvas = new Canvas()
  fc.assert(
    fc.property(
      fc.array(value, { maxLength: 4 }),
      size,
      fc.array(fc.constantFrom(...KEYS), { maxLength: 25, size: 'max' }),
      (records, { columns, rows }, keys) => {
        let state = stateWith(records, {}, { columns, rows })
        for (const pressed of keys) {
          state = press(state, pressed)
          const { lines } = canvas.frameOf(
            createElement(App, { state, command: 'pxi', onTyped() {} }),
            columns,
          )
          expect(lines).toHaveLength(rows)
          expect(Math.max(...lines.map((line) => widthOf(line)))).toBe(columns)
          expect(lines.map(textOf).join('')).not.toMatch(/[\0-\x1f]/)
        }
      },
    ),
  )
  canvas.close()
})

test('> at the top of a lone document takes its longest list', () => {
  const document = { box: [1, 2], data: { rows: [{}, {}, {}] } }
  const stagesFor = (records) => requestOf(press(stateWith(records), '<Esc>>')).pipeline.stages
  expect(stagesFor([document])).toEqual([{ verb: 'map', args: ['.data.rows[]'] }])
  expect(stagesFor([document, document])).toEqual([])
  expect(stagesFor([{ a: 1 }])).toEqual([])
  const users = { ada: { id: 1 }, ben: { id: 2, admin: true }, cleo: { id: 3 } }
  expect(stagesFor([{ box: [1, 2], users }])).toEqual([{ verb: 'map', args: ['.users[]'] }])
  const unlike = { a: { x: 1 }, b: { y: 1 }, c: { z: 1 } }
  expect(stagesFor([{ box: [1, 2], unlike }])).toEqual([{ verb: 'map', args: ['.box[]'] }])
})
