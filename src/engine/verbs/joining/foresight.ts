/**
 * Brings the entries for a batch of keys into the processor's cache, before the join asks for them one by one. In loops
 * that only read, the processor waits for many places at once, which is several times as quick.
 */
import type { Foresight } from '../../model/gathering.ts'
import type { FieldPath } from '../../model/traits.ts'
import { RawText } from '../../system/bytes.ts'
import { hashOf } from '../grouping/key-words.ts'
import { RecordWriter } from '../grouping/record-words.ts'
import { rawKeyOf } from './keys.ts'
import { tagOf, type PartnerTable, type SharedPartners } from './partner-table.ts'

/** A smaller table stays in the cache. */
const LEAST_RECORDS = 2 ** 14
const MOST_KEYS = 1024
/** So many words after its start, an entry has mostly ended. */
const USUAL_ENTRY = 15
/** Where most keys never reach the table, as after a filter, or are the same few, only one in so many batches is tried. */
const BATCHES_PER_TRIAL = 64

export function foresightFor(
  shared: SharedPartners,
  table: PartnerTable,
  key: FieldPath,
): Foresight | undefined {
  if (shared.count < LEAST_RECORDS) return undefined
  const { tags, entries, words } = shared
  const mask = tags.length - 1
  const writer = new RecordWriter()
  /** First the keys' hashes, and then the slots of those that seem to have one. */
  const places = new Int32Array(MOST_KEYS)
  /** The latest hash with each ending. */
  const recent = new Int32Array(MOST_KEYS)
  let count = 0
  let [batches, noted] = [0, 0]

  function findSlots(): number {
    let found = 0
    for (let index = 0; index < count; index++) {
      const tag = tagOf(places[index])
      let slot = places[index] & mask
      while (tags[slot] !== 0 && tags[slot] !== tag) slot = (slot + 1) & mask
      places[found] = slot
      found += tags[slot] & 1
    }
    return found
  }

  return {
    key,
    pays() {
      const isUsed = 4 * Math.min(count, table.lookups) > noted
      table.lookups = count = noted = 0
      return isUsed || batches++ % BATCHES_PER_TRIAL === 0
    },
    note(value) {
      const known = value instanceof RawText ? rawKeyOf(value) : value
      writer.at = 0
      if (known instanceof RawText) writer.rawText(known)
      else if (typeof known === 'number') writer.integer(known)
      else return
      const hash = hashOf(writer.words, 0, writer.at)
      noted++
      if (count < MOST_KEYS && recent[hash & (MOST_KEYS - 1)] !== hash)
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
    },
  }
}
