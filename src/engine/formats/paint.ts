/** The colours of the writers, from the terminal's own palette. */
export type Paint = (text: string) => string

export interface Palette {
  /** Keys and column names. */
  readonly name: Paint
  readonly string: Paint
  readonly number: Paint
  /** `true`, `false` and `null`. */
  readonly literal: Paint
}

const style =
  (code: string): Paint =>
  (text) =>
    text && `\x1b[${code}m${text}\x1b[0m`
const unpainted: Paint = (text) => text

const COLORED: Palette = {
  name: style('1;34'),
  string: style('32'),
  number: style('36'),
  literal: style('35'),
}
const PLAIN: Palette = { name: unpainted, string: unpainted, number: unpainted, literal: unpainted }

export function paletteFor(color: boolean): Palette {
  return color ? COLORED : PLAIN
}
