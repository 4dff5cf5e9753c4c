/**
 * A stable sort in bounded memory, which moves bytes and not records.
 *
 * Each record becomes an entry as it arrives. About a megabyte of entries is sorted at a time, while it is in the
 * cache and on whichever thread read it, and that makes a run. Runs stay in memory up to a limit, and later ones go
 * to a temporary file. At the end they are merged; if there are too many to read at once, neighbours are first
 * merged into longer runs. Ties go to the earlier run, which keeps the sort stable.
 */
import type { Place } from '../../model/place.ts'
import type { PlacedText, RecordText } from '../../model/verb.ts'
import { Bytes, copyBytes } from '../../system/bytes.ts'
import { IoError } from '../../system/errors.ts'
import { reasonOf } from '../../system/system-error.ts'
import type { Direction, SortKey } from '../../values/order.ts'
import { CannotPack, pack, unpack, type Shelf } from '../../values/pack.ts'
import type { Held } from '../support/places.ts'
import {
  BODY_LENGTH,
  endOf,
  HEADER_SIZE,
  INDEX,
  KEY_LENGTH,
  keyLengthAt,
  LINE,
  ORIGIN,
  sortedRun,
} from './entries.ts'
import { mostKeyBytes, writeKey } from './key-bytes.ts'
import { Merge } from './merge.ts'
import { RunFile, type Cursor, type Run } from './run-file.ts'

export interface SorterLimits {
  readonly runBytes: number
  /** What runs may take in memory. */
  readonly heldBytes: number
  /** How many runs are read at once. */
  readonly fanIn: number
}

const DEFAULT_LIMITS: SorterLimits = { runBytes: 2 ** 21, heldBytes: 160 * 2 ** 20, fanIn: 2048 }
const FIRST_ROOM = 2 ** 12
const WRITE_SIZE = 2 ** 18

type Body = [record: unknown, path?: Place['path'], text?: Place['text']]

export class Sorter {
  readonly #direction: Direction
  readonly #limits: SorterLimits
  readonly #shelf: Shelf = []
  readonly #files: string[] = []

  /** The entries that are in no run yet. */
  #pending = Bytes.ofSize(FIRST_ROOM)
  #pendingSize = 0
  #pendingCount = 0

  #runs: Run[] = []
  #heldBytes = 0
  /** The bytes with which all keys start. */
  #sharedStart: Buffer | undefined
  readonly #runFiles: RunFile[] = []
  #failure: IoError | undefined

  constructor(direction: Direction, limits: SorterLimits = DEFAULT_LIMITS) {
    this.#direction = direction
    this.#limits = limits
  }

  add(key: SortKey, record: unknown, place: Readonly<Place>): void {
    const { path, text } = place
    const body: Body =
      text !== undefined ? [record, path, text] : path !== undefined ? [record, path] : [record]
    const packed = pack(body, this.#shelf)
    // Measuring takes time, which only pays where three bytes for each code unit would waste much.
    const at = this.#begin(key, packed.length < 4096 ? 3 * packed.length : Buffer.byteLength(packed))
    this.#finish(at, at + this.#pending.buffer.write(packed, at), place, 0)
  }

  /** For a record that can be read again from this text. */
  addText(key: SortKey, { bytes, start, end }: RecordText, place: Readonly<Place>): void {
    const at = this.#begin(key, end - start)
    this.#finish(at, copyBytes(bytes, start, end, this.#pending, at), place, 1)
  }

  /** For a worker: gives its runs, and forgets them. */
  takeRuns(): Run[] {
    if (this.#shelf.length > 0 || this.#runFiles.length > 0) throw new CannotPack()
    this.#closeRun()
    this.#heldBytes = 0
    return this.#runs.splice(0)
  }

  /** Takes in a worker's runs as if their records were added now. */
  addRuns(runs: readonly Uint8Array[], file: string, lineOffset: number, indexOffset: number): void {
    this.#closeRun()
    const origin = this.#originOf(file)
    for (const { buffer, byteOffset, length } of runs) {
      const view = new DataView(buffer, byteOffset, length)
      for (let at = 0; at < length; at = endOf(view, at)) {
        view.setInt32(at + ORIGIN, origin | (view.getInt32(at + ORIGIN, true) & 1), true)
        view.setFloat64(at + LINE, view.getFloat64(at + LINE, true) + lineOffset, true)
        view.setFloat64(at + INDEX, view.getFloat64(at + INDEX, true) + indexOffset, true)
      }
      this.#keep(Buffer.from(buffer, byteOffset, length))
    }
  }

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure
  }

  /**
   * Gives a function that yields the next record each time, until there is none. One that was added as text is
   * put in the same `PlacedText`, which holds only until the next call.
   */
  read(): () => Held | PlacedText | undefined {
    this.#closeRun()
    this.throwIfFailed()
    const merge = guarded(() => new Merge(this.#fewRuns(), this.#sharedStart?.length ?? 0))
    const text = { bytes: this.#pending, start: 0, end: 0, file: '', line: 0, index: 0 }
    return () => {
      let cursor: Cursor | undefined
      try {
        cursor = merge.next()
      } catch (thrown) {
        throw spillFailure(thrown)
      }
      if (!cursor) return undefined
      const { bytes, start, end } = cursor
      const origin = bytes.view.getInt32(start + ORIGIN, true)
      text.bytes = bytes
      text.start = start + HEADER_SIZE + keyLengthAt(bytes.view, start)
      text.end = end
      text.file = this.#files[origin >> 1]
      text.line = bytes.view.getFloat64(start + LINE, true)
      text.index = bytes.view.getFloat64(start + INDEX, true)
      return origin & 1 ? text : this.#unpacked(text)
    }
  }

  /** Where no record was added as text. */
  *sorted(): Generator<Held> {
    for (let next = this.read(), held; (held = next());) yield held as Held
  }

  dispose(): void {
    for (const file of this.#runFiles.splice(0)) file.remove()
    this.#runs = []
  }

  /** Writes the next entry's key, and gives the position of its body. */
  #begin(key: SortKey, mostBodyBytes: number): number {
    const start = this.#pendingSize
    this.#pending = this.#pending.withRoom(start + HEADER_SIZE + mostKeyBytes(key) + mostBodyBytes, start)
    return writeKey(this.#pending, start + HEADER_SIZE, key, this.#direction)
  }

  #finish(body: number, end: number, { file, line, index }: Readonly<Place>, isText: 0 | 1): void {
    const { view } = this.#pending
    const start = this.#pendingSize
    view.setInt32(start + KEY_LENGTH, body - start - HEADER_SIZE, true)
    view.setInt32(start + BODY_LENGTH, end - body, true)
    view.setInt32(start + ORIGIN, this.#originOf(file) | isText, true)
    view.setFloat64(start + LINE, line, true)
    view.setFloat64(start + INDEX, index, true)
    this.#pendingSize = end
    this.#pendingCount++
    if (end >= this.#limits.runBytes) this.#closeRun()
  }

  #originOf(file: string): number {
    const files = this.#files
    if (files[files.length - 1] !== file) files.push(file)
    return 2 * (files.length - 1)
  }

  #closeRun(): void {
    if (this.#pendingCount > 0) this.#keep(sortedRun(this.#pending, this.#pendingSize, this.#pendingCount))
    this.#pendingSize = this.#pendingCount = 0
  }

  /** A failure is kept for `throwIfFailed`, since it is the whole sort's and not the present record's. */
  #keep(run: Buffer): void {
    if (this.#failure) return
    this.#noteKeys(run)
    if ((this.#heldBytes += run.length) <= this.#limits.heldBytes) return void this.#runs.push(run)
    try {
      const file = (this.#runFiles[0] ??= new RunFile())
      const from = file.size
      file.append(run)
      this.#runs.push({ file, from, to: file.size })
    } catch (thrown) {
      this.#failure = spillFailure(thrown)
    }
  }

  /** What a run's first and last keys share, all of its keys do. */
  #noteKeys(run: Buffer): void {
    const { view } = new Bytes(run)
    let last = 0
    while (endOf(view, last) < run.length) last = endOf(view, last)
    for (const entry of [0, last]) {
      const key = run.subarray(entry + HEADER_SIZE, entry + HEADER_SIZE + keyLengthAt(view, entry))
      const shared = (this.#sharedStart ??= Buffer.from(key))
      const difference = shared.findIndex((byte, at) => byte !== key[at])
      if (difference >= 0) this.#sharedStart = shared.subarray(0, difference)
    }
  }

  /** Merges neighbours until the runs can be read at once. */
  #fewRuns(): Run[] {
    const { fanIn } = this.#limits
    while (this.#runs.length > fanIn) {
      const runs = this.#runs.splice(0)
      const file = new RunFile()
      this.#runFiles.push(file)
      while (runs.length > 1 && this.#runs.length + runs.length > fanIn) {
        const excess = this.#runs.length + runs.length - fanIn
        this.#runs.push(this.#mergeInto(file, runs.splice(0, Math.min(fanIn, excess + 1))))
      }
      this.#runs = this.#runs.concat(runs)
    }
    return this.#runs
  }

  #mergeInto(file: RunFile, runs: readonly Run[]): Run {
    const from = file.size
    const merge = new Merge(runs, this.#sharedStart?.length ?? 0)
    let gathered = Bytes.ofSize(WRITE_SIZE)
    let size = 0
    for (let cursor; (cursor = merge.next());) {
      gathered = gathered.withRoom(size + cursor.end - cursor.start, size)
      size = copyBytes(cursor.bytes, cursor.start, cursor.end, gathered, size)
      if (size < WRITE_SIZE) continue
      file.append(gathered.buffer.subarray(0, size))
      size = 0
    }
    file.append(gathered.buffer.subarray(0, size))
    return { file, from, to: file.size }
  }

  #unpacked({ bytes, start, end, file, line, index }: PlacedText): Held {
    const [record, path, text] = unpack(bytes.buffer.toString('utf8', start, end), this.#shelf) as Body
    return { record, place: { file, line, index, path, text } }
  }
}

function guarded<Result>(action: () => Result): Result {
  try {
    return action()
  } catch (thrown) {
    throw spillFailure(thrown)
  }
}

function spillFailure(thrown: unknown): IoError {
  if (thrown instanceof IoError) return thrown
  return new IoError(
    `cannot sort through a temporary file: ${reasonOf(thrown)}. Set TMPDIR to a folder with room`,
  )
}
