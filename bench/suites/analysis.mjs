/** The jobs of an analyst, against DuckDB, and how each verb's time and memory grow with its input. */
import { ensureFile } from '../generate.mjs'
import { race, shellWords } from '../measure.mjs'
import { createRandom } from '../random.mjs'
import { code, count, megabytes, seconds, table } from '../report.mjs'
import { readCsv, sqlText } from '../sql.mjs'
import { pxi } from '../tools.mjs'
import { COLUMNS, legend, raceTwins } from '../twins.mjs'

const CUSTOMERS = 50_000
const REGIONS = ['north', 'south', 'east', 'west', 'centre']
const ITEMS = ['rope', 'sail', 'oar', 'cleat', 'anchor', 'mast']

const DATASETS = {
  'payments.csv': {
    rows: (size) => size,
    head: 'at,customer,region,item,qty,score,amount\n',
    reader: readCsv,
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
    reader: readCsv,
    start: () => (i) => `c${i},Customer ${i}\n`,
  },
}

const JOBS = [
  {
    name: 'Counts for each five minutes',
    stages: ['aggregate', '{at: bucket(.at, "5m"), n: count()}'],
    sql: `SELECT time_bucket(INTERVAL 5 MINUTE, "at"::TIMESTAMP) AS "at", count(*) AS n FROM payments GROUP BY 1`,
  },
  {
    name: 'Top two of 50,000 groups',
    stages: ['sortByDesc', '.score', 'headBy', '2', '.customer', 'pick', 'customer,at'],
    sql: `SELECT customer, unnest(top) AS "at"
          FROM (SELECT customer, max_by("at", score, 2) AS top FROM payments GROUP BY customer)`,
  },
  {
    name: 'Pivot',
    stages: [
      'aggregate',
      '{region: .region, item: .item, qty: sum(.qty)}',
      'pivot',
      'item',
      'qty',
      'pick',
      `region,${ITEMS}`,
    ],
    sql: `FROM (PIVOT payments ON item IN (${ITEMS.map(sqlText)}) USING sum(qty) GROUP BY region)`,
  },
  {
    name: 'Anti-join',
    stages: ['antiJoin', 'known.csv', '.customer', 'pick', 'customer,item,qty'],
    sql: 'SELECT customer, item, qty FROM payments ANTI JOIN known USING (customer)',
  },
  {
    name: 'Sum of formatted numbers',
    stages: ['aggregate', '{total: sum(num(.amount))}'],
    sql: `SELECT sum(replace(ltrim(amount, '$'), ',', '')::DOUBLE)::BIGINT AS total FROM payments`,
  },
].map(({ stages, ...job }) => ({
  ...job,
  args: [...stages, 'payments.csv', '--to', 'csv'],
  output: 'csv',
  compare: 'unordered',
}))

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
  const fileOf = (name, size) => ensureFile(DATASETS, name, size, settings.data)
  const outcomes = await raceTwins(JOBS, { datasets: DATASETS, fileOf }, settings)
  const body = outcomes.map(({ job, cells }) => [job.name, ...cells])
  return { parts: [table(['Job', ...COLUMNS], body), `On ${count(settings.rows)} rows of CSV. ${legend()}`] }
}

export async function analysisGrowth(settings) {
  const known = await ensureFile(DATASETS, 'known.csv', settings.rows, settings.data)
  // The pivot holds every cell, so growth is measured on less.
  const sizes = [100, 10].map((share) => Math.ceil(settings.rows / share))
  return {
    parts: [await growth(known, sizes, settings), `Pairs are at ${sizes.map(count).join(' / ')} rows.`],
  }
}
