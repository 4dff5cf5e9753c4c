/** Nested arrays, many groups, sorts, joins and text logs, against DuckDB. */
import path from 'node:path'
import { ensureFile } from '../generate.mjs'
import { DATASETS } from '../heavy/datasets.mjs'
import { JOBS } from '../heavy/jobs.mjs'
import { table } from '../report.mjs'
import { COLUMNS, legend, raceTwins, verdict } from '../twins.mjs'

export async function heavy(settings) {
  const fileOf = (name, size) => ensureFile(DATASETS, name, size, path.join(settings.data, 'heavy'))
  const outcomes = await raceTwins(JOBS, { datasets: DATASETS, fileOf }, settings)
  const body = outcomes.map(({ job, cells }) => [job.name, ...cells])
  return { parts: [table(['Job', ...COLUMNS], body), verdict(outcomes), legend()] }
}
