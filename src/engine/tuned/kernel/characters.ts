export const TAB: u32 = 0x09
export const LF: u32 = 0x0a
export const CR: u32 = 0x0d
export const SPACE: u32 = 0x20
export const QUOTE: u32 = 0x22
export const APOSTROPHE: u32 = 0x27
export const STAR: u32 = 0x2a
export const PLUS: u32 = 0x2b
export const COMMA: u32 = 0x2c
export const MINUS: u32 = 0x2d
export const DOT: u32 = 0x2e
export const SLASH: u32 = 0x2f
export const ZERO: u32 = 0x30
export const NINE: u32 = 0x39
export const COLON: u32 = 0x3a
export const EQUALS: u32 = 0x3d
export const LETTER_T: u32 = 0x54
export const LETTER_Z: u32 = 0x5a
export const OPEN_BRACKET: u32 = 0x5b
export const BACKSLASH: u32 = 0x5c
export const CLOSE_BRACKET: u32 = 0x5d
export const LETTER_A: u32 = 0x61
export const LETTER_E: u32 = 0x65
export const LETTER_U: u32 = 0x75
export const OPEN_BRACE: u32 = 0x7b
export const CLOSE_BRACE: u32 = 0x7d
/** Or-ed into a letter, it gives the lower case. */
export const LOWER_CASE: u32 = 0x20

// Four letters, as a little-endian load gives them.
export const WORD_TRUE: u32 = 0x65757274
export const WORD_FALS: u32 = 0x736c6166
export const WORD_NULL: u32 = 0x6c6c756e

// @inline
export function byteAt(at: usize): u32 {
  return load<u8>(at)
}

// @inline
export function isDigit(byte: u32): bool {
  return byte - ZERO < 10
}

/** Gives 0 if no line ends at `at`. */
// @inline
export function afterLineEnd(at: usize): usize {
  if (byteAt(at) == LF) return at + 1
  return load<u16>(at) == (CR | (LF << 8)) ? at + 2 : 0
}

/** What a backslash and this letter stand for, or 0. */
export function unescaped(letter: u32): u32 {
  if (letter == QUOTE || letter == BACKSLASH || letter == SLASH) return letter
  if (letter == 0x6e) return LF
  if (letter == 0x74) return TAB
  if (letter == 0x72) return CR
  if (letter == 0x62) return 0x08
  return letter == 0x66 ? 0x0c : 0
}

/** The letter that follows a backslash to stand for this character, or 0. */
export function escapeLetter(byte: u32): u32 {
  if (byte == QUOTE || byte == BACKSLASH) return byte
  if (byte == LF) return 0x6e
  if (byte == TAB) return 0x74
  if (byte == CR) return 0x72
  if (byte == 0x08) return 0x62
  return byte == 0x0c ? 0x66 : 0
}

/** The number that four hexadecimal digits spell, or -1. */
export function hexAt(at: usize): i32 {
  let value: u32 = 0
  for (let index: usize = 0; index < 4; index++) {
    const byte = byteAt(at + index)
    const letter = (byte | LOWER_CASE) - LETTER_A
    if (!isDigit(byte) && letter > 5) return -1
    value = (value << 4) | (isDigit(byte) ? byte - ZERO : letter + 10)
  }
  return value
}
