/** How YAML documents stand beside one another in a file. */

const PREAMBLE = /(?:[ \t]*(?:#.*)?\r?\n)*/y

/** Comments at the top are the file's if a mark or an empty line parts them from the document. */
export function openingOf(text: string): number {
  const preamble = preambleOf(text)
  if (isAtStartMark(text, preamble.length)) return preamble.length
  return /^(?:[^]*\n)?[ \t]*\r?\n/.exec(preamble)?.[0].length ?? 0
}

export function markBetween(previous: string, next: string): string {
  const start = preambleOf(next).length
  if (/(?:^|\n)\.\.\.(?:[ \t].*)?\s*$/.test(previous.slice(-1000)) || isAtStartMark(next, start)) return ''
  return next[start] === '%' ? '...\n' : '---\n'
}

function preambleOf(text: string): string {
  PREAMBLE.lastIndex = 0
  return PREAMBLE.exec(text)![0]
}

function isAtStartMark(text: string, offset: number): boolean {
  return /^---(?:\s|$)/.test(text.slice(offset, offset + 4))
}

/** Whether the last line may be text under `|` or `>`, whose value then ends in the file's last line end. */
export function endsInBlockText(text: string): boolean {
  let least = Infinity
  for (const line of text.split(/\r?\n/).reverse()) {
    const indent = line.search(/[^ ]/)
    if (indent < 0 || indent >= least) continue
    // After `- key: |`, a line in the key's column is its sibling.
    const keyColumn = /^ *(?:- +)+(?=.*:\s)/.exec(line)?.[0].length ?? indent
    if (least < Infinity && least > keyColumn && /(?:^|\s)[|>][\d+]*(?:\s+#.*)?\s*$/.test(line)) return true
    if (indent === 0) return false
    least = indent
  }
  return false
}
