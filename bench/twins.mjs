/**
 * Checks and races jobs against their twins in SQL.
 *
 * A job is `{name, args, sql, output?, compare?}`; answers.mjs explains the last two. An argument that names a
 * data set stands for its file, and in the SQL the data set is a table, named as the file is up to its first dot.
 * A data set is one of generate.mjs, and has `reader`, which gives DuckDB's call for a quoted path.
 */
import path from 'node:path'
import { differenceByValue } from './answers.mjs'
import { race, run, SCRATCH, shellWords, warm } from './measure.mjs'
import { megabytes, seconds, speedUp } from './report.mjs'
import { sqlText, tableOf } from './sql.mjs'
import { pxi, TOOLS, versionOf } from './tools.mjs'

const BARE = "FORMAT csv, HEADER false, QUOTE ''"
const COPY_OPTIONS = {
  json: 'FORMAT json',
  csv: 'FORMAT csv',
  tsv: "FORMAT csv, DELIMITER '\\t'",
  rows: BARE,
  text: BARE,
}

const inputsOf = (job, datasets) => job.args.filter((arg) => Object.hasOwn(datasets, arg))

async function commandsOf(job, { datasets, fileOf }, size, isChecked) {
  const files = new Map()
  for (const name of inputsOf(job, datasets)) files.set(name, await fileOf(name, size))
  const tables = [...files].map(
    ([name, file]) => `${tableOf(name)} AS (FROM ${datasets[name].reader(sqlText(file))})`,
  )
  const copy = (query) => `COPY (${query}) TO '/dev/stdout' (${COPY_OPTIONS[job.output ?? 'json']})`
  // Only a stored table has `rowid`. A view would have DuckDB sample its file twice.
  const script = isChecked
    ? [
        ...tables.map((each) => `CREATE TABLE ${each}`),
        copy(job.sql.replaceAll(/\/\*(.*?)\*\//g, '$1')),
      ].join('; ')
    : copy(`WITH ${tables.join(', ')} ${job.sql}`)
  return {
    files: [...files.values()],
    commands: [pxi(...job.args.map((arg) => files.get(arg) ?? arg)), { argv: ['duckdb', '-c', script] }],
  }
}

async function faultOf(job, commands, limit) {
  const outputs = ['ours', 'theirs'].map((each) => path.join(SCRATCH, each))
  for (const [i, command] of commands.entries()) {
    const { failure, over } = await run(command, { limit, outputFile: outputs[i] })
    if (failure || over) return failure ?? `no answer from ${['pxi', 'DuckDB'][i]} in ${over} seconds`
  }
  return differenceByValue(...outputs, job)
}

/** A run that was stopped counts with the time that it had. A job that failed has no ratio. */
function ratioOf(results) {
  const [ours, theirs] = results.map(({ wall, over }) => wall ?? over)
  return ours && theirs ? theirs / ours : undefined
}

async function checkAndRace(job, data, { rows, checkRows, repeats, limit }) {
  const fail = (fault, commands) => {
    console.error([`${job.name}: ${fault}`, ...commands.map(({ argv }) => shellWords(argv))].join('\n  '))
    process.exitCode = 1
  }
  const checked = await commandsOf(job, data, checkRows, true)
  const fault = await faultOf(job, checked.commands, limit)
  if (fault) {
    fail(fault, checked.commands)
    return [{ wrong: true }, {}]
  }
  const { files, commands } = await commandsOf(job, data, rows, false)
  files.forEach(warm)
  const results = await race(
    commands.map((command) => ({ command, repeats })),
    limit,
  )
  for (const { failure } of results) if (failure) fail(failure, commands)
  return results
}

export const COLUMNS = ['pxi', 'DuckDB', 'Against DuckDB', 'CPU seconds', 'MB']

/** Gives `{job, ratio, cells}` for each job that `--only` lets through. `fileOf(name, size)` provides the data. */
export async function raceTwins(jobs, data, settings) {
  if (!duckdbVersion()) throw new Error('this suite needs duckdb on the PATH')
  const chosen = jobs.filter(({ name }) => settings.only.test(name))
  if (chosen.length === 0) throw new Error('--only matches no job')
  const outcomes = []
  for (const job of chosen) {
    const both = await checkAndRace(job, data, settings)
    const cells = [
      ...both.map((result) => seconds(result)),
      speedUp(...both),
      both.map((result) => seconds(result, 'cpu')).join(' / '),
      both.map(megabytes).join(' / '),
    ]
    console.error(`${job.name}: ${cells.join(', ')}`)
    outcomes.push({ job, ratio: ratioOf(both), cells })
  }
  return outcomes
}

const duckdbVersion = () => versionOf(TOOLS.find(({ name }) => name === 'duckdb'))

export const legend = () => `Wall seconds, beside DuckDB ${duckdbVersion()}. Pairs are pxi / DuckDB.`
export const worstFirst = (outcomes) => outcomes.toSorted((a, b) => (a.ratio ?? 0) - (b.ratio ?? 0))

export function verdict(outcomes) {
  const finished = worstFirst(outcomes.filter(({ ratio }) => ratio !== undefined))
  if (finished.length === 0) return 'No job gave the right answer.'
  const mean = Math.exp(finished.reduce((sum, { ratio }) => sum + Math.log(ratio), 0) / finished.length)
  const behind = finished.filter(({ ratio }) => ratio < 1).length
  const [worst] = finished
  const failed = outcomes.length - finished.length
  return [
    `The geometric mean is ${mean.toFixed(2)}×, and pxi is behind on ${behind} of ${finished.length} jobs.`,
    `The worst is "${worst.job.name}", at ${worst.ratio.toFixed(2)}×.`,
    ...(failed > 0 ? [`Left out for a failure or a wrong answer: ${failed}.`] : []),
  ].join(' ')
}
