/** Lets a patcher work on lines that end in LF, whatever the file's end in. */

/** `usual` is the file's first line end. Only where that is a lone CR does one end a line. */
export function withLfLines(text: string, usual: string, change: (text: string) => string): string {
  if (usual === '\n' && !text.includes('\r\n')) return change(text)
  const parts = text.split(usual === '\r' ? /(\r\n?|\n)/ : /(\r?\n)/)
  const lines = parts.filter((_, index) => index % 2 === 0)
  const ends = parts.filter((_, index) => index % 2 === 1)
  const changed = change(lines.join('\n')).split('\n')
  if (ends.every((end) => end === (ends[0] ?? usual))) return changed.join(ends[0] ?? usual)

  // In a mixture, each line keeps the end that it had, and a new one takes that of the line in its place.
  const shift = lines.length - changed.length
  let firstOfRest = changed.length
  while (firstOfRest > 0 && changed[firstOfRest - 1] === lines[firstOfRest - 1 + shift]) firstOfRest--
  const endOf = (index: number): string =>
    index === changed.length - 1 ? '' : (ends[index >= firstOfRest ? index + shift : index] ?? usual)
  return changed.map((line, index) => line + endOf(index)).join('')
}
