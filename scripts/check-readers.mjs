// Has other programs open what pxi writes, and compares the values that they find. A program that is missing fails
// its check. It needs duckdb, soffice, xmllint, zstd, and a Python with pyarrow and openpyxl: `python3`, or $PYTHON.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'

const WORK = fs.mkdtempSync(path.join(os.tmpdir(), 'pxi-readers-'))
process.on('exit', () => fs.rmSync(WORK, { recursive: true, force: true }))

const TEXTS = ['plain', 'Köln 山田 📦', ' padded ', 'a,"b"\n<c> & d', '=1+2', '007', '_x0041_', "it's"]
/** More than one row group of Parquet, and more than one frame of zstd. */
const ROWS = 120_000
const SHEET_ROWS = 200

const flat = Array.from({ length: ROWS }, (_, id) => ({
  id: id - 3,
  share: id % 5 === 0 ? null : id / 8 + 0.1,
  text: TEXTS[id % TEXTS.length],
  ok: id % 3 === 0,
}))
const nested = flat.map((row, at) => ({
  ...row,
  tags: at % 7 === 0 ? null : [...TEXTS.slice(0, at % 3), ...(at % 4 === 0 ? [null] : [])],
  size: at % 11 === 0 ? null : { h: at, grid: [[at], [], null], marks: [{ n: at % 2 ? null : 1 }, null] },
}))

function run(command, args, input) {
  const { stdout, stderr, status, error } = spawnSync(command, args, {
    cwd: WORK,
    input,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  })
  assert.equal(status, 0, `${command}: ${error ?? stderr}`)
  return stdout
}

const jsonLines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('')
const parseLines = (text) =>
  text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line))
const pxi = (input, ...args) =>
  run(process.execPath, [path.join(import.meta.dirname, '../dist/pxi.cjs'), '--no-config', ...args], input)
const python = (...lines) =>
  run(process.env.PYTHON ?? 'python3', ['-c', ['import json', ...lines].join('\n')])
const duckdb = (query) => run('duckdb', ['-c', `copy (${query}) to 'duckdb.jsonl'`]) + read('duckdb.jsonl')
const read = (name) => fs.readFileSync(path.join(WORK, name), 'utf8')

const WIDE =
  '{"long":9007199254740993,"wide":12345678901234567890.1234567891,"at":"2024-05-01T10:30:00.123Z"}\n'
pxi(jsonLines(nested), '-o', 'nested.parquet')
pxi(WIDE, '.at = new Date(.at)', '-o', 'wide.parquet')
const sheet = flat.slice(0, SHEET_ROWS)
pxi(jsonLines(sheet), '.at = new Date(Date.UTC(2024, 4, 1, 10, 30))', '-o', 'sheet.xlsx')

const CHECKS = {
  DuckDB() {
    assert.deepEqual(parseLines(duckdb("from 'nested.parquet'")), nested)
    // A filter passes over the row groups whose least and greatest values rule them out.
    const late = nested.filter(({ id, share, text }) => id > 99_990 && share < 12_510 && text >= 'plain')
    const filter = "id > 99990 and share < 12510 and text >= 'plain'"
    assert.deepEqual(
      parseLines(duckdb(`from 'nested.parquet' where ${filter}`)),
      late.filter(({ share }) => share !== null),
    )
    assert.deepEqual(
      parseLines(duckdb('select long::text l, wide::text w, epoch_ms("at") t from \'wide.parquet\'')),
      [{ l: '9007199254740993', w: '12345678901234567890.1234567891', t: 1_714_559_400_123 }],
    )
  },
  pyarrow() {
    const rowsOf = (file) =>
      python(
        'import pyarrow.parquet',
        `for row in pyarrow.parquet.read_table("${file}").to_pylist(): print(json.dumps(row, default=str))`,
      )
    assert.deepEqual(parseLines(rowsOf('nested.parquet')), nested)
    assert.match(
      rowsOf('wide.parquet'),
      /9007199254740993.*"12345678901234567890\.1234567891".*10:30:00\.123/,
    )
  },
  openpyxl() {
    const rows = python(
      'import openpyxl',
      'from openpyxl.utils.escape import unescape',
      'for row in openpyxl.load_workbook("sheet.xlsx").active.values:',
      '  print(json.dumps([unescape(cell) if isinstance(cell, str) else cell for cell in row], default=str))',
    )
    assert.deepEqual(parseLines(rows), [
      [...Object.keys(sheet[0]), 'at'],
      ...sheet.map((row) => [...Object.values(row), '2024-05-01 10:30:00']),
    ])
  },
  LibreOffice() {
    const profile = `-env:UserInstallation=file://${WORK}/profile`
    run('soffice', [
      profile,
      '--headless',
      '--convert-to',
      'csv:Text - txt - csv (StarCalc):44,34,76',
      'sheet.xlsx',
    ])
    assert.deepEqual(
      parseLines(pxi('', 'sheet.csv')),
      sheet.map(({ id, share, text, ok }) => ({
        id: String(id),
        share: String(share ?? ''),
        text,
        ok: ok ? 'TRUE' : 'FALSE',
        at: '2024-05-01 10:30:00',
      })),
    )
  },
  xmllint() {
    pxi(jsonLines(TEXTS.map((text) => ({ '@title': text, text }))), '-o', 'texts.xml')
    for (const [at, text] of TEXTS.entries())
      for (const part of ['@title', 'text'])
        assert.equal(
          run('xmllint', ['--xpath', `string(/records/record[${at + 1}]/${part})`, 'texts.xml']),
          `${text}\n`,
        )
  },
  zstd() {
    pxi(jsonLines(flat), '-o', 'flat.jsonl.zst')
    assert.ok(run('zstd', ['-dc', 'flat.jsonl.zst']) === jsonLines(flat), 'zstd found other text')
  },
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CHECKS)) {
  try {
    CHECKS[name]()
    console.log(`ok: ${name}`)
  } catch (error) {
    console.log(`FAILED: ${name}\n${error.message.slice(0, 2000)}`)
    process.exitCode = 1
  }
}
