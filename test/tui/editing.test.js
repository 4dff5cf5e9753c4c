// Pasted commands, pipes between stages, warnings, and the explorer behind a pipe, on a real pseudo-terminal.
import fs from 'node:fs'
import { expect, test } from 'vitest'
import { folderWith } from '../support/command.js'
import { Driver } from './driver.js'
import { explore, jsonLines, script } from './explorer.js'
import { press, stateWith } from './session.js'

const paste = (text) => `\x1b[200~${text}\x1b[201~`
const files = { 't.csv': 'Amount;b\n17;25\n31;46\n' }

test('a pasted command becomes stages and options, and reaches neither a shell nor its own files', async () => {
  const explorer = await explore(['.b', 't.csv'], { files })
  explorer.send(paste(`pxi filter '.b > 30' \\\r  pick b old.csv --in-place --to tsv; touch x`))
  await explorer.shows("$ pxi filter '.b > 30' pick b t.csv --to tsv", 'not the input old.csv')
  await explorer.outputs('b', '46')
  await explorer.does('<C-_>', '$ pxi .b t.csv')
  expect(fs.existsSync(explorer.file('x'))).toBe(false)
})

test('| before a verb starts the next stage', async () => {
  const explorer = await explore(['t.csv'], { files })
  await explorer.does('filter .b > 30 | pick b | count<Enter>', "$ pxi filter '.b > 30' pick b count t.csv")
  await explorer.outputs('1')
})

test.each(['.a || head ', '"a | head ', '/a|head ', '(.a | head ', '.a | heads '])(
  '%j stays one stage',
  (text) => expect(press(stateWith([1]), text).draft.stages.map((stage) => stage.text)).toEqual([text]),
)

test('a warning shows under its stage, and Ctrl+O takes its advice', async () => {
  const explorer = await explore(['.Amount + .b', 'head', '5', 't.csv'], { files })
  await explorer.shows('--numbers', 'Ctrl+O fix it')
  expect(explorer.lines[2]).toMatch(/^ +! /)
  explorer.press('<C-o>')
  await explorer.outputs('42', '77')
  expect(explorer.lines[2]).toContain('head')
  expect(await explorer.leave('<C-p>')).toContain('t.csv --numbers')
})

test.each([
  [
    { verb: 'filter', args: ['.nmae !== ".nmae" && !/.nmae/.test(.nmae)'] },
    ['.name !== ".nmae" && !/.nmae/.test(.name)'],
  ],
  [{ args: ['row => [row.id.host, row.name.length]'] }, ['row => [row["id.host"], row.name.length]']],
  [{ args: ['.ms + 1'] }, ['.req.ms + 1']],
  [{ verb: 'pick', args: ['req, nmae'] }, ['req, name']],
  [{ args: ['.name'] }, ['.[]', '.name'], (record) => [record]],
])('Ctrl+O mends the field that no record has in %j', async (stage, texts, wrapped = (record) => record) => {
  const lines = jsonLines(2, (ms) => wrapped({ name: 'ada', 'id.host': 'a', req: { ms } }))
  const driver = await Driver.open(folderWith({ 'a.jsonl': lines }), 'a.jsonl', { stages: [stage] })
  const { draft, preview } = await driver.press('<C-o>')
  expect(draft.stages.map(({ text }) => text)).toEqual(texts)
  expect(preview.answer).toMatchObject({ count: 2, warnings: [] })
})

test("a format's options show what was detected, beside the format", async () => {
  const explorer = await explore(['t.csv'], { files })
  await explorer.does('<Enter>', 'input · 2 records')
  await explorer.does('f<Right>', /delimiter +;/)
  expect(explorer.find('Read as csv').column).toBeGreaterThan(explorer.find('from csv').column - 5)
})

test('--interactive=always opens where stdout is a pipe, and follows the size', async () => {
  const explorer = script('cmd=$(pxi --interactive=always t.csv < /dev/null); echo "got <$cmd>"', { files })
  await explorer.shows('F1 help')
  explorer.resize(70, 20)
  await explorer.until(({ lines }) => lines[19].includes('F1 help'))
  expect(await explorer.leave('.b<C-p>')).toBe('got <pxi .b t.csv>')
})

test('a preview writes nothing for --split-by or --diff, and w writes one whole file', async () => {
  for (const options of [['--split-by', '.b', '-o', 'out/{}.csv'], ['--diff']]) {
    const explorer = await explore(['.b = 1', 't.csv', ...options], { files })
    await explorer.shows('17,1')
    await explorer.does('<Enter>wall.csv<Enter>', 'Wrote 2 records')
    expect(fs.readdirSync(explorer.folder).toSorted()).toEqual(['all.csv', 'requests.jsonl', 't.csv'])
  }
})

test.each([
  [['count'], /^(\d+)$/],
  [['countBy', '. > 0'], /^1 +true +(\d+) /],
])(
  'the partial answer of %j grows as the scan goes on, and so does the total of the input',
  async (stage, row) => {
    const slow = '(Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, .n % 1000 ? 0 : 20), .n + 1)'
    const explorer = await explore([slow, ...stage, 'a.jsonl'], {
      files: { 'a.jsonl': jsonLines(60_000, (n) => ({ n, text: 'a'.repeat(40) })) },
    })
    const [read, counted] = [new Set(), new Set()]
    await explorer.until(({ lines, screen }) => {
      const count = row.exec(explorer.pane('output').at(-1) ?? '')?.[1]
      if (!screen.includes('partial')) return count === '60000'
      read.add(/([\d,]+)\+ →/.exec(lines[1])?.[1])
      return void counted.add(count)
    })
    for (const counts of [read, counted]) expect([...counts].filter(Boolean).length).toBeGreaterThan(2)
  },
)
