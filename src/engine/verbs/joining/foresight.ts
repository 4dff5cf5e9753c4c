/**
 * Looks at the slots for a batch of keys, before the join asks for them one by one. That shows most keys that have no
 * match, and brings the others' entries into the processor's cache. In loops that only read, the processor waits for
 * many places at once, which is several times as quick.
 */
import type { Foresight } from '../../model/gathering.ts'
import type { Traits } from '../../model/traits.ts'
import { RawText } from '../../system/bytes.ts'
import { hashOf } from '../grouping/key-words.ts'
import { RecordWriter } from '../grouping/record-words.ts'
import { isSmallKey, rawKeyOf } from './keys.ts'
import { tagOf, type PartnerTable, type SharedPartners } from './partner-table.ts'

/** A smaller table stays in the cache. */
const LEAST_RECORDS = 2 ** 14
const MOST_KEYS = 1024
/** So many words after its start, an entry has mostly ended. */
const USUAL_ENTRY = 15
/** Where it does not pay, as when a filter drops most rows first, only one in so many batches is tried. */
const BATCHES_PER_TRIAL = 64

export function foresightFor(
  shared: SharedPartners,
  table: PartnerTable,
  key: Traits,
  dropsUnmatched: boolean,
): Foresight {
  const { tags, entries, words } = shared
  const mask = tags.length - 1
  const writer = new RecordWriter()
  /** First the keys' hashes, and then the slots of those that seem to have one. */
  const places = new Int32Array(MOST_KEYS)
  /** The keys' rows, and then those that have no match. */
  const rows = new Int32Array(MOST_KEYS)
  /** The latest hash with each ending. */
  const recent = new Int32Array(MOST_KEYS)
  let [count, fresh, batches] = [0, 0, 0]

  /** Gives how many keys seem to have a slot. */
  function findSlots(): number {
    let found = 0
    for (let index = 0; index < count; index++) {
      const tag = tagOf(places[index])
      let slot = places[index] & mask
      while (tags[slot] !== 0 && tags[slot] !== tag) slot = (slot + 1) & mask
      places[found] = slot
      rows[index - found] = rows[index]
      found += tags[slot] & 1
    }
    return found
  }

  return {
    key,
    dropsUnmatched,
    pays(dropped) {
      const fetches = shared.count >= LEAST_RECORDS && 4 * Math.min(fresh, table.lookups) > count
      const isUsed = fetches || 3 * dropped > count
      table.lookups = count = fresh = 0
      return isUsed || batches++ % BATCHES_PER_TRIAL === 0
    },
    note(row, value) {
      const known = value instanceof RawText ? rawKeyOf(value) : isSmallKey(value) && value
      if (count === MOST_KEYS) return
      writer.at = 0
      if (known instanceof RawText) writer.rawText(known)
      else if (typeof known === 'number') writer.integer(known)
      else return
      const hash = hashOf(writer.words, 0, writer.at)
      fresh += Number(recent[hash & (MOST_KEYS - 1)] !== hash)
      rows[count] = row
      places[count++] = recent[hash & (MOST_KEYS - 1)] = hash
    },
    fetch() {
      let fetched = 0
      for (let index = 0; index < count; index++) fetched ^= tags[places[index] & mask]
      const found = findSlots()
      for (let index = 0; index < found; index++) places[index] = entries[places[index]]
      for (let index = 0; index < found; index++)
        fetched ^= words[places[index]] ^ words[Math.min(places[index] + USUAL_ENTRY, words.length - 1)]
      // Or V8 would drop the loops.
      places[0] = fetched
      return rows.subarray(0, count - found)
    },
  }
}
