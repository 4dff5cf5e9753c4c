/** What a search looks at. A pattern can run away, so it gets only a moment. */
import vm from 'node:vm'
import type { Step } from '../../engine/model/path.ts'
import { codeOf } from '../../engine/system/system-error.ts'
import { overlay, restyle, slice, textOf, textWidth, type Line } from '../terminal/line.ts'
import { THEME } from '../terminal/style.ts'
import type { Sheet } from './sheet.ts'
import { childOf, jsonOf, plainTextOf, stepsOf, type Found } from './values.ts'

const FINDING_MS = 1000
const MARKING_MS = 50

export const TOO_SLOW = 'That pattern takes too long'

export interface Place {
  readonly row: number
  readonly column: number
}

let context: vm.Context | undefined

export function within<Result>(timeout: number, work: () => Result): Result | 'tooSlow' {
  context ??= vm.createContext()
  context.work = work
  try {
    return vm.runInContext('work()', context, { timeout }) as Result
  } catch (error) {
    if (codeOf(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return 'tooSlow'
    throw error
  }
}

/** Ignores letter case unless the text has a capital. Throws a `SyntaxError`. */
export function patternOf(text: string): RegExp {
  return new RegExp(text, /(?<!\\)\p{Lu}/u.test(text) ? 'g' : 'gi')
}

/** A node of the tree as a search sees it. */
export function nodeText(step: Step | undefined, found: Found): string {
  return (
    (typeof step === 'string' ? `${step}: ` : '') + (stepsOf(found.value).length > 0 ? '' : jsonOf(found))
  )
}

/** Whether anything in this value matches. The panes and the search of a whole file must agree on that. */
export function holdsMatch(
  found: Found,
  pattern: RegExp,
  searched: 'values' | 'nodes',
  step?: Step,
): boolean {
  const steps = stepsOf(found.value)
  const text =
    searched === 'nodes' ? nodeText(step, found) : steps.length === 0 ? plainTextOf(found) : undefined
  if (text !== undefined && text.search(pattern) >= 0) return true
  return steps.some((each) => holdsMatch(childOf(found.value, each)!, pattern, searched, each))
}

/** The nearest match after or before a place, up to the end of the sheet. */
export function findMatch(
  sheet: Sheet,
  pattern: RegExp,
  from: Place,
  direction: 1 | -1,
): Place | undefined | 'tooSlow' {
  return within(FINDING_MS, () => {
    for (let row = from.row; row >= 0 && row < sheet.length; row += direction) {
      const columns = sheet.matchesAt?.(row, pattern) ?? (sheet.textAt!(row).search(pattern) < 0 ? [] : [0])
      const ahead = columns.filter((column) => row !== from.row || (column - from.column) * direction > 0)
      if (ahead.length > 0) return { row, column: ahead.at(direction > 0 ? 0 : -1)! }
    }
    return undefined
  })
}

export function markMatches(lines: readonly Line[], pattern: RegExp): readonly Line[] {
  const marked = within(MARKING_MS, () =>
    lines.map((line) => {
      const text = textOf(line)
      return [...text.matchAll(pattern)].reduce((result, match) => {
        const from = textWidth(text.slice(0, match.index))
        const found = slice(line, from, from + textWidth(match[0]))
        return found.length > 0
          ? overlay(
              result,
              restyle(found, () => THEME.match),
              from,
            )
          : result
      }, line)
    }),
  )
  return marked === 'tooSlow' ? lines : marked
}
