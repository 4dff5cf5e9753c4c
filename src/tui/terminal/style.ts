/** Attributes in the low bits and one colour above them, so that styles combine with `|`. */
export type Style = number

export const PLAIN = 0
export const BOLD = 1
export const DIM = 2
export const INVERSE = 4

const ATTRIBUTES = 15
const color = (code: number): Style => code << 4

// Of the terminal's own palette, only these four read well on both light and dark backgrounds.
const RED = color(31)
const GREEN = color(32)
const MAGENTA = color(35)
const CYAN = color(36)

export const THEME = {
  accent: CYAN,
  key: CYAN,
  string: GREEN,
  number: MAGENTA,
  keyword: BOLD,
  quiet: DIM,
  problem: RED,
  warning: MAGENTA | BOLD,
  match: INVERSE | MAGENTA,
} as const

export function withoutColor(style: Style): Style {
  return style & ATTRIBUTES
}

const SET_CODES = new Map([
  [1, BOLD],
  [2, DIM],
  [7, INVERSE],
])
const RESET_CODES = new Map([
  [22, BOLD | DIM],
  [27, INVERSE],
  [39, ~ATTRIBUTES],
  [0, ~0],
])

/** The escape sequence that sets exactly this style. */
export function sequenceOf(style: Style): string {
  let codes = '0'
  for (const [code, attribute] of SET_CODES) if (style & attribute) codes += `;${code}`
  return `\x1b[${codes}${style > ATTRIBUTES ? `;${style >> 4}` : ''}m`
}

/** The style that holds after one code of such a sequence. */
export function afterCode(style: Style, code: number): Style {
  if (code >= 30 && code <= 37) return withoutColor(style) | color(code)
  return (style | (SET_CODES.get(code) ?? 0)) & ~(RESET_CODES.get(code) ?? 0)
}
