/**
 * Gives a stage's groups as its results. Where they go straight to the tuned writer they never become records: each is
 * written as words, its key's and then its other values, and the kernel turns many of those into output at once.
 */
import type { Flow } from '../../model/verb.ts'
import { yieldNumbered } from '../support/places.ts'
import { KeyWriter } from './key-writer.ts'

/** A batch ends after so many words, while they are still in the cache. */
const BATCH_WORDS = 8192
/** The most groups that are yielded as records before words are tried again. */
const LONGEST_PAUSE = 1024

export interface GroupResults {
  readonly count: number
  /** A promise that it gives is waited for. */
  yieldRecord(number: number): unknown
  readonly asWords?: {
    /** As in `WordRecords`. */
    readonly outline: unknown
    readonly width: number
    /** Gives false if the words would not give the values back. */
    write(number: number, writer: KeyWriter): boolean
  }
}

export function yieldGroups({ count, yieldRecord, asWords }: GroupResults, flow: Flow): Promise<void> {
  const { writeWords } = flow
  if (!asWords || !writeWords) return yieldNumbered(count, yieldRecord, flow)
  const { outline, width, write } = asWords
  const writer = new KeyWriter()
  let writtenUpTo = 0
  let nextTry = 0
  // What follows a group that is refused was prepared in vain, so a batch is at most twice as long as the last.
  let mostInBatch = 1
  let pause = 1

  function writeBatch(first: number): number {
    const last = Math.min(count, first + mostInBatch)
    let length = (writer.at = 0)
    for (let number = first; number < last && length < BATCH_WORDS && write(number, writer); number++)
      length = writer.at
    return length === 0 ? 0 : writeWords!({ outline, width, words: writer.words.subarray(0, length) })
  }

  function yieldOne(number: number): unknown {
    if (number >= nextTry) {
      const written = writeBatch(number)
      mostInBatch = 2 * written + 1
      pause = written > 0 ? 1 : Math.min(2 * pause, LONGEST_PAUSE)
      writtenUpTo = number + written
      nextTry = number + (written || pause)
    }
    return number < writtenUpTo ? undefined : yieldRecord(number)
  }

  return yieldNumbered(count, yieldOne, flow)
}
