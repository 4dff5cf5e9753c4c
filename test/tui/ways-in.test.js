import fs from 'node:fs'
import zlib from 'node:zlib'
import { expect, test } from 'vitest'
import { bash, pxi } from '../support/command.js'
import { explore, jsonLines, REQUESTS, script } from './explorer.js'

test('a typed function is previewed, and the command that p prints gives the same in sh', async () => {
  const explorer = await explore(['requests.jsonl'])
  await explorer.shows('input · 8 records', /1 +10:00:01 +info/)
  explorer.press('x => x.req.ms > 900 ? x.user + "\'s $HOME!" : undefined')
  await explorer.outputs('"ben\'s $HOME!"', '"ada\'s $HOME!"')
  const command = await explorer.leave('<Enter>p')
  expect(explorer.exit.exitCode).toBe(0)
  const { stdout } = bash('sh -c "$COMMAND"', { folder: explorer.folder, env: { COMMAND: command } })
  expect(stdout).toBe('"ben\'s $HOME!"\n"ada\'s $HOME!"\n')
})

test('stages and options on the command line are the starting point', async () => {
  const explorer = await explore([
    'filter',
    '.req.status >= 500',
    'pick',
    'user',
    'requests.jsonl',
    '--to',
    'csv',
    '--preview',
    '50',
  ])
  await explorer.outputs('user', 'ben', 'ada')
  await explorer.shows(/1 filter +\.req\.status >= 500 +8 → 2/, /2 pick +user +2 → 2/, 'to csv')
  expect(await explorer.leave('<C-p>')).toBe(
    "pxi filter '.req.status >= 500' pick user requests.jsonl --to csv",
  )
})

test('several files, each in its own format, one of them compressed', async () => {
  const files = { 'a.csv': 'n\n1\n', 'b.jsonl.gz': zlib.gzipSync('{"n":2.0}\n'), 'c.yaml': 'n: 3\n' }
  const explorer = await explore(Object.keys(files), { files })
  await explorer.outputs('n', '1    1', '2  2.0', '3    3')
  await explorer.shows('a.csv + 2 files')
})

test('a pipe that is still running: records come as it brings them, and P reads on to its end', async () => {
  const explorer = script(`mkfifo more; { echo '{"n":1}'; cat more; cat more; } | pxi -i .n`)
  await explorer.outputs('1')
  await explorer.shows('so far')
  await fs.promises.writeFile(explorer.file('more'), '{"n":2}\n')
  await explorer.outputs('1', '2')
  await explorer.shows(/^│ 2 +2 /m, '2+ records')
  const [spoolFolder] = fs.readdirSync(explorer.temporary)
  expect(fs.statSync(`${explorer.temporary}/${spoolFolder}`).mode & 0o077).toBe(0)

  explorer.press('<Enter>P')
  await explorer.until(({ history }) => history === '1\n2')
  await fs.promises.writeFile(explorer.file('more'), '{"n":3}\n')
  expect(await explorer.leave('')).toBe('1\n2\n3')
  expect(fs.readdirSync(explorer.temporary)).toEqual([])
})

test('a count over an open pipe is partial, grows, and is true once the pipe ends', async () => {
  const explorer = script(`mkfifo more last; { echo 1; cat more; cat last; } | pxi -i count`)
  await explorer.outputs('1')
  await explorer.shows('partial')
  await fs.promises.writeFile(explorer.file('more'), '1\n1\n')
  await explorer.outputs('3')
  await fs.promises.writeFile(explorer.file('last'), '1\n')
  await explorer.outputs('4')
  await explorer.hides('partial')
})

test('w writes all of a pipe, also from process substitution', async () => {
  const explorer = script(`pxi -i .user <(cat requests.jsonl)`)
  await explorer.shows('output · 7 records')
  await explorer.does('<Enter>wusers.jsonl<Enter>', 'Wrote 7 records to users.jsonl')
  expect(fs.readFileSync(explorer.file('users.jsonl'), 'utf8')).toBe(
    pxi(['.user'], { stdin: REQUESTS }).stdout,
  )
})

test.each([
  ['pxi -i < a.jsonl', ['1', '2']],
  ['{ read -r first; pxi -i; } < a.jsonl', ['2']],
])('%s reads stdin from where it stands', async (command, lines) => {
  const explorer = script(command, { files: { 'a.jsonl': '1\n2\n' } })
  await explorer.outputs('value', ...lines.map((line, at) => `${at + 1}      ${line}`))
  expect(await explorer.leave('<Enter>P')).toBe(lines.join('\n'))
  expect(fs.readFileSync(explorer.file('a.jsonl'), 'utf8')).toBe('1\n2\n')
})

test('one huge document opens as an outline, from which > makes a path stage', async () => {
  const rows = jsonLines(60_000, (id) => ({ id, text: 'x'.repeat(40) }))
    .trimEnd()
    .replaceAll('\n', ',')
  const explorer = await explore(['big.json'], {
    files: { 'big.json': `{"title":"Rows","rows":[${rows}],"end":1}` },
  })
  await explorer.shows('the beginning', 'title: "Rows"', /▸ rows: \[[\d,]+ items and more\]/)
  await explorer.does('<Enter>jj>', "$ pxi '.rows[]' big.json", 'output · 60,000 records', /2 +1 +xxx/)
  await explorer.does('acount', /1 +60000/, 'output · 1 record')
  await explorer.hides('partial')
})

test('input that does not parse is met with the reader that would fit', async () => {
  const explorer = await explore(['data.txt', '--from', 'json'], {
    files: { 'data.txt': 'level=info msg="up" n=1\nlevel=warn msg=slow n=2\n' },
  })
  await explorer.shows('This is not json, but it reads as logfmt', '│ level=warn msg=slow n=2')
  await explorer.does('<Enter>f<Enter>', /2 +warn +slow +2/, '--from logfmt')
})

test.each([
  ['a.log', 'hello world\nsecond line\n', 'lines', '--from string'],
  ['a.json', 'id,name\n1,ada\n2,ben\n', 'csv', '--from csv'],
  ['ps', 'PID  COMMAND\n  1  init\n 22  node a.js\n', 'table', '--from table'],
])('%s opens in the format that fits, which the command then names', async (name, text, format, flag) => {
  const explorer = await explore([`./${name}`], { files: { [name]: text } })
  await explorer.shows(`so it is read as ${format}`, flag, 'input · 2 records')
})

test.each([
  ['a folder', 'mkdir d; cp t.csv d; pxi -i sortBy -.n d/', 'csv'],
  ['Parquet', 'pxi t.csv -o t.parquet; pxi -i sortBy -.n t.parquet', 'parquet'],
  ['Parquet on a pipe', 'pxi t.csv --to parquet | pxi -i sortBy -.n', 'parquet'],
  ['a workbook', 'pxi t.csv -o t.xlsx; pxi -i sortBy -.n t.xlsx', 'xlsx'],
  ['XML', "pxi t.csv -o t.xml; pxi -i '.records.record[]' sortBy -.n t.xml", 'xml'],
  ['zstd', 'pxi t.csv -o t.csv.zst; pxi -i sortBy -.n t.csv.zst', 'csv'],
])('%s opens, and the top bar names its format', async (_, commands, format) => {
  const explorer = script(commands, { files: { 't.csv': 'n,name\n1,ada\n2,ben\n' } })
  await explorer.shows('output · 2 records', /"ben"}[^]*"ada"}/, `from ${format}`)
})

test('an access log opens as a table of its fields', async () => {
  const line = '10.0.0.1 - - [10/Oct/2023:13:55:31 +0000] "GET /a HTTP/1.1" 200 23 "-" "curl/8"\n'
  const explorer = await explore(['web.log'], { files: { 'web.log': line.repeat(2) } })
  await explorer.shows('from access', /2 +10\.0\.0\.1 .* GET +\/a /)
})

test('one pane has the whole width until there is a stage, and deep records are a tree', async () => {
  const explorer = await explore(['a.jsonl'], {
    files: { 'a.jsonl': jsonLines(300, (n) => ({ a: { b: [{ n }] } })) },
  })
  await explorer.shows(/^╭─ input · 300 records ─+╮$/m, '▾ a: {1 field}')
  await explorer.does('filter .a.b[0].n > 49', /╮╭─ output · 250 records/, '300 → 250')
  await explorer.does('<C-u><C-u>', /^╭─ input · 300 records ─+╮$/m)
})

test('a document that is one array of objects opens with .[], and typing goes to the next stage', async () => {
  const explorer = await explore(['a.json'], { files: { 'a.json': '[{"n":1},{"n":2}]' } })
  await explorer.shows(/1 map +\.\[\] +1 → 2/, /^╭─ into 2 · 2 records ─+╮$/m)
  await explorer.does('.n * 7', '│ 14 ', "$ pxi '.[]' '.n * 7' a.json")
})

test('for a writer of bytes, the preview is a table of the records', async () => {
  const explorer = await explore(['t.csv', '-o', 't.parquet'], { files: { 't.csv': 'n,name\n1,ada\n' } })
  await explorer.outputs('n  name', '1  1  ada')
})

test('-n needs no input', async () => {
  await (await explore(['-n', '6 * 7'])).outputs('42')
})

test.each([
  ['pxi -i', 'the explorer needs input'],
  ['pxi -i missing.json', 'cannot read missing.json'],
])('%s is a usage error, and the screen is never taken', async (command, message) => {
  const terminal = script(command)
  expect(await terminal.leave('')).toContain(message)
  expect(terminal.exit.exitCode).toBe(2)
  expect(terminal.written).not.toContain('\x1b[?1049h')
})

test('where stdout is no terminal, -i is batch mode', () => {
  expect(pxi(['-i', '.a'], { stdin: '{"a":1}' })).toMatchObject({ stdout: '1\n', stderr: '', status: 0 })
})
