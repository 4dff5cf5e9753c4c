/** Plain text for a terminal of the usual width. */

export const PAGE_WIDTH = 80

/** Breaks lines between words. Lines after the first begin with `indent`, and the first is as much shorter. */
export function wrap(text: string, indent = ''): string {
  const room = Math.max(20, PAGE_WIDTH - indent.length)
  const line = new RegExp(`(.{1,${room}}|\\S+)(?: +|$)`, 'g')
  return text
    .split('\n')
    .flatMap((paragraph) =>
      paragraph === '' ? [''] : [...paragraph.matchAll(line)].map((match) => match[1]),
    )
    .map((each, index) => (index === 0 || each === '' ? each : indent + each))
    .join('\n')
}

/** Indented terms, with their texts aligned beside them. */
export function columns(rows: readonly (readonly [term: string, text: string])[]): string {
  const width = Math.max(...rows.map(([term]) => term.length)) + 4
  return rows
    .map(([term, text]) => (`  ${term}`.padEnd(width) + wrap(text, ' '.repeat(width))).trimEnd())
    .join('\n')
}
