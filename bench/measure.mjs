/** Runs whole processes, and measures them from outside. */
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'

/** Also the home of every command, so that nobody's settings take part. */
export const SCRATCH = fs.mkdtempSync(path.join(os.tmpdir(), 'pxi-bench-'))
// Not inherited: NODE_EXTRA_CA_CERTS alone would add tens of milliseconds to each start of Node.
export const ENVIRONMENT = { PATH: process.env.PATH, HOME: SCRATCH, TMPDIR: SCRATCH, LC_ALL: 'C' }

// GNU time gives CPU time and peak memory. Without it there is only wall time.
const GNU_TIME = ['gtime', '/usr/bin/time'].find((name) => spawnSync(name, ['-f', '%M', 'true']).status === 0)

let running

function stopRunning() {
  try {
    if (running) process.kill(-running.pid, 'SIGKILL')
  } catch {
    // It ended by itself in the meantime.
  }
}

process.on('exit', () => {
  stopRunning()
  fs.rmSync(SCRATCH, { recursive: true, force: true })
})
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130))

const quote = (word) => (/^[\w./=,-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`)
export const shellWords = (argv) => argv.map(quote).join(' ')

function shellLine({ argv, stdin = '/dev/null', feeder }) {
  const input = `< ${quote(stdin)}`
  return feeder ? `${shellWords(feeder)} ${input} | ${shellWords(argv)}` : `${shellWords(argv)} ${input}`
}

/**
 * Runs a command with its output piped into `cat > outputFile`.
 * Gives `{wall, cpu, megabytes}`, or `{over}` after `limit` seconds, or `{failure}`.
 */
export async function run(command, { limit, outputFile = '/dev/null' }) {
  const [usageFile, errorFile] = ['usage', 'stderr'].map((name) => path.join(SCRATCH, name))
  const timer = GNU_TIME ? [GNU_TIME, '-f', '%U %S %M', '-o', usageFile] : []
  const line = shellLine({ ...command, argv: [...timer, ...command.argv] })
  const script = `exec 2> ${quote(errorFile)}; set -o pipefail; ${line} | cat > ${quote(outputFile)}`

  const start = performance.now()
  // A process group of its own, so that the whole pipeline can be stopped.
  running = spawn('bash', ['-c', script], { env: ENVIRONMENT, cwd: SCRATCH, stdio: 'ignore', detached: true })
  const timeout = setTimeout(stopRunning, limit * 1000)
  const [status] = await once(running, 'exit').finally(() => clearTimeout(timeout))
  const wall = (performance.now() - start) / 1000
  running = undefined

  if (status === null) return { over: limit }
  if (status !== 0)
    return { failure: fs.readFileSync(errorFile, 'utf8').trim().slice(0, 300) || `status ${status}` }
  if (!GNU_TIME) return { wall }
  const [user, system, kilobytes] = fs.readFileSync(usageFile, 'utf8').split(' ').map(Number)
  return { wall, cpu: user + system, megabytes: (kilobytes * 1024) / 1e6 }
}

export function median(numbers) {
  const sorted = numbers.toSorted((a, b) => a - b)
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2
}

function summarise(runs) {
  const medianOf = (key) => (key in runs[0] ? median(runs.map((each) => each[key])) : undefined)
  const unfinished = runs.find((each) => each.wall === undefined)
  return unfinished ?? { wall: medianOf('wall'), cpu: medianOf('cpu'), megabytes: medianOf('megabytes') }
}

/** Reads a file once, so that no contender is the one who waits for the disk. */
export function warm(file) {
  spawnSync('dd', [`if=${file}`, 'of=/dev/null', 'bs=1024k'])
}

/** Medians for each of `{command, repeats}`. They take turns, so a slow spell of the machine falls on all. */
export async function race(contenders, limit) {
  const runs = contenders.map(() => [])
  const rounds = Math.max(...contenders.map(({ repeats }) => repeats))
  for (let round = 0; round < rounds; round++) {
    for (const [i, { command, repeats }] of contenders.entries()) {
      const hasFinished = runs[i].every((each) => each.wall !== undefined)
      if (round < repeats && hasFinished) runs[i].push(await run(command, { limit }))
    }
  }
  return runs.map(summarise)
}
