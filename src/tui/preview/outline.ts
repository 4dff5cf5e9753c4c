const STRUCTURE = /"[^"\\]*(?:\\.[^"\\]*)*"?|[[\]{},]/g

/** The beginning of a JSON text as a whole value: what is unfinished is dropped, and the brackets are closed. */
export function closeOff(beginning: string): string {
  const closers: string[] = []
  let end = 0
  for (const { 0: token, index } of beginning.matchAll(STRUCTURE)) {
    if (token.startsWith('"')) continue
    if (token === '[' || token === '{') closers.push(token === '[' ? ']' : '}')
    else if (token !== ',') closers.pop()
    end = token === ',' ? index : index + 1
    if (closers.length === 0) break
  }
  return beginning.slice(0, end) + closers.toReversed().join('')
}
