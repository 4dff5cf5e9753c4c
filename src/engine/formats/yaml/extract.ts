import { isSame } from '../editing/compare.ts'
import { commentsStart } from '../editing/line-list.ts'
import { lineEndOf, lineStartOf } from '../editing/spans.ts'
import { columnOf } from './habits.ts'
import type { Entry } from './nodes.ts'
import { parseYaml } from './parser.ts'
import { NO_LIMITS } from './restyle.ts'

/** The text of the outermost collection that equals `part`, with its comments, moved to the margin. */
export function extractYaml(text: string, part: unknown): string | undefined {
  const pending: Entry[] = [...(parseYaml(text, NO_LIMITS, true).root.entries ?? [])]
  for (const { start, node } of pending) {
    if (!node.entries) continue
    if (!isSame(node.value, part)) {
      for (const entry of node.entries) pending.push(entry)
      continue
    }
    if (node.form !== 'block') return text.slice(node.start, node.end)
    const floor = lineEndOf(text, start) + 1
    const lineStart = lineStartOf(text, node.start)
    const top =
      lineStart < floor ? node.start : commentsStart(text, lineStart, { comment: /^[ \t]*(?:#|$)/, floor })
    const margin = new RegExp(`^ {1,${columnOf(text, node.start) || 1}}`, 'gm')
    const lines = text.slice(top, lineEndOf(text, node.end))
    return node.start === lineStart ? lines : lines.replace(margin, '')
  }
  return undefined
}
