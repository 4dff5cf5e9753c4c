/**
 * Snappy's raw format: the length, and then literals and copies of earlier output. The two low bits of a tag tell a
 * literal (0) from a copy whose distance takes one, two or four further bytes.
 */

const HASH_BITS = 14
/** By a hash of four bytes: where they were last seen. */
const SEEN = memory.data(4 << HASH_BITS, 4)
const FARTHEST: usize = 0xffff

/** True if the stream fills the output exactly. */
export function unpackSnappy(from: usize, fromEnd: usize, start: usize, end: usize): bool {
  let declared: u64 = 0
  for (let shift: u64 = 0, byte: u8 = 0x80; byte >= 0x80 && shift < 35; shift += 7)
    declared |= u64((byte = load<u8>(from++)) & 0x7f) << shift
  if (declared !== u64(end - start)) return false
  let to = start
  while (from < fromEnd) {
    const tag = u32(load<u8>(from++))
    const next = load<u32>(from)
    let length = usize(tag >> 2)
    if ((tag & 3) === 0) {
      if (length >= 60) {
        from += length - 59
        length = next & (u32.MAX_VALUE >> (8 * (63 - u32(length))))
      }
      if (from > fromEnd || length >= fromEnd - from || length >= end - to) return false
      if (length++ < 16) v128.store(to, v128.load(from))
      else memory.copy(to, from, length)
      from += length
      to += length
      continue
    }
    const isNear = (tag & 3) === 1
    const distance = usize(
      isNear ? ((tag >> 5) << 8) | (next & 0xff) : (tag & 3) === 2 ? next & 0xffff : next,
    )
    length = isNear ? (length & 7) + 4 : length + 1
    from += 1 << ((tag & 3) - 1)
    if (distance - 1 >= to - start || length > end - to) return false
    const copyEnd = to + length
    if (distance >= 16) for (; to < copyEnd; to += 16) v128.store(to, v128.load(to - distance))
    else if (distance >= 8) for (; to < copyEnd; to += 8) store<u64>(to, load<u64>(to - distance))
    else for (; to < copyEnd; to++) store<u8>(to, load<u8>(to - distance))
    to = copyEnd
  }
  return from === fromEnd && to === end
}

/** Takes at most a sixth more than the input, and 32 bytes. Gives the end of what it wrote. */
export function packSnappy(start: usize, end: usize, to: usize): usize {
  let rest = end - start
  for (; rest >= 0x80; rest >>= 7) store<u8>(to++, rest | 0x80)
  store<u8>(to++, rest)
  memory.fill(SEEN, 0, 4 << HASH_BITS)
  let pending = start
  for (let at = start; at + 4 <= end;) {
    const word = load<u32>(at)
    const slot = SEEN + 4 * ((word * 0x1e35a7bd) >> (32 - HASH_BITS))
    const earlier = load<usize>(slot)
    store<usize>(slot, at)
    if (earlier === 0 || at - earlier > FARTHEST || load<u32>(earlier) !== word) {
      // The longer nothing has matched, the less closely it is worth looking.
      at += 1 + min<usize>((at - pending) >> 5, 31)
      continue
    }
    let length: usize = 4
    while (at + length < end && load<u8>(earlier + length) === load<u8>(at + length)) length++
    to = writeCopy(writeLiteral(to, pending, at - pending), at - earlier, length)
    pending = at += length
  }
  return writeLiteral(to, pending, end - pending)
}

// @inline
function writeLiteral(to: usize, from: usize, length: usize): usize {
  if (length === 0) return to
  const extra: usize = length <= 60 ? 0 : (39 - clz(length - 1)) >> 3
  store<u8>(to, (extra === 0 ? length - 1 : 59 + extra) << 2)
  store<u32>(to, length - 1, 1)
  to += 1 + extra
  if (length <= 16) v128.store(to, v128.load(from))
  else memory.copy(to, from, length)
  return to + length
}

// @inline
function writeCopy(to: usize, distance: usize, length: usize): usize {
  if (length <= 11 && distance < 2048) {
    store<u16>(to, 1 | ((length - 4) << 2) | ((distance >> 8) << 5) | (distance << 8))
    return to + 2
  }
  for (; length > 0; length -= min<usize>(length, 64), to += 3)
    store<u32>(to, 2 | ((min<usize>(length, 64) - 1) << 2) | (distance << 8))
  return to
}
