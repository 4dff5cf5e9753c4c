/** The main table: each workload, by pxi and by every peer that can do it. */
import path from 'node:path'
import { drawChart } from '../chart.mjs'
import { findDifference } from '../compare.mjs'
import { DATASETS } from '../datasets.mjs'
import { ensureFile } from '../generate.mjs'
import { race, run, SCRATCH, shellWords, warm } from '../measure.mjs'
import { code, count, machine, megabytes, seconds, speedUp, table } from '../report.mjs'
import { TOOLS, versionOf } from '../tools.mjs'
import { commandFor, WORKLOADS } from '../workloads.mjs'

// Enough for every kind of record, and quick even for the slowest tool.
const SLOW_CHECK_ROWS = 100_000

const [PXI] = TOOLS

function chooseTools(names) {
  const unknown = names?.find((name) => !TOOLS.some((tool) => tool.name === name))
  if (unknown)
    throw new Error(`no tool "${unknown}": choose from ${TOOLS.map(({ name }) => name).join(', ')}`)
  return TOOLS.filter((tool) => tool === PXI || !names || names.includes(tool.name))
    .map((tool) => ({ ...tool, version: versionOf(tool) }))
    .filter((tool) => tool.version)
}

/** How each tool that can do the workload is run. A row's only rival is run in full, however slow. */
function planEntries(workload, tools, settings) {
  const able = tools.filter((tool) => commandFor(workload, tool, ''))
  const hasQuickPeer = TOOLS.some((tool) => tool.peer && !tool.slow && workload[tool.name])
  return able.map((tool) => {
    const isSlow = tool.slow || (tool.peer && workload.allPeersAreSlow)
    const isSpared = isSlow && hasQuickPeer
    return {
      tool,
      size: isSpared ? settings.slowRows : settings.rows,
      repeats: isSpared ? settings.slowRepeats : settings.repeats,
      checkSize: isSlow ? Math.min(SLOW_CHECK_ROWS, settings.checkRows) : settings.checkRows,
    }
  })
}

/** By tool name, what stands in place of its time: `{wrong}`, `{failure}` or `{over}`. */
async function checkAnswers(workload, entries, { data, limit }) {
  const [ours, theirs] = ['ours', 'theirs'].map((name) => path.join(SCRATCH, name))
  const checked = entries.filter(({ tool }) => tool.name !== 'pxi' && tool.answers !== false)
  const problems = {}
  for (const size of new Set(checked.map(({ checkSize }) => checkSize))) {
    const file = await ensureFile(DATASETS, workload.input, size, data)
    const answer = (tool, outputFile) => run(commandFor(workload, tool, file), { limit, outputFile })
    const ourRun = await answer(PXI, ours)
    if (!ourRun.wall) return { pxi: ourRun }
    for (const { tool } of checked.filter(({ checkSize }) => checkSize === size)) {
      const theirRun = await answer(tool, theirs)
      const wrong = theirRun.wall && findDifference(ours, theirs, workload)
      if (wrong || !theirRun.wall) problems[tool.name] = wrong ? { wrong } : theirRun
    }
  }
  return problems
}

function scale(result, factor) {
  if (factor === 1 || result.failure) return result
  if (result.over) return { over: result.over * factor }
  return { wall: result.wall * factor, cpu: result.cpu && result.cpu * factor, scaled: true }
}

/** By tool name, its medians. */
async function measureWorkload(workload, tools, settings) {
  const entries = planEntries(workload, tools, settings)
  const problems = await checkAnswers(workload, entries, settings)
  const racing = entries.filter(({ tool }) => !problems[tool.name])
  const contenders = []
  for (const { tool, size, repeats } of racing) {
    const file = await ensureFile(DATASETS, workload.input, size, settings.data)
    contenders.push({ command: commandFor(workload, tool, file), repeats })
  }
  for (const file of new Set(contenders.map(({ command }) => command.stdin))) warm(file)
  const medians = await race(contenders, settings.limit)

  const results = {}
  for (const entry of entries) {
    const { tool, size } = entry
    const result = problems[tool.name] ?? scale(medians[racing.indexOf(entry)], settings.rows / size)
    if (result.wrong || (result.failure && !tool.peer)) process.exitCode = 1
    const problem = result.wrong ?? result.failure
    if (problem) console.error(`${workload.name}, ${tool.title}: ${problem}`)
    results[tool.name] = result
  }
  return results
}

function fastestPeer(results, tools) {
  const finished = tools.filter((tool) => tool.peer && results[tool.name]?.wall)
  return finished.toSorted((a, b) => results[a.name].wall - results[b.name].wall)[0]
}

function tablesOf(rows, tools) {
  const byTool = (cell) => (row) => tools.map((tool) => cell(row.results[tool.name]))
  const titles = tools.map(({ title }) => title)
  const ratios = ({ results, peer }) => [
    speedUp(results.pxi, results[peer?.name]),
    speedUp(results.pxi, results.baseline),
  ]
  const section = (heading, header, cells, textColumns) => {
    const body = rows.map((row) => [row.workload.name, ...cells(row)])
    return `### ${heading}\n\n${table(['Row', ...header], body, textColumns)}`
  }
  const pxiArguments = ({ pxi }) => shellWords(pxi('').slice(0, -1)).replace(/\S*\/programs\//, '')
  return [
    section('Wall seconds', [...titles, 'Against the fastest peer', 'Against the baseline'], (row) => [
      ...byTool(seconds)(row),
      ...ratios(row),
    ]),
    section(
      'CPU seconds',
      titles,
      byTool((result) => seconds(result, 'cpu')),
    ),
    section('Peak memory in MB', titles, byTool(megabytes)),
    section(
      'What each row runs',
      ['Input', 'Arguments of pxi'],
      ({ workload }) => [code(workload.input), code(pxiArguments(workload))],
      3,
    ),
  ]
}

function chartOf(rows, versions, settings) {
  const bars = rows.flatMap(({ workload, results, peer }) => {
    const { wall: rivalWall, scaled } = results[peer?.name ?? 'baseline'] ?? {}
    const rival = `${peer?.title ?? 'Baseline'}${scaled ? ', estimated' : ''}`
    const { wall } = results.pxi
    return wall && rivalWall ? [{ name: workload.name, wall, rival, rivalWall }] : []
  })
  return drawChart({
    title: `pxi against the fastest peer, at ${count(settings.rows)} rows`,
    subtitle:
      'Median wall time: shorter is better. Each row has its own scale. On the right, how many times as fast pxi is.',
    rows: bars,
    notes: [versions, machine()],
  })
}

function methodOf({ rows, repeats, slowRows, slowRepeats, checkRows }) {
  const runs = (number) => (number === 1 ? 'one run' : `medians of ${number} runs`)
  const scaled = slowRows < rows ? ` on ${count(slowRows)} rows, with the time scaled up and marked ~` : ''
  return (
    `${count(rows)} rows, ${runs(repeats)}. For the slow tools: ${runs(slowRepeats)}${scaled}. ` +
    `Answers were compared at ${count(checkRows)} rows, and for the slow tools at ${count(Math.min(SLOW_CHECK_ROWS, checkRows))}.`
  )
}

export async function peers(settings) {
  const tools = chooseTools(settings.tools)
  const rows = []
  for (const workload of WORKLOADS.filter(({ name }) => settings.only.test(name))) {
    const results = await measureWorkload(workload, tools, settings)
    rows.push({ workload, results, peer: fastestPeer(results, tools) })
    const times = Object.entries(results).map(([name, result]) => `${name} ${seconds(result)}`)
    console.error(`${workload.name}: ${times.join(', ')}`)
  }
  const versions = tools
    .filter(({ ours }) => !ours)
    .map(({ title, version }) => `${title} ${version}`)
    .join(', ')
  return {
    parts: [...tablesOf(rows, tools), `${methodOf(settings)}\n${versions}.`],
    chart: chartOf(rows, versions, settings),
  }
}
