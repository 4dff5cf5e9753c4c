/** The pieces of a strftime format, for reading and for writing. */
export interface Directive {
  readonly letter: string
  /** `-` for no padding, `_` for spaces, `0` for zeros, `^` for capitals, `:` for an offset with a colon. */
  readonly flag: string | undefined
  readonly width: number | undefined
}

/** What each stands for in the POSIX locale. */
const SHORTHANDS: Readonly<Record<string, string>> = {
  c: '%a %b %e %H:%M:%S %Y',
  D: '%m/%d/%y',
  F: '%Y-%m-%d',
  h: '%b',
  n: '\n',
  r: '%I:%M:%S %p',
  R: '%H:%M',
  t: '\t',
  T: '%H:%M:%S',
  x: '%m/%d/%y',
  X: '%H:%M:%S',
}

/** Literal text, and directives whose letters are keys of `known`. */
export function piecesOf(format: string, known: object): (string | Directive)[] {
  const pieces = [...format.matchAll(/%([-_0^+:])?(\d{1,2})?[EO]?(.?)|[^%]+/gs)]
  return pieces.flatMap(([text, flag, width, letter]): (string | Directive)[] => {
    if (letter === undefined) return [text]
    if (letter === '%') return ['%']
    if (Object.hasOwn(SHORTHANDS, letter)) return piecesOf(SHORTHANDS[letter], known)
    if (Object.hasOwn(known, letter)) return [{ letter, flag, width: width ? Number(width) : undefined }]
    throw new Error(
      `the format has ${JSON.stringify(text)}, which is no directive. For a percent sign, write %%`,
    )
  })
}

/** A format without a directive gives the same for every time, so it was written for another library. */
export function checkedFormat(format: unknown, helper: string): string {
  if (typeof format === 'string' && format.includes('%')) return format
  const found = typeof format === 'string' ? `, but found ${JSON.stringify(format)}` : ''
  throw new Error(`${helper} needs a format with % directives, such as "%Y-%m-%d %H:%M:%S"${found}`)
}
