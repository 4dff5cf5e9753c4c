/** Jobs that nobody has tuned for: a seed decides the data and the pipelines, and the worst are listed first. */
import path from 'node:path'
import { invent } from '../generated/invent.mjs'
import { shellWords } from '../measure.mjs'
import { table } from '../report.mjs'
import { COLUMNS, legend, raceTwins, verdict, worstFirst } from '../twins.mjs'

/** Every job's figures are printed as it ends. */
const SHOWN = 12

export async function generated({ seed = 1, jobs: count = 100, ...settings }) {
  const { jobs, ...data } = invent(seed, count, path.join(settings.data, `seed-${seed}`))
  const ranking = worstFirst(await raceTwins(jobs, data, settings))
  const worst = ranking.slice(0, SHOWN)
  const body = worst.map(({ job, cells }) => [job.name, ...cells])
  const commands = worst.map(({ job }) => `pxi ${shellWords(job.args)}  ${job.name}`)
  return {
    parts: [
      verdict(ranking),
      `The ${worst.length} that are furthest behind:`,
      table(['Job', ...COLUMNS], body),
      `The commands, to be run in \`seed-${seed}/${settings.rows}\` of the data folder:`,
      ['```sh', ...commands, '```'].join('\n'),
      legend(),
    ],
  }
}
