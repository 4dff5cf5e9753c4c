// Whatever the keys and values hold, the stages that keys write do what the screen says.
import fs from 'node:fs'
import path from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parsePipeline } from '../../src/cli/command.ts'
import { commandWords } from '../../src/cli/print.ts'
import { parseJson } from '../../src/engine/formats/json/parse.ts'
import { stringifyJson } from '../../src/engine/formats/json/stringify.ts'
import { resolveInputs } from '../../src/engine/io/inputs.ts'
import { runPipeline } from '../../src/engine/run/run.ts'
import { stretchIn, totalIn } from '../../src/tui/state/content.ts'
import { canDrill } from '../../src/tui/state/drilling.ts'
import { requestOf } from '../../src/tui/state/reducer.ts'
import { indexAtCursor, targetOf } from '../../src/tui/state/scrolling.ts'
import { summaryIn } from '../../src/tui/state/summary.ts'
import { folderWith } from '../support/command.js'
import { runsTimes } from '../support/runs.js'
import { Driver } from './driver.js'

const key = fc.constantFrom(
  ...['a', 'b c', '', ' pad ', '0', 'a.b', 'b', 'x,y', 'k=v', 'l[0]', '"\\', "it's", '名', '$', '..', '-n'],
  ...['length', 'constructor', '__proto__', 'count', 'key', 'line\nend', '${x}`', '\x1b[m'],
)
const TEXTS = [
  '',
  ' ',
  'a',
  '7',
  '07',
  ' 7',
  'null',
  'NA',
  '1,200',
  '0x10',
  'it\'s "x" \\',
  '東京\n',
  '`${x}`',
  '\u2028',
]
const scalar = fc.constantFrom(null, true, false, 0, 7, -1.5, 1e21, 2n ** 70n, ...TEXTS)
const number = fc.oneof(
  fc.integer({ min: -50, max: 50 }).map((n) => n / 10),
  fc.integer().map(String),
)
const time = fc.integer({ min: -1e8, max: 1e8 }).map((ms) => new Date(ms).toISOString())
const objectOf = (entries) => Object.fromEntries(entries)
const { nested } = fc.letrec((tie) => ({
  nested: fc.oneof(
    { maxDepth: 2 },
    scalar,
    fc.array(tie('nested'), { maxLength: 2 }),
    fc.array(fc.tuple(key, tie('nested')), { maxLength: 2 }).map(objectOf),
  ),
}))
const mostly = (usual) => fc.oneof({ arbitrary: usual, weight: 25 }, scalar)
const column = fc.tuple(key, fc.constantFrom(scalar, nested, mostly(number), mostly(time)))
const tables = fc
  .uniqueArray(column, { minLength: 1, maxLength: 3, selector: ([name]) => name })
  .chain((columns) => {
    const cells = columns.map(([name, value]) =>
      fc.option(
        value.map((each) => [name, each]),
        { freq: 15 },
      ),
    )
    return fc.array(
      fc.tuple(...cells).map((entries) => objectOf(entries.filter(Boolean))),
      { minLength: 2, maxLength: 40, size: 'max' },
    )
  })

function opener() {
  const folder = folderWith()
  return async (records, pipeline) => {
    fs.writeFileSync(
      path.join(folder, 'a.jsonl'),
      records.map((record) => `${stringifyJson(record)}\n`).join(''),
    )
    return Driver.open(folder, 'a.jsonl', pipeline)
  }
}

/** What the printed command gives, as JSON. */
async function resultsOf(state) {
  const { registry } = state
  const pipeline = parsePipeline(commandWords(requestOf(state).pipeline, registry), registry)
  const results = []
  const listener = {
    result: (value) => void results.push(stringifyJson(value)),
    fault() {},
    note() {},
    printError() {},
  }
  await runPipeline({ pipeline, registry, inputs: resolveInputs(pipeline.inputs, {}), listener })
  return results
}

/** Gives false if the cursor is on no count. */
async function checkDrill(driver) {
  const { state } = driver
  if (!canDrill(state)) return false
  const { start, samples } = stretchIn(state, state.focus)
  const { count } = parseJson(samples[indexAtCursor(state, state.focus) - start].json)
  const isCount =
    summaryIn(state, state.focus).stage.verb !== 'aggregate' ||
    /\bcount: count\(\)}$/.test(summaryIn(state, state.focus).stage.text)
  const drilled = await driver.press('<Enter>')
  if (isCount)
    expect([totalIn(drilled, 'output'), (await resultsOf(drilled)).length]).toEqual([
      { count, isFinal: true },
      count,
    ])
  return isCount
}

const ACTIONS = [
  ...'jjllhGsS-FFF>uv|',
  ...['<Tab>', '<Backspace>', 'drill', 'drill', 'drill', 'rnew<Enter>', 'ra,b=c.d<Enter>', 'Fj', 'Fjj'],
  ...['=', '!', '=<Down>', '!<Up>', '+', '+count<Enter><Down>', '+count<Enter><Up><Tab><Down>'],
]

test('after any run of actions the printed command gives what the screen shows, and a drill what the count said', async () => {
  const open = opener()
  let drills = 0
  await fc.assert(
    fc.asyncProperty(
      tables,
      fc.array(fc.constantFrom(...ACTIONS), { maxLength: 10, size: 'max' }),
      async (records, actions) => {
        const driver = await open(records, { options: { preview: 15 } })
        for (const action of actions) {
          if (action === 'drill') drills += await checkDrill(driver)
          // Without a menu, the keys that were meant for it would be commands.
          else if ((await driver.press(/^[<F]/.test(action) ? action : action[0])).dialog)
            await driver.press(action.slice(1))
          for (const closing of ['<Enter>', '<Enter>', '<Esc>'])
            if (driver.state.dialog) await driver.press(closing)
          expect(driver.state.preview.problem).toBeUndefined()
        }
        const { state } = driver
        const results = await resultsOf(state)
        const { start, samples, unit } = stretchIn(state, 'output')
        expect([unit, ...samples.map(({ json }) => json)]).toEqual([
          'records',
          ...results.slice(start, start + samples.length),
        ])
        expect(totalIn(state, 'output')).toEqual({ count: results.length, isFinal: true })
      },
    ),
    runsTimes(0.5),
  )
  expect(drills).toBeGreaterThan(5)
})

test('so does every row of a summary that was typed', async () => {
  const open = opener()
  const summaries = [
    ...[
      'F',
      '[F, .none]',
      '{k: F, n: .none}',
      'r => r.at > 0 // why',
      'k = F; typeof k',
      '+F',
      'Object.keys',
    ].map((text) => ['countBy', text]),
    ...['bucket(F, "1h")', '[date(F), 1]', 'F ?? "none"', 'function (r) { return size(r) }'].map((text) => [
      'countBy',
      text,
    ]),
    ...['F', 'date(F)', '(F, $line / 7)'].map((text) => ['histogram', text]),
    ...['{k: F, count: count()}', '{in: {k: F, most: max($line)}, count: count()}', '{count: count()}'].map(
      (text) => ['aggregate', text],
    ),
  ]
  await fc.assert(
    fc.asyncProperty(
      tables,
      fc.constantFrom(...summaries),
      fc.array(fc.nat(12), { minLength: 3, maxLength: 3 }),
      async (records, [verb, text], moves) => {
        const field = `.[${JSON.stringify(Object.keys(records[0])[0] ?? '')}]`
        const driver = await open(records, { stages: [{ verb, args: [text.replace(/\bF\b/, () => field)] }] })
        for (const move of moves) {
          await driver.press('j'.repeat(move))
          if (await checkDrill(driver)) await driver.press('<Backspace>')
        }
      },
    ),
    runsTimes(0.5),
  )
})

test('- and r change the field under the cursor, and nothing else', async () => {
  const open = opener()
  const changed = (value, [step, ...rest], name) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) return value
    return objectOf(
      Object.entries(value).flatMap(([each, inner]) =>
        each !== step
          ? [[each, inner]]
          : rest.length > 0
            ? [[each, changed(inner, rest, name)]]
            : name
              ? [[name, inner]]
              : [],
      ),
    )
  }
  const edit = fc.tuple(fc.nat(4), fc.constantFrom(undefined, undefined, 'new', 'n,e=w.', 'b.c', '[1]'))
  await fc.assert(
    fc.asyncProperty(tables, fc.array(edit, { minLength: 1, maxLength: 3 }), async (records, edits) => {
      const driver = await open(records)
      let expected = records
      for (const [columns, name] of edits) {
        const { path: field } = targetOf(await driver.press(`^${'l'.repeat(columns)}`))
        if (field.length === 0 || field.some((step) => typeof step !== 'string')) return
        const { message } = await driver.press(name ? `r${name}<Enter>` : '-')
        if (!message) expected = expected.map((record) => changed(record, field, name))
        const sorted = (value) => stringifyJson(value, { sortKeys: true })
        expect((await resultsOf(driver.state)).map((json) => sorted(parseJson(json)))).toEqual(
          expected.map(sorted),
        )
      }
    }),
    runsTimes(0.5),
  )
})
