// Opens the built explorer on a pseudo-terminal.
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import path from 'node:path'
import { onTestFinished } from 'vitest'
import { BIN, environmentIn, folderWith } from '../support/command.js'
import { holds, PseudoTerminal } from '../support/pseudo-terminal.js'

export const REQUESTS = fs.readFileSync(
  new URL('../../examples/data/requests.jsonl', import.meta.url),
  'utf8',
)

export const jsonLines = (count, recordAt) =>
  Array.from({ length: count }, (_, index) => `${JSON.stringify(recordAt(index))}\n`).join('')

class Explorer extends PseudoTerminal {
  /** The lines inside the left or the right pane, or inside the only one. */
  pane(side) {
    const rows = this.lines.filter((line) => /^│.*│$/.test(line)).map((line) => line.slice(1, -1).split('││'))
    return rows.map((panes) => panes.at(side === 'input' ? 0 : -1).trim()).filter(Boolean)
  }

  /** Waits until the output pane holds exactly these lines. */
  outputs(...lines) {
    return this.until(() => this.pane('output').join('\n') === lines.join('\n'), `the output ${lines}`)
  }

  /** Presses keys, and waits for what they should bring. */
  does(keys, ...wanted) {
    this.press(keys)
    return this.shows(...wanted)
  }

  hides(unwanted) {
    return this.until(({ screen }) => !holds(screen, unwanted), `${unwanted} to go`)
  }

  /** Presses keys that end it, and gives what is left on the terminal. */
  async leave(keys) {
    this.press(keys)
    await this.ended()
    return this.history
  }

  /** The first cell of `text` on the screen. */
  find(text) {
    const row = this.lines.findIndex((line) => line.includes(text))
    const column = this.lines[row].indexOf(text)
    return { row, column, cell: this.emulator.buffer.active.getLine(row).getCell(column) }
  }

  file(name) {
    return path.join(this.folder, name)
  }

  /** The processes that `pid` has started. */
  children(pid = this.pid) {
    const rows = execFileSync('ps', ['-A', '-o', 'pid=,ppid='], { encoding: 'utf8' }).trim().split('\n')
    return rows
      .map((row) => row.trim().split(/\s+/).map(Number))
      .flatMap(([child, parent]) => (parent === pid ? [child] : []))
  }
}

function start(
  command,
  args,
  { files = {}, folder = folderWith({ 'requests.jsonl': REQUESTS, ...files }), env, ...size },
) {
  const temporary = folderWith()
  const environment = environmentIn(folder, { TMPDIR: temporary, CI: 'true', PS1: 'ready$ ', ...env })
  const explorer = new Explorer(command, args, { cwd: folder, env: environment, columns: 120, ...size })
  onTestFinished(async () => {
    explorer.kill('SIGHUP')
    await explorer.ended()
  })
  return Object.assign(explorer, { folder, temporary })
}

/** `pxi -i ARGS`, once it has drawn. Options: `files` or `folder`, `env`, `columns`, `rows`. */
export async function explore(args, options = {}) {
  const explorer = start(process.execPath, [BIN, '-i', ...args], options)
  await explorer.shows('F1 help')
  return explorer
}

/** The same, with the cursor on the records. */
export async function browsing(args = ['requests.jsonl'], options = {}) {
  const explorer = await explore(args, options)
  await explorer.does('<Esc>', ': more', /put · \w|into \d · \w/)
  return explorer
}

/** A bash script that can call `pxi`. */
export const script = (text, options = {}) => start('bash', ['-c', text], options)

/** An interactive bash, with job control. */
export async function shell(options = {}) {
  const terminal = start('bash', ['--norc', '--noprofile'], options)
  await terminal.shows('ready$')
  return terminal
}

/** A zombie has ended, and only waits for a parent that may never ask. */
export function isRunning(pid) {
  try {
    return !execFileSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' })
      .trim()
      .startsWith('Z')
  } catch {
    return false
  }
}
