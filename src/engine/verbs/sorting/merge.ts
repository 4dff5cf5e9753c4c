import { compareKeys, type Direction } from '../../values/order.ts'
import type { Entry } from './run-file.ts'

interface Head {
  readonly run: number
  entry: Entry
}

/** The entries of sorted runs in one order. Of equal keys, the earlier run's comes first. */
export function* merged(runs: readonly Iterator<Entry>[], direction: Direction): Generator<Entry> {
  const compare = (a: Head, b: Head): number =>
    compareKeys(a.entry.key, b.entry.key, direction) || a.run - b.run
  // A binary heap of each run's next entry. A sorted array is one.
  const heap = runs
    .map((entries, run): Head => ({ run, entry: entries.next().value }))
    .filter((head) => head.entry !== undefined)
    .sort(compare)

  while (heap.length > 0) {
    const [least] = heap
    yield least.entry
    const following = runs[least.run].next()
    if (following.done) {
      heap[0] = heap[heap.length - 1]
      heap.pop()
    } else least.entry = following.value
    sinkRoot(heap, compare)
  }
}

function sinkRoot(heap: Head[], compare: (a: Head, b: Head) => number): void {
  for (let parent = 0, child = 1; child < heap.length; parent = child, child = 2 * parent + 1) {
    if (child + 1 < heap.length && compare(heap[child + 1], heap[child]) < 0) child++
    const sinking = heap[parent]
    if (compare(sinking, heap[child]) < 0) return
    heap[parent] = heap[child]
    heap[child] = sinking
  }
}
