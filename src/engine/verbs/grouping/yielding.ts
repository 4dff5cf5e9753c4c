/**
 * Gives a stage's groups as its results. Where they go straight to the tuned writer they never become records: their
 * keys are words already, their other values are written as such, and the kernel turns many at once into output.
 */
import type { WordRecords } from '../../model/gathering.ts'
import type { Flow } from '../../model/verb.ts'
import { Room } from '../../system/room.ts'
import { RECORDS_BETWEEN_DRAINS } from '../support/places.ts'
import type { KeyTable } from './key-table.ts'
import { KeyWriter } from './key-writer.ts'

/** A batch ends after so many words, while they are still in the cache. */
const BATCH_WORDS = 8192
/** The most groups that are yielded as records before words are tried again. */
const LONGEST_PAUSE = 1024
/** The sort looks at a thousand records for warnings in any case. */
const LEAST_RANKED = 2000

export interface GroupResults {
  readonly keys: KeyTable
  /** The groups, unless they come as they are numbered. */
  readonly order?: Int32Array
  /** A promise that it gives is waited for. */
  yieldRecord(group: number): unknown
  /** Set if these groups are all, and their records can be made twice. */
  readonly recordOf?: (group: number) => unknown
  readonly asWords?: Pick<WordRecords, 'outline' | 'keyCount' | 'valueCount'> & {
    /** Gives false if the words would not give the values back. */
    writeValues(group: number, writer: KeyWriter): boolean
  }
}

/** Before a sort, it yields them in the sort's order and place, so that no record need be kept. */
export async function yieldGroups(results: GroupResults, flow: Flow): Promise<void> {
  const { keys, order, recordOf } = results
  const groupAt = (rank: number): number => (order ? order[rank] : rank)
  const ranking =
    recordOf &&
    keys.size >= LEAST_RANKED &&
    (await flow.rankAhead?.(keys.size, (rank) => recordOf(groupAt(rank))))
  if (!ranking) return yieldInOrder(results, flow)
  const yieldRecord = (group: number): void => ranking.next(recordOf(group))
  return yieldInOrder({ ...results, order: ranking.order.map(groupAt), yieldRecord }, ranking.flow)
}

/** There may be millions, so the loop between two drains awaits nothing. */
async function yieldInOrder(results: GroupResults, flow: Flow): Promise<void> {
  const { keys, order, yieldRecord } = results
  const { place } = flow
  const present = { ...place }
  const writeFrom = wordWriting(results, flow)
  let rank = 0
  function yieldSome(): Promise<unknown> | undefined {
    for (const last = Math.min(keys.size, rank + RECORDS_BETWEEN_DRAINS); rank < last && !flow.stopped;) {
      const written = writeFrom?.(rank) ?? 0
      rank += written
      if (written > 0) continue
      place.line = place.index = 0
      place.path = place.text = undefined
      const unfinished = yieldRecord(order ? order[rank++] : rank++)
      if (unfinished instanceof Promise) return unfinished
      if (flow.overdue) break
    }
    return rank < keys.size ? flow.drain() : undefined
  }
  while (rank < keys.size && !flow.stopped) await yieldSome()
  Object.assign(place, present)
}

/** Gives a function that writes some groups from a rank on, and says how many. */
function wordWriting(
  { keys, order, asWords }: GroupResults,
  { writeWords }: Flow,
): ((rank: number) => number) | undefined {
  if (!asWords || !writeWords) return undefined
  const { writeValues, ...shape } = asWords
  const writer = new KeyWriter()
  let nextTry = 0
  // What follows a group that is refused was prepared in vain, so a batch is at most twice as long as the last.
  let mostInBatch = 1
  let pause = 1

  /** Gives the rank after the groups whose values it has written. */
  function prepare(rank: number, last: number): number {
    for (let keyWords = (writer.at = 0); rank < last && keyWords + writer.at < BATCH_WORDS; rank++) {
      const group = order ? order[rank] : rank
      if (!keys.isExactAt(group) || !writeValues(group, writer)) break
      keyWords += keys.lengthOf(group)
    }
    return rank
  }

  function writeBatch(first: number): number {
    const end = prepare(first, Math.min(keys.size, first + mostInBatch))
    if (end === first) return 0
    const keyWords = order
      ? keys.copyWithoutHashes(new Room(), order.subarray(first, end)).words
      : keys.wordsBetween(first, end)
    return writeWords!({
      ...shape,
      count: end - first,
      keys: keyWords,
      values: writer.words.subarray(0, writer.at),
    })
  }

  return (rank) => {
    if (rank < nextTry) return 0
    const written = writeBatch(rank)
    mostInBatch = 2 * written + 1
    pause = written > 0 ? 1 : Math.min(2 * pause, LONGEST_PAUSE)
    nextTry = written > 0 ? rank : rank + pause
    return written
  }
}
