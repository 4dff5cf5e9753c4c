/** The words for what is wrong with JSON text. */

/** A place in the input. Lines and columns count from 1, and a column is a character. */
export interface Mark {
  readonly offset: number
  readonly line: number
  readonly column: number
}

export interface Fault extends Mark {
  readonly problem: string
  readonly found?: string
  readonly advice?: string
  /** Set where a limit was passed, and the text may well be valid. */
  readonly limit?: 'depth' | 'size'
}

export const END_OF_INPUT = 'the end of the input'
export const LONGEST_SHOWN = 24

/** `knownLine` is the line that the reader of the message has been told already. */
export function describeFault({ problem, found, advice, line, column }: Fault, knownLine?: number): string {
  const place = line === knownLine ? ` at column ${column}` : ` at line ${line}, column ${column}`
  const finding = found === undefined ? '' : `, found ${found}`
  return problem + (found === END_OF_INPUT ? '' : place) + finding + (advice ? `; ${advice}` : '')
}

/** Text from the input, short and safe to print. */
export function shown(text: string): string {
  if (text === '\n' || text === '\r') return 'the end of the line'
  if (/^[\p{C}\p{Z}]$/u.test(text))
    return `U+${text.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`
  if (text.length > LONGEST_SHOWN) return `"${text.slice(0, LONGEST_SHOWN)}…"`
  return text === '"' ? `'"'` : `"${text}"`
}

export function adviceOnWord(word: string): string | undefined {
  if (/^(?:true|false|null|none)$/i.test(word)) return 'JSON spells these true, false and null'
  if (/^-?0\d+$/.test(word)) return 'a number cannot have leading zeros'
  return undefined
}

export function adviceOnCharacter(
  character: string,
  place: 'key' | 'outermost' | 'other',
): string | undefined {
  if (place === 'outermost' && character === ',')
    return 'outside an array, values have no commas between them'
  if (place === 'outermost' && character === '`') return 'a Markdown fence is not JSON: remove that line'
  if (/['‘’“”]/.test(character)) return 'JSON strings need plain double quotes'
  return place === 'key' && /[\p{L}\d_$]/u.test(character) ? 'JSON keys need double quotes' : undefined
}

const OTHER_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^\s*<[?!a-z]/i, 'this looks like HTML or XML; --from text reads it as lines'],
  [/^(?:---|%YAML|- |[a-z_][\w.-]*:(?: |$))/i, 'if this is YAML, use --from yaml'],
  [/^(?:\[\[?[a-z_][\w.-]*\]\]?\s*$|[\w.-]+ = )/i, 'if this is TOML, use --from toml'],
  [/^[\w.-]+=/, 'if this is logfmt, use --from logfmt'],
  [/^[^[{\t]*\t/, 'if this is TSV, use --from tsv'],
  [/^(?:"[^"]*"|[^[{",;]*)[,;]/, 'if this is CSV, use --from csv'],
  [/^[^[{"'`/\x1e]/, 'to read lines of text, use --from text'],
]

/** For an input whose very first line is not JSON. */
export function adviceOnFormat(firstLine: string): string | undefined {
  return OTHER_FORMATS.find(([pattern]) => pattern.test(firstLine))?.[1]
}
