// The keys that write stages, on a real pseudo-terminal.
import fs from 'node:fs'
import { expect, test } from 'vitest'
import { browsing, jsonLines, script } from './explorer.js'

test('s and S sort, - hides, r renames, and u takes each back', async () => {
  const explorer = await browsing(['requests.jsonl'], { columns: 200 })
  await explorer.does('$hs', '$ pxi sortBy .req.ms requests.jsonl', '.req.ms  3')
  await explorer.does('S', '$ pxi sortByDesc .req.ms requests.jsonl', '.req.ms  1200')
  await explorer.does('^--', 'omit ts,level requests.jsonl', '.service  "pay"')
  await explorer.does('rapp<Enter>$rwho<Enter>', 'rename app=service,who=user requests.jsonl', '.who  "ada"')
  await explorer.does('rname<Enter>', 'rename app=service,name=user requests.jsonl')
  await explorer.does('rapp<Enter>', 'There is a field app already')
  await explorer.does('s', '$ pxi omit ts,level rename app=service,name=user sortBy .name requests.jsonl')
  await explorer.does('uuuuuuuu', '$ pxi requests.jsonl')
})

test('the same keys work in the fields view, however fast they come', async () => {
  const explorer = await browsing()
  await explorer.does('v--F', '$ pxi omit ts,level countBy .service requests.jsonl', /1 +web +3 █/)
})

test('= and ! keep and drop, and on a number or a time they offer bounds beside the cursor', async () => {
  const recordAt = (n) => ({ kind: n % 2 ? 'odd' : 'even', n: n === 9 ? null : n, at: `2026-01-1${n}` })
  const explorer = await browsing(['a.jsonl'], { files: { 'a.jsonl': jsonLines(10, recordAt) } })
  await explorer.does('!', `filter '.kind !== "even"'`, '10 → 5')
  await explorer.does('u^jjjl=', /exactly +3/, /at least +3/, /at most +3/)
  expect(explorer.find('Keep where n is').row).toBe(explorer.find('4  odd').row + 1)
  await explorer.does('most<Enter>', "filter '.n !== null && .n <= 3'", '10 → 4')
  await explorer.does('lj!<Down><Enter>', `filter '!(date(.at) >= date("2026-01-11"))'`, '4 → 1')
})

test('F counts with bars, Enter shows the records behind a count, and Backspace goes back', async () => {
  const explorer = await browsing()
  await explorer.does('lF', '$ pxi countBy .level requests.jsonl', /1 +info +4 █{10}/)
  await explorer.does('j<Enter>', `$ pxi filter '.level === "error"' requests.jsonl`, 'output · 2 records')
  await explorer.does('<Backspace>', '$ pxi countBy .level requests.jsonl', '.key  "error"')
  // Keys that come before the records wait for them.
  await explorer.does('<Tab>$FG<Enter>', "$ pxi filter '.user == null' requests.jsonl", '8 → 1')
  expect(await explorer.leave('<Backspace>P')).toMatch(/^\{"key":"ben","count":3\}\n/)
})

test('F makes a histogram of times and of many numbers, and then offers periods', async () => {
  const recordAt = (n) => ({ at: new Date(Date.UTC(2026, 0, 1, 0, 0, Math.floor(n * n * 0.1))), n })
  const explorer = await browsing(['a.jsonl'], { files: { 'a.jsonl': jsonLines(200, recordAt) } })
  await explorer.does('F', '$ pxi histogram .at a.jsonl', /00:05Z +55 █/)
  await explorer.does('<Enter>', '200 → 55')
  await explorer.does('<Backspace>Fmin<Enter>', `$ pxi countBy 'bucket(.at, "1m")' a.jsonl`, /T00:00Z +25 █/)
  await explorer.does('<Enter>', '200 → 25')
  await explorer.does('d$Fj<Enter>', "$ pxi filter 'bucket(.n, 10) === 10' a.jsonl", '200 → 10')
})

test('+ totals by several fields, and Enter shows a group', async () => {
  const explorer = await browsing()
  await explorer.does(':req.ms<Enter>+', /sum +The total/)
  await explorer.does('max<Enter>', 'all records together', 'Tab choose several')
  const command = "aggregate '{service: .service, level: .level, max: max(.req.ms)}'"
  await explorer.does('serv<Tab>level<Enter>', command, /2 +pay +error +1200 █/)
  await explorer.does('j<Enter>', `filter '.service === "pay" && .level === "error"'`, '8 → 2')
})

test('describe is a table with bars, and a drill leaves out bad records or else says so', async () => {
  const explorer = await browsing(['describe', 'a.jsonl'], {
    files: { 'a.jsonl': '{"kg":1}\n{"kg":"heavy"}\n{"kg":"0x10"}\n' },
  })
  await explorer.shows(/kg +\[.*3 █/)
  await explorer.does(
    'diaggregate {n: count(), kg: sum(.kg), all: true}<Enter><Enter>',
    'The count said 1',
    '3 → 2',
  )
})

test(': lists the actions with their keys, | pins a column, and the edges say what lies beyond', async () => {
  const explorer = await browsing(['requests.jsonl'], { columns: 60, rows: 15 })
  await explorer.shows(/\d→ │/)
  await explorer.does(':', /Count the values of this field +F/)
  await explorer.does('pin', /Pin or unpin this column +\|/, 'pin')
  await explorer.does('<Enter>$', /←\d +ts +│/, /1 +10:00:01 │.* ada/)
  await explorer.does(':6<Enter>^', '.ts  "10:00:07"')
})

test('the viewer shows real line ends and JSON in a string, scrolls and searches', async () => {
  const stack = Array.from({ length: 46 }, (_, at) => `\tat frame${at + 1}()`).join('\n')
  const text = jsonLines(2, (id) => ({ id, body: '{"user":{"name":"ada"}}', stack }))
  const explorer = await browsing(['a.jsonl'], { files: { 'a.jsonl': text } })
  await explorer.does(
    'j<Enter>',
    /^╭─ record 2 /,
    'body: JSON in a string',
    /^│ {5}name: "ada"/m,
    /^│ +at frame1\(\) +│$/m,
  )
  await explorer.does('G', 'frame46()')
  await explorer.does('/frame2\\b<Enter>', 'frame2()', 'Matching line 1 of 1')
  await explorer.does('/nowhere<Enter>', 'No match')
  await explorer.does('q', 'input · 2 records', '.id  1')
})

test('G, a number and a search reach all of a large file, in any view', async () => {
  const files = {
    'a.jsonl': jsonLines(300_000, (id) => ({ id, tag: id % 140_000 === 139_999 ? 'rare' : 'x'.repeat(99) })),
  }
  const explorer = await browsing(['a.jsonl'], { files })
  await explorer.does('G', /│ 300000 +299999 /, 'input · 300,000 records')
  await explorer.does(':1234<Enter>', '.id  1233')
  await explorer.does('/^rare<Enter>', /140000 +139999 +rare/)
  await explorer.does('n', /280000 +279999 +rare/)
  await explorer.does('n', /140000 +139999 +rare/, 'Went on from the start')
  await explorer.does('N', /280000 +279999 +rare/)
  await explorer.does('/nowhere<Enter>', 'No match')
  await explorer.does('tcsv<Enter>/9,rare<Enter>', '139999,rare', 'line 140,001')
  await explorer.does('g', 'id,tag')
})

test('T follows a pipe, and a count keeps up', async () => {
  const explorer = script('mkfifo more last; { seq 200; cat more; cat last; } | pxi -i')
  await explorer.shows('200+ records')
  await explorer.does('<Down>T', 'following', /│ 200 +200 /)
  await fs.promises.writeFile(explorer.file('more'), '201\n202\n')
  await explorer.shows(/│ 202 +202 /)
  await explorer.does('icountBy . > 0<Enter>', /true +202 █/)
  await fs.promises.writeFile(explorer.file('last'), '203\n')
  await explorer.shows(/true +203 █/, '203 → 1')
})

test('T follows a file, until the cursor goes up', async () => {
  const explorer = await browsing(['a.jsonl'], { files: { 'a.jsonl': jsonLines(500, (n) => ({ n })) } })
  await explorer.does('T', '.n  499')
  fs.appendFileSync(explorer.file('a.jsonl'), '{"n":"new"}\n')
  await explorer.shows('.n  "new"')
  await explorer.does('k', '.n  499')
  fs.appendFileSync(explorer.file('a.jsonl'), '{"n":"newer"}\n')
  await explorer.shows('502 records', /^ \.n {2}499$/m)
  await explorer.does('G', '.n  "newer"')
})
