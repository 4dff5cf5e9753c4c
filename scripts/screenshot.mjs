// Makes docs/explorer.svg from what the built explorer draws: npm run build && node scripts/screenshot.mjs
import fs from 'node:fs'
import path from 'node:path'
import { PseudoTerminal } from '../test/support/pseudo-terminal.js'

const root = path.join(import.meta.dirname, '..')
const [COLUMNS, ROWS] = [120, 16]
const CELL = { width: 8.4, height: 18 }
const MARGIN = 14
const COLORS = {
  back: '#1b1f27',
  text: '#d9dee7',
  dim: '#7d8695',
  1: '#f07178',
  2: '#a5d68a',
  5: '#d4a3f5',
  6: '#6cc7e0',
}
// Fonts leave gaps between these, so they are drawn: from one side of the cell, through its middle, to another.
const BORDERS = { '─': 'LR', '│': 'TB', '╭': 'RB', '╮': 'LB', '╰': 'RT', '╯': 'LT' }
const BLOCKS = [...'▏▎▍▌▋▊▉█']

async function capture() {
  const args = [path.join(root, 'dist/pxi.cjs'), '-i', '--no-history', 'requests.jsonl']
  const cwd = path.join(root, 'examples/data')
  const terminal = new PseudoTerminal(process.execPath, args, {
    columns: COLUMNS,
    rows: ROWS,
    cwd,
    env: { PATH: process.env.PATH, HOME: cwd },
  })
  await terminal.shows('8 records')
  terminal.press('filter .req.ms > 10<Enter>')
  await terminal.shows('8 → 6')
  terminal.press('vv:req.ms<Enter>+sum<Enter>user<Enter>')
  await terminal.shows(/aggregate .* 6 → \d+ *$/m, '█')
  terminal.press('<Tab>^<Tab>j')
  await terminal.shows(/ts +level/, '.user  "ben"')
  const picture = cellsOf(terminal)
  terminal.press('<C-c>')
  await terminal.ended()
  return picture
}

function cellsOf({ emulator }) {
  return Array.from({ length: ROWS }, (_, row) =>
    Array.from({ length: COLUMNS }, (_, column) => {
      const cell = emulator.buffer.active.getLine(row).getCell(column)
      const color = cell.isInverse()
        ? COLORS.back
        : (COLORS[cell.getFgColor()] ?? (cell.isDim() ? COLORS.dim : COLORS.text))
      return {
        text: cell.getChars() || ' ',
        color,
        bold: cell.isBold() !== 0,
        inverse: cell.isInverse() !== 0,
        column,
      }
    }),
  )
}

const x = (column) => Number((MARGIN + column * CELL.width).toFixed(1))
const y = (row) => MARGIN + row * CELL.height
const escaped = (text) => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`)

/** Neighbours for which `keyOf` gives the same, except where it gives nothing. */
function runsOf(cells, keyOf) {
  const runs = []
  cells.forEach((cell, column) => {
    if (!keyOf(cell)) return
    if (column > 0 && keyOf(cells[column - 1]) === keyOf(cell)) runs.at(-1).push(cell)
    else runs.push([cell])
  })
  return runs
}

function drawRow(cells, row) {
  const bars = runsOf(cells, (cell) => cell.inverse).map(
    (run) =>
      `<rect x="${x(run[0].column)}" y="${y(row)}" width="${x(run.length) - MARGIN}" height="${CELL.height}" fill="${COLORS.text}"/>`,
  )
  const words = runsOf(
    cells,
    ({ text, color, bold }) => text !== ' ' && !BORDERS[text] && !BLOCKS.includes(text) && `${color}${bold}`,
  ).map((run) => {
    const [{ color, bold }] = run
    const places = run.map(({ column }) => x(column)).join(' ')
    return `<text x="${places}" y="${y(row) + 13.5}" fill="${color}"${bold ? ' font-weight="bold"' : ''}>${escaped(run.map(({ text }) => text).join(''))}</text>`
  })
  const borders = runsOf(cells, ({ text, color }) => BORDERS[text] && text + color).flatMap((run) =>
    (run[0].text === '─' ? [run] : run.map((cell) => [cell])).map((part) => drawBorder(part, row)),
  )
  const blocks = runsOf(cells, ({ text }) => BLOCKS.includes(text)).map((run) => {
    const length = run.reduce((sum, { text }) => sum + (BLOCKS.indexOf(text) + 1) / BLOCKS.length, 0)
    return `<rect x="${x(run[0].column)}" y="${y(row) + 2}" width="${(length * CELL.width).toFixed(1)}" height="${CELL.height - 4}" fill="${run[0].color}"/>`
  })
  return [...bars, ...blocks, ...borders, ...words].join('')
}

function drawBorder(run, row) {
  const [{ text, color, column }] = run
  const middle = [x(column + 0.5), y(row + 0.5)]
  const sides = {
    L: [x(column), middle[1]],
    R: [x(column + run.length), middle[1]],
    T: [middle[0], y(row)],
    B: [middle[0], y(row + 1)],
  }
  const [from, to] = [...BORDERS[text]].map((side) => sides[side])
  return `<path d="M${from}Q${middle} ${to}" stroke="${color}" fill="none"/>`
}

const cells = await capture()
const [width, height] = [x(COLUMNS) + MARGIN, y(ROWS) + MARGIN]
fs.writeFileSync(
  path.join(root, 'docs/explorer.svg'),
  [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" role="img"`,
    ` font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="14">`,
    '<title>The pxi explorer: stages above a table of records and a chart of their totals</title>',
    `<rect width="100%" height="100%" rx="8" fill="${COLORS.back}"/>`,
    ...cells.map(drawRow),
    '</svg>\n',
  ].join('\n'),
)
