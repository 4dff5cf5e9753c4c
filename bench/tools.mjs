/**
 * The programs that are compared.
 * A command is `{argv, stdin?, feeder?}`: the file `stdin` is given directly, or piped through `feeder`.
 */
import { spawnSync } from 'node:child_process'
import path from 'node:path'

const here = import.meta.dirname

export const program = (name) => path.join(here, 'programs', name)
export const node = (...args) => ({ argv: [process.execPath, ...args] })
export const pxi = (...args) => node(path.join(here, '../dist/pxi.cjs'), ...args)

/** In the order of the table's columns. A `slow` tool takes minutes at full size, so it has options of its own. */
export const TOOLS = [
  { name: 'pxi', title: 'pxi', argv: pxi().argv },
  { name: 'duckdb', title: 'DuckDB', argv: ['duckdb'], peer: true },
  { name: 'qsv', title: 'qsv', argv: ['qsv'], peer: true },
  { name: 'gawk', title: 'gawk', argv: ['gawk'], peer: true, slow: true },
  { name: 'jaq', title: 'jaq', argv: ['jaq'], peer: true, slow: true },
  { name: 'jq', title: 'jq', argv: ['jq'], peer: true, slow: true },
  { name: 'mlr', title: 'Miller', argv: ['mlr'], peer: true, slow: true },
  { name: 'baseline', title: 'Baseline', argv: node(program('baseline.mjs')).argv, slow: true, ours: true },
  { name: 'read', title: 'Reading alone', argv: ['dd'], ours: true, answers: false },
]

/** Undefined if the tool is not on PATH. */
export function versionOf({ argv: [command, ...args] }) {
  const { stdout, error } = spawnSync(command, [...args, '--version'], { encoding: 'utf8' })
  return error ? undefined : (/\d+(?:\.\d+)+/.exec(stdout)?.[0] ?? '(version unknown)')
}
