const LONG = 2 ** 27

/**
 * The array itself if it has `length` items, or else a larger copy. It grows sixteenfold: pages that are never touched
 * cost no memory, and so little is ever copied or held twice.
 *
 * Such an array should start nearly empty. V8 takes a field for constant until it first changes, and throws away all
 * code that it has optimised by then.
 */
export function withRoom<Items extends Int32Array | Float64Array>(items: Items, length: number): Items {
  if (length <= items.length) return items
  const Larger = items.constructor as new (memory: ArrayBufferLike) => Items
  const Memory = items.buffer.constructor as new (size: number) => ArrayBufferLike
  let room = 8
  while (room < length) room *= room < LONG ? 16 : 2
  const larger = new Larger(new Memory(room * items.BYTES_PER_ELEMENT))
  larger.set(items)
  return larger
}

/**
 * The same for totals, of which `used` are in use. A new page that is read before it is written costs two faults and
 * interrupts the other threads, so the new part is written first.
 */
export function withZeros(totals: Float64Array, used: number, length: number): Float64Array {
  return withRoom(totals, length).fill(0, used, length)
}
