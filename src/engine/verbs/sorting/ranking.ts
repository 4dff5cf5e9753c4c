/** Sorts only the numbers of records that can be made again, as the groups of `aggregate` can. */
import type { UserFunction } from '../../model/scope.ts'
import type { PlacedText } from '../../model/sorting.ts'
import type { Flow } from '../../model/verb.ts'
import { Bytes } from '../../system/bytes.ts'
import { sortKeyOf, type Direction } from '../../values/order.ts'
import { Sorter } from './sorter.ts'

const NO_TEXT = { bytes: Bytes.ofSize(0), start: 0, end: 0 }
const KEYS_BETWEEN_DRAINS = 2 ** 14

/** Gives nothing if a record or its key cannot be made, which the stages must then report. */
export async function rankRecords(
  { keyFunction, direction }: { readonly keyFunction: UserFunction; readonly direction: Direction },
  count: number,
  recordAt: (index: number) => unknown,
  flow: Flow,
): Promise<Int32Array | undefined> {
  const sorter = new Sorter(direction)
  const place = { file: '', line: 0, index: 0 }

  function addKeys(start: number): boolean {
    try {
      const end = Math.min(count, start + KEYS_BETWEEN_DRAINS)
      for (place.index = start; place.index < end; place.index++)
        sorter.addText(sortKeyOf(keyFunction.call(recordAt(place.index))), NO_TEXT, place)
      return true
    } catch {
      return false
    }
  }

  try {
    for (let start = 0; start < count; start += KEYS_BETWEEN_DRAINS) {
      if (flow.stopped || !addKeys(start)) return undefined
      await flow.drain()
    }
    const next = sorter.read()
    return new Int32Array(count).map(() => (next() as PlacedText).index)
  } finally {
    sorter.dispose()
  }
}
