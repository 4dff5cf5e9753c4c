/** A quick test that rules out most lines of JSON before any is parsed for a search. */
import type { Searched } from '../model/protocol.ts'

const TOKEN =
  /\\(?:x[\da-f]{2}|u[\da-f]{4}|c[a-z]|k<[^>]*>|\d+|[^])|\[(?:\\[^]|[^\]\\])*\]|\{\d+(?:,\d*)?\}|[^]/gi
/** JSON writes these as they are. It does a colon and a space too, but a tree also has those after each key. */
const VERBATIM = /^(?:[\w!#%&',;<=>@`~/-]|\\[!#-/;-@[\]^`{-~])$/

/**
 * A pattern that finds something in the line of every record that `pattern` matches: for each alternative, the
 * longest text that it must contain. Nothing if one has no such text.
 */
export function sieveFor({ source, flags }: RegExp, searched: Searched): RegExp | undefined {
  const isVerbatim = (token: string): boolean =>
    VERBATIM.test(token) || (searched !== 'nodes' && /^[: ]$/.test(token))
  const alternatives: string[][][] = [[[]]]
  let depth = 0
  for (const [token] of source.matchAll(TOKEN)) {
    const runs = alternatives.at(-1)!
    if (token === '(' || token === ')') depth += token === '(' ? 1 : -1
    if (depth === 0 && token === '|') alternatives.push([[]])
    else if (depth === 0 && isVerbatim(token)) runs.at(-1)!.push(token)
    else {
      // What stands before such a quantifier may be absent.
      if (/^[*?{]/.test(token)) runs.at(-1)!.pop()
      runs.push([])
    }
  }
  const texts = alternatives.map((runs) => runs.reduce((a, b) => (b.length > a.length ? b : a)).join(''))
  return texts.includes('') ? undefined : new RegExp(texts.join('|'), flags)
}
