/**
 * Runs the built command on each line of test/cases/*.jsonl, in a fresh folder that is also its home.
 *
 *   name           area/what-it-shows. `ask` may state the job in words
 *   args or shell  the command's arguments, or a bash script that can call `pxi`
 *   stdin, env     optional
 *   files          contents by name, laid in the folder first
 *   stdout, exit   what is expected; the status is 0 unless given
 *   stderr         patterns that must all match. Without them, a run that succeeds must be silent
 *   after          contents by name at the end, or null for a file that must not exist
 *
 * Any content is a string, or {"base64": "…"}.
 */
import { isUtf8 } from 'node:buffer'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { buffer, text } from 'node:stream/consumers'
import { afterAll, describe, test } from 'vitest'
import { BIN, environmentWith, layFiles, writeCommand } from './support/command.js'

const CASES = path.join(import.meta.dirname, 'cases')
const TIME_LIMIT_MS = 50_000
const STACK_FRAME = /^\s+at .*:\d+:\d+\)?$/m

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'pxi-cases-')))
writeCommand(scratch)
afterAll(() => fs.rmSync(scratch, { recursive: true, force: true }))

const bytesOf = (content) =>
  typeof content === 'string' ? Buffer.from(content) : Buffer.from(content.base64, 'base64')
const contentOf = (bytes) => (isUtf8(bytes) ? bytes.toString() : { base64: bytes.toString('base64') })
const normalised = (content) => content && contentOf(bytesOf(content))

async function run({ args = [], shell, stdin = '', env }, folder) {
  const [program, ...words] = shell ? ['bash', '-c', shell] : [process.execPath, BIN, ...args]
  // In a group of its own, so that the time limit ends a whole script.
  const child = spawn(program, words, {
    cwd: folder,
    env: environmentWith(scratch, folder, env),
    detached: true,
  })
  const timer = setTimeout(() => process.kill(-child.pid, 'SIGKILL'), TIME_LIMIT_MS)
  // The command may end without reading.
  child.stdin.on('error', () => {}).end(bytesOf(stdin))
  const [stdout, stderr, [exit]] = await Promise.all([
    buffer(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ])
  clearTimeout(timer)
  return { stdout: contentOf(stdout), stderr, exit }
}

async function check(testCase, expect) {
  const { files = {}, exit = 0, after = {} } = testCase
  const folder = fs.mkdtempSync(path.join(scratch, 'case-'))
  layFiles(
    folder,
    Object.fromEntries(Object.entries(files).map(([name, content]) => [name, bytesOf(content)])),
  )
  const { stderr, ...result } = await run(testCase, folder)

  expect(result, stderr).toEqual({ stdout: normalised(testCase.stdout), exit })
  expect(stderr).not.toMatch(STACK_FRAME)
  if (!testCase.stderr && exit === 0) expect(stderr).toBe('')
  for (const pattern of testCase.stderr ?? []) expect(stderr).toMatch(new RegExp(pattern))
  for (const [name, content] of Object.entries(after)) {
    const file = path.join(folder, name)
    expect(fs.existsSync(file) ? contentOf(fs.readFileSync(file)) : null, name).toEqual(normalised(content))
  }
}

describe.each(fs.readdirSync(CASES))('%s', (file) => {
  const lines = fs.readFileSync(path.join(CASES, file), 'utf8').split('\n').filter(Boolean)
  for (const testCase of lines.map((line) => JSON.parse(line))) {
    // Scripts count on GNU tools and /dev/full.
    const canRun = !testCase.shell || process.platform === 'linux'
    test.runIf(canRun).concurrent(testCase.name, ({ expect }) => check(testCase, expect))
  }
})
