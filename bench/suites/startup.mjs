/** One record from start to end, against Node doing nothing. No shell is started, since its time would show. */
import { spawnSync } from 'node:child_process'
import { ENVIRONMENT, median } from '../measure.mjs'
import { code, table } from '../report.mjs'
import { node, pxi } from '../tools.mjs'

const RUNS_PER_REPEAT = 10

const COMMANDS = [
  { label: 'node -e 0', ...node('-e', '0'), input: '', expected: '' },
  { label: "pxi 'x => x.a'", ...pxi('x => x.a'), input: '{"a":1}\n', expected: '1\n' },
  { label: 'pxi .a', ...pxi('.a'), input: '{"a":1}\n', expected: '1\n' },
  { label: 'pxi --from csv', ...pxi('--from', 'csv'), input: 'a\n1\n', expected: '{"a":"1"}\n' },
]

function milliseconds({ label, argv: [command, ...args], input, expected }) {
  const start = performance.now()
  const { stdout, stderr } = spawnSync(command, args, { input, env: ENVIRONMENT, encoding: 'utf8' })
  const elapsed = performance.now() - start
  if (stdout !== expected) throw new Error(`${label} gave ${JSON.stringify(stdout + stderr)}`)
  return elapsed
}

export function startup({ repeats }) {
  const rounds = Array.from({ length: repeats * RUNS_PER_REPEAT }, () => COMMANDS.map(milliseconds))
  const medians = COMMANDS.map((_, i) => median(rounds.map((round) => round[i])))
  const rows = medians.map((time, i) => [
    code(COMMANDS[i].label),
    time.toFixed(1),
    `${(time / medians[0]).toFixed(2)}×`,
  ])
  return {
    parts: [table(['Command', 'Milliseconds', 'Times bare Node'], rows), `Medians of ${rounds.length} runs.`],
  }
}
