const MEANINGS: Readonly<Record<string, string>> = { '\\0': '\0', '\\t': '\t', '\\n': '\n', '\\r': '\r' }

/** Decodes `\0`, `\t`, `\n` and `\r` in an option's value, since those characters are hard to type in a shell. */
export function decodeTypedEscapes(text: string): string {
  return text.replace(/\\[0tnr]/g, (escape) => MEANINGS[escape])
}
