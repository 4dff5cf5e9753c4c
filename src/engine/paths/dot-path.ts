/** Paths in the style of shorthand: `.rows[].user["first name"]`, `..id`. */
import type { Segment, Selector } from '../model/path.ts'

export const NAME = String.raw`[\p{ID_Start}_$][\p{ID_Continue}$]*`
export const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`
// A question mark after a step is allowed, since no step fails on a missing parent.
const STEP = String.raw`\s*(?:(\.\.?)(${NAME})|(\.{0,2})\[\s*(-?\d+|${QUOTED})?\s*\])\??`

/** Gives nothing unless the whole text is steps. */
export function parseDotPath(text: string): Segment[] | undefined {
  const segments: Segment[] = []
  const pattern = new RegExp(STEP, 'uy')
  while (pattern.lastIndex < text.length) {
    const step = pattern.exec(text)
    if (!step) return undefined
    const [, dotsBeforeName, name, dotsBeforeBracket, inside] = step
    const selector: Selector | undefined = name === undefined ? selectorOf(inside) : { kind: 'name', name }
    if (!selector) return undefined
    const descendant = (dotsBeforeName ?? dotsBeforeBracket) === '..'
    const measures = name === 'length' && !descendant && pattern.lastIndex === text.length
    segments.push({ selectors: [selector], descendant, measures })
  }
  return segments
}

/** For what stands between brackets. */
export function selectorOf(inside: string | undefined): Selector | undefined {
  if (inside === undefined) return { kind: 'wildcard' }
  if (/^-?\d/.test(inside)) return { kind: 'index', index: Number(inside) }
  const name = unquote(inside)
  return name === undefined ? undefined : { kind: 'name', name }
}

/** Text in either kind of quote, with the escapes of JSON. Gives nothing for any other escape. */
export function unquote(quoted: string): string | undefined {
  const inner = quoted
    .slice(1, -1)
    .replace(/\\.|"/gs, (part) => (part === '"' ? '\\"' : part === "\\'" ? "'" : part))
  try {
    return JSON.parse(`"${inner}"`) as string
  } catch {
    return undefined
  }
}
