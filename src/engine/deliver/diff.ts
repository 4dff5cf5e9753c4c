/** `--diff`: what `--in-place` would do, as a unified diff. Lines are bytes here, so that `patch` finds them. */
import type * as Diff from 'diff'
import type { Sink } from '../model/sink.ts'
import type { Input, Storage } from '../model/source.ts'
import { fullHeapError } from '../system/heap.ts'
import { loadPackage } from '../system/installation.ts'
import { visibleLines } from '../values/visible.ts'
import { editInto } from './editing.ts'
import { EMPTY, type Runs, shortfallOf } from './runs.ts'
import { blocksOf, encodedAs, quietText, type Survey } from './text-style.ts'

const CONTEXT = 3
const LINES_PER_WRITE = 4096
/** The search takes the square of this. Beyond it, as after a large sort, all lines count as replaced. */
const MOST_MOVED_LINES = 2000
const COLORS: Readonly<Record<string, string | undefined>> = { '-': '31', '+': '32', '@': '36' }

export async function showDiff(runs: Runs, input: Input, found: Survey): Promise<void> {
  const { pipeline, destination, signal } = runs.setup
  const terminal = destination?.terminal
  const isDecoded = terminal || found.storage.encoding.startsWith('utf-16')
  const storage: Storage = isDecoded
    ? { ...found.storage, encoding: 'utf-8', byteOrderMark: false }
    : found.storage
  const [before, after] = [new Lines(), new Lines()]
  const { ran, flaw } = await editInto(runs, input, found, encodedAs(storage, after))
  const reason = shortfallOf(ran) ?? flaw
  if (reason !== undefined) return runs.keepInput(input.name, reason)
  if (ran.recordsRead + ran.results === 0) return

  const oldText = encodedAs(storage, before)
  for await (const bytes of blocksOf(quietText(input, { ...pipeline.options, skipLines: 0 }), signal))
    await oldText.write(bytes)
  const lines = unifiedDiff(input.name, before.all(), after.all())
  if (lines.length > 0 && ran.results === 0) return runs.keepInput(input.name, EMPTY)
  for (let at = 0; at < lines.length; at += LINES_PER_WRITE) {
    const shown = lines.slice(at, at + LINES_PER_WRITE).map((line, index) => {
      const text = terminal ? forTerminal(line) : line
      const color = destination?.color && (at + index < 2 ? '1' : COLORS[line[0]])
      return color ? `\x1b[${color}m${text}\x1b[0m\n` : `${text}\n`
    })
    await destination?.write(Buffer.from(shown.join(''), 'latin1'))
  }
}

function forTerminal(line: string): string {
  return Buffer.from(visibleLines(Buffer.from(line, 'latin1').toString().replace(/\r$/, ''))).toString(
    'latin1',
  )
}

class Lines implements Sink {
  readonly #lines: string[] = []
  #open = ''

  write(bytes: Buffer): void {
    const pieces = bytes.toString('latin1').split(/(?<=\n)/)
    pieces[0] = this.#open + pieces[0]
    this.#open = bytes.at(-1) === 0x0a ? '' : pieces.pop()!
    for (const line of pieces) this.#lines.push(line)
    const error = fullHeapError({
      subject: '--diff holds',
      advice: 'Compare the result of --keep-layout with diff',
    })
    if (error) throw error
  }

  /** Each with its line end, if it has one. */
  all(): string[] {
    return this.#open === '' ? this.#lines : [...this.#lines, this.#open]
  }
}

/** Lines `from` to `to` of the old text give way to `newFrom` to `newTo` of the new. */
interface Change {
  readonly from: number
  readonly to: number
  readonly newFrom: number
  readonly newTo: number
}

function unifiedDiff(name: string, before: readonly string[], after: readonly string[]): string[] {
  const hunks: Change[][] = []
  for (const change of changesBetween(before, after)) {
    const last = hunks.at(-1)
    if (last && change.from - last.at(-1)!.to <= 2 * CONTEXT) last.push(change)
    else hunks.push([change])
  }
  const lines = hunks.length > 0 ? [`--- ${labelOf(name)}`, `+++ ${labelOf(name)}`] : []
  const add = (mark: string, from: readonly string[]): void => {
    for (const line of from) {
      if (line.endsWith('\n')) lines.push(mark + line.slice(0, -1))
      else lines.push(mark + line, '\\ No newline at end of file')
    }
  }
  const range = (start: number, end: number): string => `${start + Number(end > start)},${end - start}`
  for (const hunk of hunks) {
    const [first, last] = [hunk[0], hunk.at(-1)!]
    const [above, below] = [Math.min(CONTEXT, first.from), Math.min(CONTEXT, before.length - last.to)]
    lines.push(
      `@@ -${range(first.from - above, last.to + below)} +${range(first.newFrom - above, last.newTo + below)} @@`,
    )
    let at = first.from - above
    for (const { from, to, newFrom, newTo } of hunk) {
      add(' ', before.slice(at, from))
      add('-', before.slice(from, to))
      add('+', after.slice(newFrom, newTo))
      at = to
    }
    add(' ', before.slice(at, at + below))
  }
  return lines
}

/** A line that only one side has cannot match. Leaving those out makes the search short for nearly every edit. */
function changesBetween(before: readonly string[], after: readonly string[]): Change[] {
  const sharedIn = (lines: readonly string[], others: ReadonlySet<string>): number[] =>
    [...lines.keys()].filter((index) => others.has(lines[index]))
  const [olds, news] = [sharedIn(before, new Set(after)), sharedIn(after, new Set(before))]
  const [oldLines, newLines] = [olds.map((index) => before[index]), news.map((index) => after[index])]
  const isAligned =
    oldLines.length === newLines.length && oldLines.every((line, index) => line === newLines[index])
  const parts = isAligned
    ? [{ count: olds.length, added: false, removed: false }]
    : loadPackage<typeof Diff>('diff').diffArrays(oldLines, newLines, { maxEditLength: MOST_MOVED_LINES })

  const changes: Change[] = []
  let [from, newFrom] = [0, 0]
  const match = (to: number, newTo: number): void => {
    if (to > from || newTo > newFrom) changes.push({ from, to, newFrom, newTo })
    ;[from, newFrom] = [to + 1, newTo + 1]
  }
  let [oldAt, newAt] = [0, 0]
  for (const { count, added, removed } of parts ?? []) {
    if (added) newAt += count
    else if (removed) oldAt += count
    else for (let left = count; left > 0; left--) match(olds[oldAt++], news[newAt++])
  }
  if (!parts && before.length === after.length)
    before.forEach((line, index) => line === after[index] && match(index, index))
  match(before.length, after.length)
  return changes
}

/** As git writes a name: in quotes if it has odd characters, and with a tab after it if it has spaces. */
function labelOf(name: string): string {
  const bytes = Buffer.from(name).toString('latin1')
  const escaped = bytes.replace(
    /["\\\0-\x1f\x7f]/g,
    (each) => `\\${each.charCodeAt(0).toString(8).padStart(3, '0')}`,
  )
  return escaped !== bytes ? `"${escaped}"` : bytes.includes(' ') ? `${bytes}\t` : bytes
}
