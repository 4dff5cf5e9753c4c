/** Work on strings that stay UTF-8. See ../reading/carried-text.ts. */
import { CELL_HOLE, JSON_HOLE } from '../abi'
import { LOWER_CASE, QUOTE, byteAt } from './characters'
import { writeCell, writeEscaped, writeUtf8 } from './text'
import { copy } from './vectors'

const LETTERS: i8 = 26
/** The first two bytes of U+1F000 to U+1FFFF, which are emoji and other signs without case. */
const SIGNS: u32 = 0x9ff0

/** Writes it as a hole of this kind would be filled. */
export function writeText(to: usize, from: usize, end: usize, kind: i32, delimiter: u32): usize {
  if (kind == CELL_HOLE) return writeCell(to, from, end - from, delimiter)
  if (kind != JSON_HOLE) return copy(to, from, end - from)
  store<u8>(to, QUOTE)
  to = writeEscaped(to + 1, from, end, false)
  store<u8>(to, QUOTE)
  return to + 1
}

/**
 * Flips the ASCII letters from `firstLetter` on. For any other character, `table` has its counterpart as 16 bits.
 * Gives 0 if it has none.
 */
export function changeCase(to: usize, from: usize, end: usize, firstLetter: u32, table: usize): usize {
  const first = i8x16.splat(firstLetter as i8)
  const letters = i8x16.splat(LETTERS)
  const caseBits = i8x16.splat(LOWER_CASE as i8)
  while (from < end) {
    const bytes = v128.load(from)
    const count = min<usize>(ctz(i8x16.bitmask(bytes) | 0x10000), end - from)
    v128.store(to, v128.xor(bytes, v128.and(i8x16.lt_u(i8x16.sub(bytes, first), letters), caseBits)))
    to += count
    from += count
    while (from < end && byteAt(from) >= 0x80) {
      const lead = byteAt(from)
      if (lead >= 0xf0) {
        if (load<u16>(from) != SIGNS) return 0
        store<u32>(to, load<u32>(from))
        to += 4
        from += 4
        continue
      }
      let code = ((lead & 0x1f) << 6) | (byteAt(from + 1) & 0x3f)
      if (lead >= 0xe0) code = (code << 6) | (byteAt(from + 2) & 0x3f)
      const changed: u32 = load<u16>(table + (code << 1))
      if (!changed) return 0
      to = writeUtf8(to, changed)
      from += lead >= 0xe0 ? 3 : 2
    }
  }
  return to
}
