/** The user's pattern runs in the explorer's own process, so it gets only a moment. */
import vm from 'node:vm'
import { codeOf } from '../../engine/system/system-error.ts'
import { overlay, restyle, slice, textOf, textWidth, type Line } from '../terminal/line.ts'
import { THEME } from '../terminal/style.ts'
import type { Sheet } from './sheet.ts'

const FINDING_MS = 1000
const MARKING_MS = 50

export interface Match {
  readonly row: number
  readonly column: number
  /** Where in the column's text it starts. */
  readonly offset: number
}

let context: vm.Context | undefined

function within<Result>(timeout: number, work: () => Result): Result | 'tooSlow' {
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

/** The nearest match after or before a place, going round at the ends. */
export function findMatch(
  sheet: Sheet,
  pattern: RegExp,
  from: { readonly row: number; readonly column: number },
  direction: 1 | -1,
): Match | undefined | 'tooSlow' {
  return within(FINDING_MS, () => {
    for (let distance = 0; distance <= sheet.length; distance++) {
      const row = (from.row + direction * distance + sheet.length) % sheet.length
      const matches = sheet
        .textsAt(row)
        .map((text, column) => ({ row, column, offset: text.search(pattern) }))
        .filter(
          ({ column, offset }) => offset >= 0 && (distance > 0 || (column - from.column) * direction > 0),
        )
      if (matches.length > 0) return matches.at(direction > 0 ? 0 : -1)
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
