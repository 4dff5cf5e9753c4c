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
const FIRST_RECORD = '2019-01-01T'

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
    await terminal.shows(FIRST_RECORD, 'level')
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

function lastRecordOf(file) {
  const end = Buffer.alloc(4096)
  const fd = fs.openSync(file, 'r')
  fs.readSync(fd, end, 0, end.length, fs.fstatSync(fd).size - end.length)
  fs.closeSync(fd)
  return JSON.parse(String(end).trimEnd().split('\n').at(-1))
}

/** What reads the whole file: the keys, what the screen shows at the end, and the commands for the same work. */
function errandsIn(file) {
  const { time } = lastRecordOf(file)
  const isDone = ({ lines }) => lines.at(-2).includes(time)
  return {
    '`G`': { keys: 'G', isDone, batch: ['tail', '1'] },
    'A search for the last time, T': {
      keys: `/${time.replace('.', '\\.')}<Enter>`,
      isDone,
      batch: ['filter', `.time === "${time}"`],
    },
    '`F`': {
      keys: 'lF',
      isDone: ({ screen }) => /output · 4 records/.test(screen),
      batch: ['countBy', '.level'],
    },
  }
}

/** With `moves`, the cursor goes up and down meanwhile, and each move is timed until the status line follows. */
function errand(file, { keys, isDone }, moves) {
  return inExplorer([file], async (terminal) => {
    await terminal.shows(FIRST_RECORD)
    terminal.press('<Down>')
    await terminal.shows('.time')
    const start = performance.now()
    terminal.press(keys)
    let ms
    const done = terminal.until(isDone, keys, 300_000).then(() => (ms = performance.now() - start))
    const echoes = []
    const value = ({ lines }) => lines.at(-2).split(' · ').at(-1)
    if (moves) await terminal.shows(/(?:reading on|searching|scanning) \S*%/)
    while (moves && (await rest(TYPING_MS), ms === undefined)) {
      const before = value(terminal)
      terminal.press(echoes.length % 2 === 0 ? 'j' : 'k')
      echoes.push(await timed(() => terminal.until((now) => value(now) !== before || ms !== undefined)))
    }
    await done
    return { ms, echoes, memory: memoryOf(terminal) }
  })
}

async function errandRow(file, name, job, runs) {
  const [program, ...args] = pxi(...job.batch, file).argv
  const [own, batch] = [[], []]
  for (let run = 0; run < runs; run++) {
    own.push((await errand(file, job, false)).ms)
    batch.push(await timed(() => execFileSync(program, args, { env: ENVIRONMENT })))
  }
  const { echoes, memory } = await errand(file, job, true)
  const times = [own, batch].map(median)
  const command = `\`${job.batch.join(' ').replace(/"\d{4}-.*"/, 'T')}\``
  const echo = `${median(echoes).toFixed(1)}, at most ${Math.max(...echoes).toFixed(0)}`
  return [
    name,
    count(Math.round(times[0])),
    command,
    count(Math.round(times[1])),
    (times[0] / times[1]).toFixed(2),
    echo,
    memory.join(' + '),
  ]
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
    'A key is echoed': () => echo(file, ['.level'], /output · \d/, 2 * runs),
    'A key is echoed during a scan': () => echo(file, ['filter', '.user.id < 0'], 'scanning', 2 * runs),
    'A key is echoed during an endless loop': () =>
      echo(file, ['x => { for (;;); }'], /running|Stopped/, 2 * runs),
    'The preview follows a key': () => follow(file, 2 * runs),
  }
  const times = []
  for (const [name, measure] of Object.entries(timings))
    if (only.test(name)) times.push([name, (await measure()).toFixed(1)])
  const errands = []
  for (const [name, job] of Object.entries(errandsIn(file)))
    if (only.test(name)) errands.push(await errandRow(file, name, job, repeats))
  const memory = [
    ...(only.test('Memory over keys') ? await memoryOverKeys(file, KEYS) : []),
    ...(only.test('Memory over a scan') ? await memoryOverScan(file) : []),
  ]
  return {
    parts: [
      table(['Until', 'Milliseconds'], times),
      table(
        [
          'Over the whole file',
          'Milliseconds',
          'Batch command',
          'Milliseconds',
          'Ratio',
          'A key meanwhile',
          'MB after it',
        ],
        errands,
      ),
      table(['Resident memory in MB', 'Explorer', 'Preview process'], memory),
      `A log of ${count(Math.round(fs.statSync(file).size / 1e6))} MB, at ${WINDOW.columns}×${WINDOW.rows}. Medians of ${runs} starts, ${2 * runs} keys and ${repeats} runs over the file.`,
    ],
  }
}
