/**
 * A large table is mostly outside the processor's cache, and a lookup then waits a hundred times as long as it works.
 * In a loop that only reads and decides nothing, the processor waits for many places at once. So a loop over many
 * lookups first fetches the places of the next few.
 */
export const FETCHED_TOGETHER = 128

/** Takes what was read, or V8 would drop the loop. */
const fetched = new Float64Array(1)

/** Fetches the items for the next `indices`, which may be -1. */
export function fetchItems(items: Float64Array, stride: number, indices: Int32Array, from: number): void {
  const to = Math.min(indices.length, from + FETCHED_TOGETHER)
  for (let at = from; at < to; at++) fetched[0] = items[Math.max(0, indices[at]) * stride]
}
