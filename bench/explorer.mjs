/** The explorer on a real pseudo-terminal: each time runs from a key to the frame that a terminal emulator shows. */
import { execFileSync } from 'node:child_process'
import fs from 'node:fs'
import { PseudoTerminal } from '../test/support/pseudo-terminal.js'
import { DATASETS } from './datasets.mjs'
import { ensureFile } from './generate.mjs'
import { ENVIRONMENT, median, SCRATCH, warm } from './measure.mjs'
import { count, table } from './report.mjs'
import { node, pxi } from './tools.mjs'

const WINDOW = { columns: 200, rows: 50, cwd: SCRATCH, env: { ...ENVIRONMENT, LC_ALL: 'C.UTF-8' } }
/** With the default of `--rows`, this makes the log a gigabyte. */
const SIZE_FACTOR = 1.6
const RUNS_PER_REPEAT = 5
const KEYS = 10_000
/** Between the keys of a quick typist. */
const TYPING_MS = 80
const FIRST_RECORD = '"time":"2019'

const open = ({ argv: [command, ...args] }) => new PseudoTerminal(command, args, WINDOW)
const rest = (ms) => new Promise((resolve) => setTimeout(resolve, ms))

async function timed(action) {
  const start = performance.now()
  await action()
  return performance.now() - start
}

async function medianOf(runs, measure) {
  const times = []
  for (let run = 0; run < runs; run++) times.push(await measure(run))
  return median(times)
}

async function inExplorer(args, work) {
  const terminal = open(pxi('-i', '--no-history', ...args))
  try {
    return await work(terminal)
  } finally {
    terminal.press('<C-c>')
    await terminal.ended().finally(() => terminal.kill())
  }
}

async function bareStart() {
  const start = performance.now()
  await open(node('-e', 'console.log("here")')).shows('here')
  return performance.now() - start
}

function start(file) {
  const started = performance.now()
  return inExplorer([file], async (terminal) => {
    await terminal.shows(FIRST_RECORD, 'level: ')
    return performance.now() - started
  })
}

/** Types letters into a comment at the end of `stage`, so that the pipeline starts anew with each. */
function echo(file, stage, isBusy, runs) {
  return inExplorer([file, ...stage.slice(0, -1), `${stage.at(-1)} //`], async (terminal) => {
    let typed = ' //'
    return medianOf(runs, async (run) => {
      await terminal.shows(isBusy)
      await rest(TYPING_MS)
      typed = typed.slice(-20) + 'abc'[run % 3]
      return timed(() => {
        terminal.send(typed.at(-1))
        return terminal.until(({ lines }) => lines[1].includes(typed), typed)
      })
    })
  })
}

/** Each digit changes every result. */
function follow(file, runs) {
  return inExplorer([file, '.level + 1'], async (terminal) => {
    await terminal.shows(/"[a-z]+1"/)
    return medianOf(runs, async (run) => {
      await rest(TYPING_MS)
      return timed(() => {
        terminal.press(run % 2 === 0 ? '7' : '<Backspace>')
        return terminal.shows(run % 2 === 0 ? /"[a-z]+17"/ : /"[a-z]+1"/)
      })
    })
  })
}

/** The resident megabytes of the explorer, and of the processes that it started. */
function memoryOf({ pid }) {
  const rows = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss='], { encoding: 'utf8' }).trim().split('\n')
  const processes = rows.map((row) => row.trim().split(/\s+/).map(Number))
  const sum = (column) => processes.reduce((total, each) => total + (each[column] === pid ? each[2] : 0), 0)
  return [sum(0), sum(1)].map((kilobytes) => count(Math.round((kilobytes * 1024) / 1e6)))
}

/** No two stages are the same, so that nothing is flattered by a cache. */
function memoryOverKeys(file, keys) {
  return inExplorer([file], async (terminal) => {
    const rows = []
    await terminal.shows(FIRST_RECORD)
    for (let pressed = 0, round = 0; pressed < keys; round++) {
      const text = `.req.ms + ${round}`
      for (let length = 1; length <= text.length; length++) {
        terminal.send(text[length - 1])
        await terminal.until(({ emulator, lines }) =>
          lines[1]
            .padEnd(WINDOW.columns)
            .slice(0, emulator.buffer.active.cursorX)
            .endsWith(text.slice(0, length)),
        )
      }
      terminal.press('<C-u>')
      await terminal.shows('Type .')
      terminal.written = ''
      pressed += text.length + 1
      if (pressed >= ((rows.length + 1) * keys) / 4)
        rows.push([`After ${count(pressed)} keys`, ...memoryOf(terminal)])
    }
    return rows
  })
}

function memoryOverScan(file) {
  return inExplorer([file, 'filter', '.user.id < 0'], async (terminal) => {
    const rows = []
    await terminal.shows('scanning')
    const shareScanned = () =>
      Number(/scanning (\d+)%|$/.exec(terminal.screen)[1] ?? (terminal.screen.includes('scanning') ? 0 : 100))
    for (const share of [10, 50, 100]) {
      await terminal.until(() => shareScanned() >= share, `${share}%`, 300_000)
      rows.push([`After ${shareScanned()}% of a scan`, ...memoryOf(terminal)])
    }
    return rows
  })
}

export async function explorer({ rows, repeats, data, only }) {
  const file = await ensureFile(DATASETS, 'logs.jsonl', Math.round(rows * SIZE_FACTOR), data)
  warm(file)
  const runs = repeats * RUNS_PER_REPEAT
  const timings = {
    'Bare Node prints a line': () => medianOf(runs, bareStart),
    'The first records are on the screen': () => medianOf(runs, () => start(file)),
    'A key is echoed': () => echo(file, ['.level'], 'first 100', 2 * runs),
    'A key is echoed during a scan': () => echo(file, ['filter', '.user.id < 0'], 'scanning', 2 * runs),
    'A key is echoed during an endless loop': () =>
      echo(file, ['x => { for (;;); }'], /running|Stopped/, 2 * runs),
    'The preview follows a key': () => follow(file, 2 * runs),
  }
  const times = []
  for (const [name, measure] of Object.entries(timings))
    if (only.test(name)) times.push([name, (await measure()).toFixed(1)])
  const memory = [
    ...(only.test('Memory over keys') ? await memoryOverKeys(file, KEYS) : []),
    ...(only.test('Memory over a scan') ? await memoryOverScan(file) : []),
  ]
  return {
    parts: [
      table(['Until', 'Milliseconds'], times),
      table(['Resident memory in MB', 'Explorer', 'Preview process'], memory),
      `A log of ${count(Math.round(fs.statSync(file).size / 1e6))} MB, at ${WINDOW.columns}×${WINDOW.rows}. Medians of ${runs} starts and ${2 * runs} keys.`,
    ],
  }
}
