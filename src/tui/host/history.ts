/** Earlier pipelines, one JSON object a line. docs/explorer.md gives the format, which later releases must open. */
import fs from 'node:fs'
import path from 'node:path'
import type { Stage } from '../../engine/model/pipeline.ts'
import { stateFolder } from '../../engine/system/state-folder.ts'

const MOST_ENTRIES = 1000

function historyFile(): string {
  return path.join(stateFolder(), 'history.jsonl')
}

function readLines(): string[] {
  try {
    return fs.readFileSync(historyFile(), 'utf8').split('\n').filter(Boolean)
  } catch {
    return []
  }
}

/** The latest first, each only once. A line that is not understood is passed over. */
export function readHistory(): Stage[][] {
  const pipelines = readLines().map(stagesOf).reverse()
  return [
    ...new Map(
      pipelines.filter((stages) => stages.length > 0).map((stages) => [JSON.stringify(stages), stages]),
    ).values(),
  ]
}

function stagesOf(line: string): Stage[] {
  try {
    const stages = (JSON.parse(line) as { stages: Stage[] }).stages.map(({ verb, args }) => ({ verb, args }))
    const isValid = stages.every(
      ({ verb = '', args }) =>
        [verb, ...args].every((text) => typeof text === 'string') && Array.isArray(args),
    )
    return isValid ? stages : []
  } catch {
    return []
  }
}

/** A history that cannot be written is not worth a message. */
export function addToHistory(stages: readonly Stage[]): void {
  if (stages.length === 0) return
  try {
    const file = historyFile()
    fs.mkdirSync(path.dirname(file), { recursive: true, mode: 0o700 })
    // Appending lets several explorers share the file.
    fs.appendFileSync(file, `${JSON.stringify({ time: new Date().toISOString(), stages })}\n`, {
      mode: 0o600,
    })
    const lines = readLines()
    if (lines.length <= 2 * MOST_ENTRIES) return
    const shorter = `${file}.${process.pid}`
    fs.writeFileSync(shorter, `${lines.slice(-MOST_ENTRIES).join('\n')}\n`, { mode: 0o600 })
    fs.renameSync(shorter, file)
  } catch {
    return
  }
}
