/** The jobs of an analyst, against DuckDB, and how each verb's time and memory grow with its input. */
import path from 'node:path'
import { findDifference } from '../compare.mjs'
import { ensureFile } from '../generate.mjs'
import { race, run, SCRATCH, shellWords, warm } from '../measure.mjs'
import { createRandom } from '../random.mjs'
import { code, count, megabytes, seconds, speedUp, table } from '../report.mjs'
import { pxi, TOOLS, versionOf } from '../tools.mjs'

const CUSTOMERS = 50_000
const REGIONS = ['north', 'south', 'east', 'west', 'centre']
const ITEMS = ['rope', 'sail', 'oar', 'cleat', 'anchor', 'mast']

const DATASETS = {
  'payments.csv': {
    rows: (size) => size,
    head: 'at,customer,region,item,qty,score,amount\n',
    start() {
      const { fraction, below, oneOf } = createRandom(2024)
      return (i) => {
        const at = new Date(Date.UTC(2024, 0, 1) + i * 250 + below(250)).toISOString()
        const dollars = 1 + below(20_000)
        const amount =
          dollars < 1000 ? `$${dollars}` : `"$${Math.floor(dollars / 1000)},${String(dollars).slice(-3)}"`
        const score = (fraction() * 1000).toFixed(6)
        return `${at},c${below(CUSTOMERS)},${oneOf(REGIONS)},${oneOf(ITEMS)},${1 + below(99)},${score},${amount}\n`
      }
    },
  },
  'known.csv': {
    rows: () => CUSTOMERS * 0.9,
    head: 'customer,name\n',
    start: () => (i) => `c${i},Customer ${i}\n`,
  },
}

const sqlText = (text) => `'${text.replaceAll("'", "''")}'`

/** `known` is the path of known.csv. In the queries, `payments` and `known` are the files. */
const jobs = (known) => [
  {
    name: 'Counts for each five minutes',
    pxi: ['aggregate', '{at: bucket(.at, "5m"), n: count()}'],
    sql: `SELECT strftime(b, '%Y-%m-%dT%H:%M:%S.000Z') AS "at", n
          FROM (SELECT time_bucket(INTERVAL 5 MINUTE, "at") AS b, count(*) AS n FROM payments GROUP BY b)`,
  },
  {
    name: 'Top two of 50,000 groups',
    pxi: ['sortByDesc', '.score', 'headBy', '2', '.customer', 'pick', 'customer,at'],
    sql: `SELECT customer, strftime(unnest(top), '%Y-%m-%dT%H:%M:%S.%gZ') AS "at"
          FROM (SELECT customer, max_by("at", score, 2) AS top FROM payments GROUP BY customer)`,
  },
  {
    name: 'Pivot',
    pxi: [
      'aggregate',
      '{region: .region, item: .item, qty: sum(.qty)}',
      'pivot',
      'item',
      'qty',
      'pick',
      `region,${ITEMS}`,
    ],
    sql: `PIVOT payments ON item IN (${ITEMS.map(sqlText)}) USING sum(qty) GROUP BY region`,
  },
  {
    name: 'Anti-join',
    pxi: ['antiJoin', known, '.customer', 'pick', 'customer,item,qty'],
    sql: 'SELECT customer, item, qty FROM payments ANTI JOIN known USING (customer)',
  },
  {
    name: 'Sum of formatted numbers',
    pxi: ['aggregate', '{total: sum(num(.amount))}'],
    sql: `SELECT sum(replace(ltrim(amount, '$'), ',', '')::DOUBLE)::BIGINT AS total FROM payments`,
  },
]

const verbs = (known) => [
  ['rename', 'units=qty'],
  ['.item = [.item, .region]', 'explode', 'item'],
  ['fillDown', 'region'],
  ['headBy', '2', '.customer'],
  ['sample', '1000'],
  ['{at: .at, item: .item, qty: .qty}', 'pivot', 'item', 'qty'],
  ['unpivot', 'at,customer,region,item,amount'],
  ['running', '{customer: .customer, total: sum(.qty), change: .qty - prev(.qty)}'],
  ['rolling', '100', '{low: min(.score), middle: median(.score), mean: mean(.score)}'],
  ['histogram', '.score'],
  ['semiJoin', known, '.customer'],
]

function duckdb(sql, payments, known) {
  const views = `CREATE VIEW payments AS FROM read_csv(${sqlText(payments)}, types = {'at': 'TIMESTAMP'});
    CREATE VIEW known AS FROM read_csv(${sqlText(known)});`
  return { argv: ['duckdb', '-c', `${views} COPY (${sql}) TO '/dev/stdout' (FORMAT csv)`] }
}

async function checkAnswers(name, commands, limit) {
  const outputs = ['ours', 'theirs'].map((each) => path.join(SCRATCH, each))
  for (const [i, command] of commands.entries()) {
    const { failure } = await run(command, { limit, outputFile: outputs[i] })
    if (failure) throw new Error(`${name}: ${failure}`)
  }
  const difference = findDifference(...outputs, { anyOrder: true })
  if (difference) throw new Error(`${name}: ${difference}`)
}

async function againstDuckdb(known, { rows, checkRows, repeats, limit, only, data }) {
  const [checked, payments] = [
    await ensureFile(DATASETS, 'payments.csv', checkRows, data),
    await ensureFile(DATASETS, 'payments.csv', rows, data),
  ]
  const body = []
  for (const job of jobs(known).filter(({ name }) => only.test(name))) {
    const commandsOn = (file) => [pxi(...job.pxi, file, '--to', 'csv'), duckdb(job.sql, file, known)]
    await checkAnswers(job.name, commandsOn(checked), limit)
    warm(payments)
    const contenders = commandsOn(payments).map((command) => ({ command, repeats }))
    const both = await race(contenders, limit)
    const cells = [
      ...both.map((result) => seconds(result)),
      speedUp(...both),
      both.map((result) => seconds(result, 'cpu')).join(' / '),
      both.map(megabytes).join(' / '),
    ]
    console.error(`${job.name}: ${cells.join(', ')}`)
    body.push([job.name, ...cells])
  }
  return table(['Row', 'pxi', 'DuckDB', 'Against DuckDB', 'CPU seconds', 'MB'], body)
}

async function growth(known, sizes, { repeats, limit, only, data }) {
  const files = []
  for (const size of sizes) files.push(await ensureFile(DATASETS, 'payments.csv', size, data))
  const body = []
  for (const stages of verbs(known).filter((each) => only.test(each.join(' ')))) {
    const contenders = files.map((file) => ({ command: pxi(...stages, file), repeats }))
    const both = await race(contenders, limit)
    const name = shellWords(stages).replace(known, 'known.csv')
    const cells = [both.map((result) => seconds(result)).join(' / '), both.map(megabytes).join(' / ')]
    console.error(`${name}: ${cells.join(', ')}`)
    body.push([code(name), ...cells])
  }
  return table(['Stages', 'Wall seconds', 'MB'], body)
}

export async function analysis(settings) {
  const version = versionOf(TOOLS.find(({ name }) => name === 'duckdb'))
  const known = await ensureFile(DATASETS, 'known.csv', settings.rows, settings.data)
  // The pivot holds every cell, so growth is measured on less.
  const sizes = [100, 10].map((share) => Math.ceil(settings.rows / share))
  const comparison = version
    ? [
        await againstDuckdb(known, settings),
        `Wall seconds on ${count(settings.rows)} rows of CSV, beside DuckDB ${version}. Pairs are pxi / DuckDB.`,
      ]
    : []
  return {
    parts: [
      ...comparison,
      await growth(known, sizes, settings),
      `Pairs are at ${sizes.map(count).join(' / ')} rows.`,
    ],
  }
}
