/** How time and memory grow: each verb, at a tenth of the size and at the whole. */
import fs from 'node:fs'
import path from 'node:path'
import { DATASETS } from '../datasets.mjs'
import { ensureFile } from '../generate.mjs'
import { race, SCRATCH, shellWords, warm } from '../measure.mjs'
import { code, count, megabytes, seconds, table } from '../report.mjs'
import { pxi } from '../tools.mjs'

const onLogs = (...stages) => ({ input: 'logs.jsonl', stages })

const JOBS = [
  onLogs('map', '.req.status'),
  onLogs('flatMap', '.user.roles'),
  onLogs('filter', '.req.ms > 900'),
  onLogs('pick', 'time,req.ms'),
  onLogs('omit', 'message'),
  onLogs('head', '10'),
  onLogs('tail', '10'),
  onLogs('.req.ms', 'batch', '100'),
  onLogs('.req.ms', 'collect'),
  onLogs('uniqBy', '.service'),
  onLogs('sortBy', '.req.ms'),
  onLogs('sortByDesc', '.req.ms', 'head', '10'),
  onLogs('count'),
  onLogs('countBy', '.level'),
  onLogs('aggregate', '{s: .service, ms: mean(.req.ms)}'),
  onLogs('reduce', '(n = 0, x) => n + x.req.ms'),
  onLogs('join', 'teams.csv', '.service'),
  onLogs('leftJoin', 'teams.csv', '.service'),
  onLogs('describe'),
  { input: 'array.json', stages: ['.rows[]', '.req.status'] },
  { input: 'big.jsonl', stages: ['--to', 'csv'] },
  { input: 'big.csv', stages: ['.month'] },
]

export async function growth({ rows, repeats, limit, data, only }) {
  fs.writeFileSync(path.join(SCRATCH, 'teams.csv'), 'service,team\nweb,front\ncart,shop\nbilling,shop\n')
  const sizes = [Math.ceil(rows / 10), rows]
  const body = []
  for (const { input, stages } of JOBS.filter((job) => only.test(job.stages.join(' ')))) {
    const files = []
    for (const size of sizes) files.push(await ensureFile(DATASETS, input, size, data))
    for (const file of files) warm(file)
    const contenders = files.map((file) => ({ command: pxi(...stages, file), repeats }))
    const results = await race(contenders, limit)
    const failed = results.find(({ failure }) => failure)
    if (failed) throw new Error(`pxi ${shellWords(stages)}: ${failed.failure}`)

    const perRecord = ({ wall }, i) =>
      wall ? count(Math.round((wall * 1e9) / DATASETS[input].rows(sizes[i]))) : ''
    const pairs = [(result) => seconds(result), perRecord, megabytes].map((cell) =>
      results.map(cell).join(' → '),
    )
    console.error(`${shellWords(stages)}: ${pairs.join(', ')}`)
    const inputSize = count(Math.round(fs.statSync(files[1]).size / 1e6))
    body.push([code(shellWords(stages)), `${code(input)}, ${inputSize} MB`, ...pairs])
  }
  const header = ['Stages', 'Larger input', 'Wall seconds', 'Nanoseconds a record', 'Peak memory in MB']
  return {
    parts: [table(header, body, 2), `From ${sizes.map(count).join(' to ')} rows. Start-up is included.`],
  }
}
