/** A value as the viewer shows it: all of it, with the real line ends of strings, and JSON inside them unfolded. */
import { parseJson } from '../../engine/formats/json/parse.ts'
import type { Step } from '../../engine/model/path.ts'
import { pathKey } from '../model/path.ts'
import { spaces, span, textOf, wrap, type Line } from '../terminal/line.ts'
import { THEME } from '../terminal/style.ts'
import { childOf, scalarSpan, stepsOf, type Found } from './values.ts'

const INDENT = 2
/** Paths deeper than this are no column of a table, so nothing opens at them. */
const DEEPEST_START = 4

export interface Unfolded {
  /** Wrapped to the width. */
  readonly rows: readonly Line[]
  /** By `pathKey`, the row on which a field starts. */
  readonly starts: ReadonlyMap<string, number>
  /** The rows on which a match starts, even one that is wrapped. */
  rowsMatching(pattern: RegExp): number[]
}

export function unfolded(root: Found, width: number): Unfolded {
  const rows: Line[] = []
  const starts = new Map<string, number>()
  /** Each line before it was wrapped, with the first of its rows and where in the text each of them ends. */
  const lines: { text: string; row: number; ends: number[] }[] = []

  function addLine(line: Line, depth: number): void {
    const indent = Math.min(depth * INDENT, width >> 1)
    const parts = wrap(line, width - indent, Infinity)
    let end = 0
    lines.push({
      text: textOf(line),
      row: rows.length,
      ends: parts.map((part) => (end += textOf(part).length)),
    })
    for (const part of parts) rows.push([spaces(indent), ...part])
  }

  function add(given: Found, path: readonly Step[]): void {
    if (path.length <= DEEPEST_START) starts.set(pathKey(path), rows.length)
    const inner = jsonIn(given.value)
    const found = inner ?? given
    const { value } = found
    const step = path.at(-1)
    const label =
      step === undefined
        ? []
        : [
            span(String(step) || '""', typeof step === 'number' ? THEME.quiet : THEME.key),
            span(': ', THEME.quiet),
          ]
    const depth = Math.max(0, path.length - 1)
    const steps = stepsOf(value)
    const isText = typeof value === 'string' && (step === undefined || value.includes('\n'))
    if (steps.length === 0 && !isText)
      return addLine(
        [...label, typeof value === 'string' ? span(`"${value}"`, THEME.string) : scalarSpan(found)],
        depth,
      )
    if (inner || step !== undefined)
      addLine([...label, ...(inner ? [span('JSON in a string', THEME.quiet)] : [])], depth)
    for (const text of isText ? value.split(/\r?\n/) : [])
      addLine([span(text.replaceAll('\t', '    '), THEME.string)], path.length)
    for (const each of steps) add(childOf(value, each)!, [...path, each])
  }

  add(root, [])
  return {
    rows,
    starts,
    rowsMatching(pattern) {
      const found = lines.flatMap(({ text, row, ends }) => {
        let part = 0
        return Array.from(text.matchAll(pattern), ({ index }) => {
          while (part < ends.length - 1 && ends[part] <= index) part++
          return row + part
        })
      })
      return [...new Set(found)]
    },
  }
}

function jsonIn(value: unknown): Found | undefined {
  if (typeof value !== 'string' || !/^\s*[[{]/.test(value)) return undefined
  try {
    const parsed = parseJson(value)
    return stepsOf(parsed).length > 0 ? { value: parsed } : undefined
  } catch {
    return undefined
  }
}
