import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import { fileURLToPath } from 'node:url'
import { onTestFinished } from 'vitest'

export const BIN = fileURLToPath(new URL('../../dist/pxi.cjs', import.meta.url))

/** A fresh folder holding `files`, removed when the test ends. */
export function folderWith(files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'pxi-test-')))
  onTestFinished(() => fs.rmSync(folder, { recursive: true, force: true }))
  layFiles(folder, files)
  return folder
}

export function layFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true })
    fs.writeFileSync(path.join(folder, name), content)
  }
}

/** Puts the built command into a folder, as `pxi`. */
export function writeCommand(binFolder) {
  const script = `#!/bin/sh\nexec '${process.execPath}' '${BIN}' "$@"\n`
  fs.writeFileSync(path.join(binFolder, 'pxi'), script, { mode: 0o755 })
}

export function environmentWith(binFolder, home, extra) {
  return { PATH: `${binFolder}:${process.env.PATH}`, HOME: home, LANG: 'C.UTF-8', TZ: 'UTC', ...extra }
}

/** An environment in which `folder` is the home, and `pxi` on the PATH is the built command. */
export function environmentIn(folder, extra = {}) {
  const binFolder = folderWith()
  writeCommand(binFolder)
  return environmentWith(binFolder, folder, extra)
}

function runIn(command, args, { stdin = '', files, folder = folderWith(files), env } = {}) {
  const options = {
    cwd: folder,
    env: environmentIn(folder, env),
    input: stdin,
    maxBuffer: 2 ** 28,
    timeout: 50_000,
  }
  const { stdout, stderr, status } = spawnSync(command, args, options)
  return { stdout: stdout.toString(), stderr: stderr.toString(), status, bytes: stdout, folder }
}

/** Runs the built command. Options: `stdin`, `files` or `folder`, `env`. */
export const pxi = (args, options) => runIn(process.execPath, [BIN, ...args], options)

/** Runs a bash script that can call `pxi`. */
export const bash = (script, options) => runIn('bash', ['-c', script], options)
