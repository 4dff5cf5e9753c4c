/** A path as the argument of a verb. No expression can stand there, so its names need no dot and may hold hyphens. */
import type { Segment, Selector } from '../model/path.ts'
import { isIndexKey } from '../values/layout.ts'
import { QUOTED, selectorOf } from './dot-path.ts'
import { parseJsonPath } from './json-path.ts'

const NAME = String.raw`(?:\\.|[^.[\]\\()|=*?"'])+`
const STEP = String.raw`(^|\.\.?)(${NAME})|(\.{0,2})\[\s*(-?\d+|${QUOTED})?\s*\]`

/** Gives nothing unless the whole text is steps. Throws a `UsageError` for JSONPath with a mistake. */
export function parseListedPath(argument: string): Segment[] | undefined {
  const text = argument.trim()
  if (text === '.' || text === '$') return []
  if (/^\$[.[]/.test(text)) return parseJsonPath(text)
  const segments: Segment[] = []
  const pattern = new RegExp(STEP, 'y')
  while (pattern.lastIndex < text.length) {
    const step = pattern.exec(text)
    if (!step) return undefined
    const [, dotsBeforeName, name, dotsBeforeBracket, inside] = step
    const selectors = name === undefined ? [selectorOf(inside)] : selectorsOf(name.replace(/\\(.)/g, '$1'))
    if (!selectors.every((each) => each !== undefined)) return undefined
    segments.push({ selectors, descendant: (dotsBeforeName ?? dotsBeforeBracket) === '..' })
  }
  return segments
}

/** `tags.0` is an item or a member. */
function selectorsOf(name: string): Selector[] {
  const member: Selector = { kind: 'name', name }
  return isIndexKey(name) ? [member, { kind: 'index', index: Number(name) }] : [member]
}
