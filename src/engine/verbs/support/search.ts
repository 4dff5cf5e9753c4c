/** The first index below `count` that passes a test which all later ones pass too, or else `count`. */
export function firstIndex(count: number, test: (index: number) => boolean): number {
  let low = 0
  for (let high = count; low < high;) {
    const middle = (low + high) >>> 1
    if (test(middle)) high = middle
    else low = middle + 1
  }
  return low
}
