// Every key, on a real pseudo-terminal.
import fs from 'node:fs'
import { expect, test } from 'vitest'
import { browsing, explore, jsonLines } from './explorer.js'

async function inTree() {
  const explorer = await browsing()
  await explorer.does('vvv', '▾ 1 ')
  return explorer
}

test('a line is edited as in a shell', async () => {
  const explorer = await explore(['-n'])
  const edits = async (keys, left, right = '') => {
    explorer.press(keys)
    await explorer.until(
      ({ lines, emulator }) =>
        lines[1].slice(12, 90).trimEnd() === (left + right).trimEnd() &&
        emulator.buffer.active.cursorX === 12 + left.length,
      `${left}|${right}`,
    )
  }
  await edits('one two three', 'one two three')
  await edits('<Home><Delete>', '', 'ne two three')
  await edits('<End><M-b><Left><Backspace>', 'ne tw', ' three')
  await edits('<C-a><M-f><Right>', 'ne ', 'tw three')
  await edits('<C-k>', 'ne ')
  await edits('a.b c.d<C-w>', 'ne a.b ')
  await edits('<M-Backspace>', 'ne a.')
  await edits('<Left><C-u>', '', '.')
  await edits('<C-e><C-y>', '.ne a')
  await edits('<C-_><C-_>', 'ne a', '.')
  await edits('\x1b[1;5D\x1b[1;5D<M-d>', '', ' a.')
  await edits('\x1b[1;5C', ' a', '.')
})

test('wide characters, pastes and long lines', async () => {
  const explorer = await explore(['a.json'], { files: { 'a.json': '{"名前":"東京 é"}' }, columns: 60 })
  explorer.press('.名前 + "語👍🏽"<Left><Backspace><Left>')
  await explorer.until(({ emulator }) => emulator.buffer.active.cursorX === 21)
  await explorer.shows('│ "東京 é語"')
  expect(explorer.emulator.buffer.active.getLine(3).getCell(59).getChars()).toBe('│')

  await explorer.does('<Enter>d', 'empty')
  await explorer.does(
    '\x1b[200~x => { // quit\r\n  return 7 }\n\x1b[201~',
    'x => { // quit↵  return 7 }',
    '│ 7 ',
  )
  await explorer.does(`<C-u>[${'1, '.repeat(40)}"end"].at(-1)`, /….*"end"\]\.at\(-1\)/, '│ "end"')
  await explorer.does('<Home>', /map +\[1, 1, .*…/)
})

test('completion offers fields, values and verbs from what enters the stage', async () => {
  const explorer = await explore(['requests.jsonl'])
  await explorer.shows('8 records')
  await explorer.does('fil', /filter +verb/)
  await explorer.does('<Tab>.re', /req +object +\{method, path, status, ms\}/)
  await explorer.does('<Tab>.me<Tab> === ', /"GET" +string +38%/)
  await explorer.does('<Down><Enter>', '.req.method === "POST"', '8 → 3')
  await explorer.does('<C-n>.req', '3 → 3')
  await explorer.does('<C-n>', 'into 3 · 3 records', /│ 1 +POST/)
  await explorer.does('({st', /status +number +502/)
})

test('values are completed from far beyond the records on the screen', async () => {
  const recordAt = (n) => ({ by: { name: n < 300 ? 'early' : 'late' }, tags: [n < 900 ? 'old' : 'new'] })
  const explorer = await explore(['a.jsonl'], { files: { 'a.jsonl': jsonLines(1000, recordAt) } })
  await explorer.does('filter .by.name === ', /"late" +string +70%/, /"early" +string +30%/)
  await explorer.does('<Tab> && .tags.includes("n', /"new" +string +10%/)
  await explorer.does('<Tab>)', '.by.name === "late" && .tags.includes("new")', '1,000 → 100')
})

test('unfinished text keeps the last preview, dimmed, and says what is wrong', async () => {
  const explorer = await explore(['.req.ms', 'requests.jsonl'])
  await explorer.shows('│ 143.75')
  expect(explorer.find('143.75 ').cell.isDim()).toBeFalsy()
  await explorer.does(' *', /^ Column \d+: /m)
  expect(explorer.find('143.75 ').cell.isDim()).toBeTruthy()
  await explorer.does(' 2', '│ 287.5')
  await explorer.hides('Column')
  await explorer.does('<C-u>filter .req.ms > 9999', 'output · 0 records', 'No results')
})

test('a second verb on the line is pointed to a stage of its own', async () => {
  const explorer = await explore(['requests.jsonl'])
  await explorer.does('filter .req.ms > 1 sortBy .user', 'sortBy needs a stage of its own. Ctrl+N adds one')
})

test('stages are added, selected, moved, switched off, deleted and brought back', async () => {
  const explorer = await browsing(['.user', 'requests.jsonl'])
  await explorer.does('ahead 1<Enter>', '$ pxi .user head 1 requests.jsonl', 'into 2')
  await explorer.does('{', '$ pxi head 1 .user requests.jsonl')
  await explorer.does('x', '$ pxi .user requests.jsonl', / off$/m)
  await explorer.does('x}[d', '$ pxi head 1 requests.jsonl')
  await explorer.does('u]', '$ pxi .user head 1 requests.jsonl', '▸2 head')
  await explorer.does('.0<Enter>i0<Down>i0', 'head 1000')
  await explorer.does('<M-Up>', '$ pxi head 1000 .user')
  await explorer.does('<M-Down>', '$ pxi .user head 1000')
})

test('c, f, m and t choose from the registry, plugins and options included', async () => {
  const plugin =
    '{ name: "shout", desc: "In capitals", func: () => (jsons) => ({ err: [], str: jsons.map((x) => `${JSON.stringify(x).toUpperCase()}\\n`).join("") }) }'
  const files = {
    'a.txt': 'n|word\n1|one\n0|none\n',
    '.pxi.js': `exports.plugins = [{ serializers: [${plugin}] }]`,
  }
  const explorer = await browsing(['a.txt'], { files })
  await explorer.does('fdsv<Right>', 'Read as dsv', 'needs a delimiter')
  await explorer.does('<Enter><Down><Enter>|<Enter>', '--ddelimiter', '2 records')
  await explorer.does('<Esc>', 'i edit')
  await explorer.does('cli<Enter>mfi<Enter>i.n > 0<Enter>', 'by line', 'with filter', '2 → 1')
  await explorer.does('t', /shout +In capitals/)
  explorer.press('sh<Enter>')
  await explorer.outputs('{"N":1,"WORD":"ONE"}')
  expect(await explorer.leave('p')).toBe(
    "pxi '.n > 0' a.txt --types --ddelimiter '|' --by line --from dsv --with filter --to shout",
  )
})

test('moving and folding', async () => {
  const explorer = await inTree()
  await explorer.does('j<Down>jj', '.req  {method')
  await explorer.does('h', '▸ req: {method, path, status, ms}')
  await explorer.does('l<Right>', '.req.method  "GET"')
  await explorer.does('<Left>k<Up>', '.level  "info"')
  await explorer.does('G', '.user  "ben"', '▾ 8 ')
  await explorer.does('<PgUp><PgUp>', '▾ 5 ', '10:00:04" ')
  await explorer.does('g<PgDn>', '▾ 3 ')
  await explorer.does('gH', '▸ 1 {ts', '▾ 2 ')
  await explorer.does('l', '▸ req')
  await explorer.does('L', /▾ 1 [^]*path: "\/" /)
  await explorer.does('E', '▸ 8 {ts')
  await explorer.does('e', '▾ 2 ', 'method: "POST"')
  await explorer.does(' ', '▸ 1 {ts')
  await explorer.does('<Tab>', /^╭─ output/m, '{"ts":')
  explorer.emulator.write('\x1b[Hscribble')
  await explorer.does('j', 'scribble')
  await explorer.does('<C-l>', /^ pxi +requests/)
})

test('Ctrl+B and Ctrl+F move by pages, and Shift+Tab goes to the other pane', async () => {
  const explorer = await inTree()
  await explorer.does('G', '.user  "ben"', '▾ 8 ')
  await explorer.does('<C-b><C-b>', '▾ 5 ', '10:00:04" ')
  await explorer.does('g<C-f>', '▾ 3 ')
  await explorer.does('<ShiftTab>', /^╭─ output/m, '{"ts":')
})

test('a search finds what is folded, and goes both ways', async () => {
  const explorer = await inTree()
  await explorer.does('E/: 50\\d<Enter>', '.req.status  502')
  await explorer.does('n', '.req.status  500')
  await explorer.does('N', '.req.status  502')
  await explorer.does('/nowhere<Enter>', 'No match')
  await explorer.does('/(<Enter>', 'Not a regular expression')
})

test('v goes from table to fields and text, z wraps, and Z hides the input', async () => {
  const explorer = await browsing(['.', 'requests.jsonl'], { columns: 200 })
  await explorer.does('<Tab>', /ts +level +service +req\.method/, /2 +10:00:02 +error +pay +POST/)
  await explorer.does(
    'v',
    /level +string +100% +3 +"info" 50%/,
    /user +string +88% +3/,
    /req\.ms +number +100% +8 +█.* 3 to 1200/,
  )
  await explorer.does('v', /^│ \{"ts":"10:00:01".*… ││/m)
  await explorer.does('z', /^│ \S*"user":"ada"\} +││/m)
  await explorer.does('Z', /^╭─ output/m)
})

test('> takes a path, and = keeps a value', async () => {
  const explorer = await browsing()
  await explorer.does('l=', `$ pxi filter '.level === "info"' requests.jsonl`, '8 → 4')
  await explorer.does('lll>', `$ pxi filter '.level === "info"' .req.path requests.jsonl`, /4 +\/pay/)
})

test('y copies the value, the path or the command', async () => {
  const explorer = await inTree()
  await explorer.does('jjjjyy', 'Copied the value')
  await explorer.does('jyp', 'Copied the path')
  await explorer.does('yc', 'Copied the command')
  const copied = [...explorer.written.matchAll(/\x1b\]52;c;(.*?)\x07/g)].map((match) => atob(match[1]))
  expect(copied).toEqual([
    '{"method":"GET","path":"/","status":200,"ms":12.5}',
    '.req.method',
    'pxi requests.jsonl',
  ])
})

test('a click folds, the wheel scrolls, and M gives the mouse back', async () => {
  const explorer = await inTree()
  const mouse = (button, { column, row }) => `\x1b[<${button};${column + 1};${row + 1}M`
  await explorer.does(mouse(0, explorer.find('▾ req')), '▸ req')
  explorer.send(mouse(65, explorer.find('▸ req')))
  await explorer.until(() => explorer.pane('input')[0] === 'service: "web"')
  await explorer.does(mouse(0, explorer.find('to json')), 'Write as')
  await explorer.does('<Enter>M', 'The terminal has the mouse')
  await explorer.until(({ emulator }) => emulator.modes.mouseTrackingMode === 'none')
})

test('help, and the list of bad records with their lines', async () => {
  const explorer = await explore(['x => x.a.b', 'a.jsonl'], {
    files: { 'a.jsonl': '{"a":{"b":1}}\n{"a" 1}\n{}\n' },
  })
  await explorer.does('<F1>', 'A stage can be', 'Ctrl+R')
  await explorer.does('q<Enter>?', 'Write the whole result to a file')
  await explorer.does('q', '2 bad records')
  await explorer.does('b', 'a.jsonl, line 2: ', '{"a" 1}', 'a.jsonl, line 3: stage 1')
})

test('w writes everything, asks before it replaces, and Esc leaves no file', async () => {
  const files = { 'a.jsonl': jsonLines(90_000, (id) => ({ id })), 'out.csv': 'old' }
  const explorer = await browsing(['a.jsonl'], { files })
  await explorer.does('wout.csv<Enter>', 'out.csv exists')
  await explorer.does('y', 'Wrote 90,000 records to out.csv')
  expect(fs.readFileSync(explorer.file('out.csv'), 'utf8')).toMatch(/^id\n0\n1\n[^]*\n89999\n$/)

  await explorer.does(
    'i<C-u>x => { while (x.id === 89999); return "wide".repeat(30) }<Enter>wnever.jsonl<Enter>',
    'Writing never.jsonl',
  )
  await expect.poll(() => fs.readdirSync(explorer.folder).length, { timeout: 30_000 }).toBe(4)
  await explorer.does('<Esc>', 'Cancelled')
  expect(fs.readdirSync(explorer.folder).sort()).toEqual(['a.jsonl', 'out.csv', 'requests.jsonl'])
  await explorer.does('wno/such/folder.json<Enter>', 'Nothing was written')
})

test('P runs over the whole input with its status, and Ctrl+C prints nothing', async () => {
  const files = { 'a.jsonl': `${jsonLines(300, (id) => ({ id }))}bad\n` }
  const running = await browsing(['.id', 'a.jsonl'], { files })
  expect(await running.leave('P')).toMatch(/^0\n1\n[^]*\n299\npxi: a.jsonl, line 301/)
  expect(running.exit.exitCode).toBe(1)
  expect(await (await explore(['.id', 'a.jsonl'], { files })).leave('<C-c>')).toBe('')
})

test('Ctrl+R finds earlier pipelines, which are kept privately unless --no-history', async () => {
  // As the first release wrote it, with a line from some later one.
  const stored =
    '{"time":"2026-12-24T10:00:00.000Z","stages":[{"verb":"countBy","args":[".level"]}]}\n{"stages":7}\n'
  const first = await explore(['.service', 'requests.jsonl'])
  await first.leave('<C-p>')
  const file = first.file('.local/state/pxi/history.jsonl')
  expect(fs.statSync(file).mode & 0o077).toBe(0)
  fs.appendFileSync(file, stored)
  await (
    await explore(['.secret', 'requests.jsonl', '--no-history'], { folder: first.folder })
  ).leave('<C-p>')
  expect(fs.readFileSync(file, 'utf8')).not.toContain('secret')

  const later = await explore(['requests.jsonl'], { folder: first.folder })
  await later.does('<C-r>', /│ countBy \.level +│.*\n│ \.service/)
  await later.does('serv<Enter>', '$ pxi .service requests.jsonl', '│ "cart"')
})
