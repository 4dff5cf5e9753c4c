/** The codes of the characters that readers and writers look for. The kernel has its own, with types. */
export const TAB = 0x09
export const LF = 0x0a
export const CR = 0x0d
export const RECORD_SEPARATOR = 0x1e
export const SPACE = 0x20
export const QUOTE = 0x22
export const STAR = 0x2a
export const PLUS = 0x2b
export const COMMA = 0x2c
export const MINUS = 0x2d
export const DOT = 0x2e
export const SLASH = 0x2f
export const ZERO = 0x30
export const NINE = 0x39
export const COLON = 0x3a
export const EQUALS = 0x3d
export const OPEN_BRACKET = 0x5b
export const BACKSLASH = 0x5c
export const CLOSE_BRACKET = 0x5d
export const OPEN_BRACE = 0x7b
export const CLOSE_BRACE = 0x7d
export const DELETE = 0x7f

/** The one bit in which a small letter differs from its capital. */
export const LOWER_CASE_BIT = 0x20
