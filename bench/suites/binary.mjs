/** Parquet, workbooks and zstd, beside DuckDB and openpyxl. DuckDB writes the Parquet file, and pxi the others. */
import fs from 'node:fs'
import path from 'node:path'
import { findDifference } from '../compare.mjs'
import { race, run, SCRATCH, shellWords } from '../measure.mjs'
import { count, megabytes, seconds, speedUp, table } from '../report.mjs'
import { pxi, versionOf } from '../tools.mjs'

/** At the usual size of 3,000,000 rows, the workbook has 200,000. */
const SHEET_SHARE = 1 / 15
const MOST_SHEET_ROWS = 1_000_000

const duckdb = (sql) => ({ argv: ['duckdb', '-c', sql] })
const toStdout = (query, format) => duckdb(`copy (${query}) to '/dev/stdout' (${format})`)

const orders = (
  rows,
) => `select i as id, 'shop' || hash(i) % 100 as shop, 'user-' || hash(i + 1) % 1000000 as "user",
  (hash(i + 2) % 1000)::int as qty, (hash(i + 3) % 10000) / 10 + 0.0625 as price, i % 3 = 0 as paid,
  date '2024-01-01' + (i // 10000)::int as "day", if(i % 7 = 0, null, 'note, ' || i % 50) as note from range(${rows}) t(i)`

const OPENPYXL = `import csv, sys, openpyxl
rows = openpyxl.load_workbook(sys.argv[1], read_only=True).active.values
cells = ([str(cell).lower() if isinstance(cell, bool) else cell for cell in row] for row in rows)
csv.writer(sys.stdout, lineterminator="\\n").writerows(cells)`

async function mustRun(command, options) {
  const result = await run(command, options)
  const { failure, over } = result
  if (failure || over) throw new Error(`${shellWords(command.argv)}: ${failure ?? 'it took too long'}`)
  return result
}

async function makeFiles({ rows, data, limit }) {
  fs.mkdirSync(data, { recursive: true })
  const [parquet, csv, zstd, xlsx] = ['parquet', 'csv', 'jsonl.zst', 'xlsx'].map((extension) =>
    path.join(data, `orders-${rows}.${extension}`),
  )
  const sheetRows = Math.min(Math.ceil(rows * SHEET_SHARE), MOST_SHEET_ROWS)
  const makers = {
    [parquet]: duckdb(`copy (${orders(rows)}) to '${parquet}'`),
    [csv]: pxi(parquet, '-o', csv),
    [zstd]: pxi(parquet, '-o', zstd),
    [xlsx]: pxi(parquet, 'head', String(sheetRows), '.note ??= "none"', '-o', xlsx),
  }
  for (const [file, command] of Object.entries(makers))
    if (!fs.existsSync(file)) await mustRun(command, { limit })
  return { parquet, csv, zstd, xlsx, sheetRows }
}

function jobsOn({ parquet, csv, zstd, xlsx, sheetRows }) {
  const all = `from '${parquet}'`
  const sum = ['aggregate', '{shop: .shop, qty: sum(.qty)}', '--to', 'csv']
  const sumQuery = `select shop, sum(qty) as qty ${all} group by shop`
  const python = { argv: [process.env.PYTHON ?? 'python3', '-c', OPENPYXL, xlsx] }
  const field = toStdout(`select qty from '${zstd}'`, 'format csv, header false')
  return [
    ['Parquet to CSV', pxi(parquet, '--to', 'csv'), 'DuckDB', toStdout(all, 'format csv')],
    ['Parquet to JSON Lines', pxi(parquet), 'DuckDB', toStdout(all, 'format json')],
    [
      'A grouped sum of Parquet',
      pxi(parquet, ...sum),
      'DuckDB',
      toStdout(sumQuery, 'format csv'),
      { anyOrder: true },
    ],
    ['A grouped sum of Parquet', pxi(parquet, ...sum), 'pxi on CSV', pxi(csv, ...sum)],
    [
      `A workbook of ${count(sheetRows)} rows to CSV`,
      pxi(xlsx, '--to', 'csv'),
      'openpyxl',
      python,
      { isSlow: true },
    ],
    ['A field from zstd JSON Lines', pxi('.qty', zstd), 'DuckDB', field],
  ]
}

export async function binary(settings) {
  const { limit, repeats, only } = settings
  const outputs = ['ours', 'theirs'].map((name) => path.join(SCRATCH, name))
  // A second size shows whether memory stays flat.
  const smaller = jobsOn(await makeFiles({ ...settings, rows: Math.ceil(settings.rows / 10) }))
  const rows = []
  for (const [at, [job, ours, peer, theirs, { isSlow, anyOrder } = {}]] of jobsOn(
    await makeFiles(settings),
  ).entries()) {
    if (!only.test(job)) continue
    await mustRun(ours, { limit, outputFile: outputs[0] })
    const checked = await mustRun(theirs, { limit, outputFile: outputs[1] })
    const difference = findDifference(...outputs, { anyOrder })
    if (difference) throw new Error(`${job}: ${difference}`)
    const commands = isSlow ? [ours] : [ours, theirs]
    const [us, them = checked] = await race(
      commands.map((command) => ({ command, repeats })),
      limit,
    )
    const memory = `${megabytes(await mustRun(smaller[at][1], { limit }))} → ${megabytes(us)}`
    rows.push([job, peer, seconds(us), seconds(them), speedUp(us, them), memory])
    console.error(rows.at(-1).join(', '))
  }
  const header = ['Job', 'Beside', 'pxi', 'Theirs', 'Speed-up', "pxi's peak MB"]
  const note =
    `Wall seconds, on ${count(settings.rows)} rows, and memory from a tenth of the rows to all. ` +
    `Medians of ${repeats} runs, and one run of openpyxl. DuckDB ${versionOf({ argv: ['duckdb'] })}.`
  return { parts: [table(header, rows, 2), note] }
}
