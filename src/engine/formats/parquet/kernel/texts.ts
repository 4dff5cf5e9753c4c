/** UTF-8 as a JSON string or a delimited cell. Each function gives the address after what it wrote. */

const QUOTE: u8 = 0x22
const BACKSLASH: u8 = 0x5c
const LF: u8 = 0x0a
const CR: u8 = 0x0d
/** The letters that stand for the codes 8 to 13, of which 11 has none. */
const SHORT_ESCAPES = memory.data<u8>([0x62, 0x74, 0x6e, 0, 0x66, 0x72])

// @inline
function lanesOf(block: v128, byte: u8): v128 {
  return i8x16.eq(block, i8x16.splat(byte))
}

/** Takes up to six times the text's length, and two bytes. */
// @inline
export function writeJsonText(at: usize, from: usize, end: usize): usize {
  store<u8>(at++, QUOTE)
  while (true) {
    const block = v128.load(from)
    v128.store(at, block)
    const controls = i8x16.lt_u(block, i8x16.splat(0x20))
    const specials = v128.or(controls, v128.or(lanesOf(block, QUOTE), lanesOf(block, BACKSLASH)))
    const plain = usize(ctz(i8x16.bitmask(specials) | 0x10000))
    if (from + plain >= end) break
    from += plain
    at += plain
    if (plain < 16) at = writeEscape(at, load<u8>(from++))
  }
  at += end - from
  store<u8>(at, QUOTE)
  return at + 1
}

function writeEscape(at: usize, byte: u8): usize {
  const letter = byte >= 0x20 ? byte : byte >= 8 && byte <= 13 ? load<u8>(SHORT_ESCAPES + byte - 8) : 0
  store<u8>(at, BACKSLASH)
  store<u8>(at, letter, 1)
  if (letter !== 0) return at + 2
  const low = byte & 15
  // u000 or u001, and a last digit.
  store<u32>(at, byte < 16 ? 0x30303075 : 0x31303075, 1)
  store<u8>(at, low + (low < 10 ? 0x30 : 0x57), 5)
  return at + 6
}

// @inline
export function writeDelimitedText(at: usize, from: usize, end: usize, delimiter: u8): usize {
  const length = end - from
  for (let done: usize = 0; done < length; done += 16) {
    const block = v128.load(from + done)
    v128.store(at + done, block)
    const marks = v128.or(lanesOf(block, QUOTE), lanesOf(block, delimiter))
    const specials = i8x16.bitmask(v128.or(marks, v128.or(lanesOf(block, LF), lanesOf(block, CR))))
    if (specials !== 0 && done + ctz(specials) < length) return writeQuoted(at, from, end)
  }
  return at + length
}

function writeQuoted(at: usize, from: usize, end: usize): usize {
  store<u8>(at++, QUOTE)
  while (true) {
    const block = v128.load(from)
    v128.store(at, block)
    const plain = usize(ctz(i8x16.bitmask(lanesOf(block, QUOTE)) | 0x10000))
    if (from + plain >= end) break
    from += plain
    at += plain
    if (plain === 16) continue
    store<u8>(at, QUOTE, 1)
    at += 2
    from++
  }
  at += end - from
  store<u8>(at, QUOTE)
  return at + 1
}
