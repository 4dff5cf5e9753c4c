import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import path from 'node:path'
import { onTestFinished, vi } from 'vitest'
import { BIN, environmentIn } from '../support/command.js'

/** Starts the command, for a test that acts while it runs. With `reads: false`, nobody takes its output. */
export function start(args, folder, { env, reads = true, stdin = 'pipe' } = {}) {
  // No core file, for the signals that would leave one.
  const words = ['-c', 'ulimit -c 0; exec "$@"', 'sh', process.execPath, BIN, ...args]
  const options = { cwd: folder, env: environmentIn(folder, env), stdio: [stdin, 'pipe', 'pipe'] }
  const child = spawn('sh', words, options)
  onTestFinished(() => void child.kill('SIGKILL'))
  const run = { child, stdout: '', stderr: '' }
  if (reads) child.stdout.setEncoding('utf8').on('data', (text) => (run.stdout += text))
  child.stderr.setEncoding('utf8').on('data', (text) => (run.stderr += text))
  run.ended = once(child, reads ? 'close' : 'exit').then(([status, signal]) => ({ status, signal }))
  return run
}

export const until = (condition) => vi.waitUntil(condition, { timeout: 40_000, interval: 10 })

export const contentOf = (folder, name, encoding = 'utf8') =>
  fs.readFileSync(path.join(folder, name), encoding)

export const namesIn = (folder) => fs.readdirSync(folder).sort()

export const numbered = (count) => Array.from({ length: count }, (_, n) => `{"n":${n}}\n`).join('')
