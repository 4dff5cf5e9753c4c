/**
 * The array itself if it has `length` items, or else a larger copy. It grows eightfold: pages that are never touched
 * cost no memory, and the old array is then small beside the new one.
 *
 * Such an array should start nearly empty. V8 takes a field for constant until it first changes, and throws away all
 * code that it has optimised by then.
 */
export function withRoom<Items extends Int32Array | Float64Array>(items: Items, length: number): Items {
  if (length <= items.length) return items
  const Larger = items.constructor as new (length: number) => Items
  const larger = new Larger(Math.max(length, items.length * (items.length < 2 ** 26 ? 8 : 2)))
  larger.set(items)
  return larger
}
