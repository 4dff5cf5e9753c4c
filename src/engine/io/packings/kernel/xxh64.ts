/** The hash of zstd's checksum, with a seed of 0, as xxHash's specification gives it. */

const PRIME_1: u64 = (u64(0x9e3779b1) << 32) | u64(0x85ebca87)
const PRIME_2: u64 = (u64(0xc2b2ae3d) << 32) | u64(0x27d4eb4f)
const PRIME_3: u64 = (u64(0x165667b1) << 32) | u64(0x9e3779f9)
const PRIME_4: u64 = (u64(0x85ebca77) << 32) | u64(0xc2b2ae63)
const PRIME_5: u64 = (u64(0x27d4eb2f) << 32) | u64(0x165667c5)

// @inline
function round(sum: u64, lane: u64): u64 {
  return rotl(sum + lane * PRIME_2, 31) * PRIME_1
}

function merged(hash: u64, sum: u64): u64 {
  return (hash ^ round(0, sum)) * PRIME_1 + PRIME_4
}

/** Gives the low 32 bits. */
export function xxh64(at: usize, length: usize): i32 {
  const end = at + length
  let hash = PRIME_5
  if (length >= 32) {
    let a = PRIME_1 + PRIME_2
    let b = PRIME_2
    let c: u64 = 0
    let d = 0 - PRIME_1
    for (; at + 32 <= end; at += 32) {
      a = round(a, load<u64>(at))
      b = round(b, load<u64>(at, 8))
      c = round(c, load<u64>(at, 16))
      d = round(d, load<u64>(at, 24))
    }
    hash = merged(merged(merged(merged(rotl(a, 1) + rotl(b, 7) + rotl(c, 12) + rotl(d, 18), a), b), c), d)
  }
  hash += length
  for (; at + 8 <= end; at += 8) hash = rotl(hash ^ round(0, load<u64>(at)), 27) * PRIME_1 + PRIME_4
  for (; at + 4 <= end; at += 4) hash = rotl(hash ^ (u64(load<u32>(at)) * PRIME_1), 23) * PRIME_2 + PRIME_3
  for (; at < end; at++) hash = rotl(hash ^ (u64(load<u8>(at)) * PRIME_5), 11) * PRIME_1
  hash = (hash ^ (hash >> 33)) * PRIME_2
  hash = (hash ^ (hash >> 29)) * PRIME_3
  return i32(hash ^ (hash >> 32))
}
