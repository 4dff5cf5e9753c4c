/** One record from start to end, against Node doing nothing. No shell is started, since its time would show. */
import { execFileSync, spawnSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { ENVIRONMENT, median, SCRATCH } from '../measure.mjs'
import { code, table } from '../report.mjs'
import { node, pxi } from '../tools.mjs'

const RUNS_PER_REPEAT = 10
const STDINS = ['pipe', 'socket']
const FIFO = path.join(SCRATCH, 'fifo')

const COMMANDS = [
  { label: 'node -e 0', ...node('-e', '0'), input: '', expected: '' },
  { label: "pxi 'x => x.a'", ...pxi('x => x.a'), input: '{"a":1}\n', expected: '1\n' },
  { label: 'pxi .a', ...pxi('.a'), input: '{"a":1}\n', expected: '1\n' },
  { label: 'pxi --from csv', ...pxi('--from', 'csv'), input: 'a\n1\n', expected: '{"a":"1"}\n' },
]

/** A pipe that holds the input and has lost its writer, as after `echo … |`. */
function filledPipe(input) {
  const writer = fs.openSync(FIFO, 'r+')
  const reader = fs.openSync(FIFO, 'r')
  fs.writeSync(writer, input)
  fs.closeSync(writer)
  return reader
}

function milliseconds({ label, argv: [command, ...args], input, expected }, stdin) {
  const pipe = stdin === 'pipe' ? filledPipe(input) : undefined
  // What Node calls a pipe is a socket.
  const feeding = pipe ? { stdio: [pipe, 'pipe', 'pipe'] } : { input }
  const start = performance.now()
  const { stdout, stderr } = spawnSync(command, args, { ...feeding, env: ENVIRONMENT, encoding: 'utf8' })
  const elapsed = performance.now() - start
  if (pipe) fs.closeSync(pipe)
  if (stdout !== expected) throw new Error(`${label} gave ${JSON.stringify(stdout + stderr)}`)
  return elapsed
}

export function startup({ repeats }) {
  execFileSync('mkfifo', [FIFO])
  const rounds = Array.from({ length: repeats * RUNS_PER_REPEAT }, () =>
    COMMANDS.map((command) => STDINS.map((stdin) => milliseconds(command, stdin))),
  )
  fs.rmSync(FIFO)
  const medians = COMMANDS.map((_, i) => STDINS.map((_, k) => median(rounds.map((round) => round[i][k]))))
  const rows = medians.map((times, i) => [
    code(COMMANDS[i].label),
    ...times.map((time, k) => `${time.toFixed(1)} (${(time / medians[0][k]).toFixed(2)}×)`),
  ])
  return {
    parts: [
      table(['Command', ...STDINS.map((stdin) => `From a ${stdin}`)], rows),
      `Milliseconds, and times bare Node. Medians of ${rounds.length} runs.`,
    ],
  }
}
