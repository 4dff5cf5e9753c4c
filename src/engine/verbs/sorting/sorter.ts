/**
 * A stable sort in bounded memory, which moves bytes and not records.
 *
 * Each record becomes an entry as it arrives. About a megabyte of entries is sorted at a time, while it is in the
 * cache and on whichever thread read it, and that makes a run. Runs stay in memory up to a limit, and later ones go
 * to a temporary file. At the end they are merged; if there are too many to read at once, neighbours are first
 * merged into longer runs. Ties go to the earlier run, which keeps the sort stable. On the tuned path, the kernel
 * makes the runs and does the last merge.
 */
import type { Held, Place } from '../../model/place.ts'
import type { PlacedText, RecordText, Runs, Shift, SortedEntries, SortKernel } from '../../model/sorting.ts'
import { Bytes, copyBytes, copyLong } from '../../system/bytes.ts'
import { IoError } from '../../system/errors.ts'
import type { Room } from '../../system/room.ts'
import { reasonOf } from '../../system/system-error.ts'
import type { Direction, SortKey } from '../../values/order.ts'
import { CannotPack, pack, unpack, type Shelf } from '../../values/pack.ts'
import { endOf, keyLengthAt, sortedEntries } from './entries.ts'
import { BODY_LENGTH, HEADER_SIZE, INDEX, IS_TEXT, KEY_LENGTH, LINE, ORIGIN } from './entry-layout.ts'
import { mostKeyBytes, writeKey, WrittenKey } from './key-bytes.ts'
import { Merge } from './merge.ts'
import { readRun, RunFile, type Cursor, type Run } from './run-file.ts'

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

/** What a worker has sorted. */
export interface TakenRuns {
  readonly runs: readonly SortedEntries[]
  readonly largestEntry: number
}

export class Sorter {
  readonly #direction: Direction
  readonly #limits: SorterLimits
  readonly #shelf: Shelf = []
  readonly #files: string[] = []

  /** The entries that are in no run yet. */
  #pending = Bytes.ofSize(FIRST_ROOM)
  #pendingSize = 0
  #pendingCount = 0

  #kernel: SortKernel | undefined
  #largestEntry = 0

  #runs: (Run & { readonly last?: number })[] = []
  #heldBytes = 0
  /** The bytes with which all keys start. */
  #sharedStart: Buffer | undefined
  readonly #runFiles: RunFile[] = []
  #failure: IoError | undefined

  constructor(direction: Direction, limits: SorterLimits = DEFAULT_LIMITS) {
    this.#direction = direction
    this.#limits = limits
  }

  add(key: SortKey | WrittenKey, record: unknown, place: Readonly<Place>): void {
    const { path, text } = place
    const body: Body =
      text !== undefined ? [record, path, text] : path !== undefined ? [record, path] : [record]
    const packed = pack(body, this.#shelf)
    // Measuring takes time, which only pays where three bytes for each code unit would waste much.
    const at = this.#begin(key, packed.length < 4096 ? 3 * packed.length : Buffer.byteLength(packed))
    this.#finish(at, at + this.#pending.buffer.write(packed, at), place, 0)
  }

  /** From now on runs are made in the kernel's memory, except of entries too large for it. */
  useKernel(kernel: SortKernel): void {
    if (this.#kernel) return
    this.#kernel = kernel
    this.#closeRun()
  }

  /** For a record that can be read again from this text. Only with a written key does that lie outside the kernel's memory. */
  addText(key: SortKey | WrittenKey, text: RecordText, place: Shift): void {
    const at = this.#begin(key, text.end - text.start)
    const end =
      this.#pending === this.#kernel?.pending && !(key instanceof WrittenKey)
        ? this.#kernel.copyText(text, at)
        : copyBytes(text.bytes, text.start, text.end, this.#pending, at)
    this.#finish(at, end, place, IS_TEXT)
  }

  /** For a worker: gives its runs, and forgets them. */
  takeRuns(room: Room): TakenRuns {
    if (this.#shelf.length > 0 || this.#runFiles.length > 0) throw new CannotPack()
    const runs = this.#runs.splice(0).map(({ store, last }) => ({ bytes: store as Buffer, last: last! }))
    const newest = this.#sortPending()
    if (newest) runs.push({ ...newest, bytes: room.copyBytes(newest.bytes) })
    this.#heldBytes = 0
    return { runs, largestEntry: this.#largestEntry }
  }

  /** Takes in a worker's runs as if their records were added now. */
  addRuns({ runs, largestEntry }: TakenRuns, shift: Shift): void {
    this.#closeRun()
    this.#largestEntry = Math.max(this.#largestEntry, largestEntry)
    for (const { bytes, last } of runs)
      this.#keep({ bytes: Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), last }, shift)
  }

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure
  }

  /** For a merge in the kernel. */
  runs(): Runs {
    const runs = this.#finalRuns()
    const positions = runs.map(() => 0)
    return {
      shifts: runs.map(({ shift }) => shift),
      files: this.#files,
      sharedLength: this.#sharedStart?.length ?? 0,
      largestEntry: this.#largestEntry,
      read(run, into, at, end) {
        const length = guarded(() => readRun(runs[run], positions[run], into, at, end))
        positions[run] += length
        return length
      },
      recordAt: (run, bytes, entry) => this.#unpacked(this.#bodyAt(bytes, entry, runs[run].shift)),
    }
  }

  /** Gives a function that yields the next record each time, or its text, until there is none. */
  read(): () => Held | PlacedText | undefined {
    const merge = guarded(() => new Merge(this.#finalRuns(), this.#sharedStart?.length ?? 0))
    return () => {
      let cursor: Cursor | undefined
      try {
        cursor = merge.next()
      } catch (thrown) {
        throw spillFailure(thrown)
      }
      if (!cursor) return undefined
      const { bytes, start, run } = cursor
      const body = this.#bodyAt(bytes, start, run.shift)
      return bytes.view.getInt32(start + ORIGIN, true) & IS_TEXT ? body : this.#unpacked(body)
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
  #begin(key: SortKey | WrittenKey, mostBodyBytes: number): number {
    const start = this.#pendingSize
    this.#pending = this.#pending.withRoom(start + HEADER_SIZE + mostKeyBytes(key) + mostBodyBytes, start)
    return writeKey(this.#pending, start + HEADER_SIZE, key, this.#direction)
  }

  #finish(body: number, end: number, { file, line, index }: Shift, isText: number): void {
    const { view } = this.#pending
    const start = this.#pendingSize
    view.setInt32(start + KEY_LENGTH, body - start - HEADER_SIZE, true)
    view.setInt32(start + BODY_LENGTH, end - body, true)
    view.setInt32(start + ORIGIN, this.#originOf(file) | isText, true)
    view.setFloat64(start + LINE, line, true)
    view.setFloat64(start + INDEX, index, true)
    this.#pendingSize = end
    this.#pendingCount++
    if (end - start > this.#largestEntry) this.#largestEntry = end - start
    if (end >= this.#limits.runBytes) this.#closeRun()
  }

  #originOf(file: string): number {
    const files = this.#files
    if (files[files.length - 1] !== file) files.push(file)
    return 2 * (files.length - 1)
  }

  #closeRun(): void {
    const sorted = this.#sortPending()
    if (sorted) this.#keep(sorted, undefined)
  }

  #sortPending(): SortedEntries | undefined {
    const [pending, size, count] = [this.#pending, this.#pendingSize, this.#pendingCount]
    const kernel = this.#kernel
    this.#pending = kernel?.pending ?? pending
    this.#pendingSize = this.#pendingCount = 0
    if (count === 0) return undefined
    return pending === kernel?.pending ? kernel.sort(size) : sortedEntries(pending, size, count)
  }

  /** A failure is kept for `throwIfFailed`, since it is the whole sort's and not the present record's. */
  #keep({ bytes, last }: SortedEntries, shift: Shift | undefined): void {
    if (this.#failure) return
    this.#noteKeys(bytes, last)
    if ((this.#heldBytes += bytes.length) <= this.#limits.heldBytes) {
      // Shared memory is only lent.
      const store = bytes.buffer instanceof SharedArrayBuffer ? Buffer.allocUnsafeSlow(bytes.length) : bytes
      if (store !== bytes) copyLong(bytes, store)
      return void this.#runs.push({ store, from: 0, to: store.length, shift, last })
    }
    try {
      const store = (this.#runFiles[0] ??= new RunFile())
      const from = store.size
      store.append(bytes)
      this.#runs.push({ store, from, to: store.size, shift })
    } catch (thrown) {
      this.#failure = spillFailure(thrown)
    }
  }

  /** What a run's first and last keys share, all of its keys do. */
  #noteKeys(run: Buffer, last: number): void {
    const { view } = new Bytes(run)
    for (const entry of [0, last]) {
      const key = run.subarray(entry + HEADER_SIZE, entry + HEADER_SIZE + keyLengthAt(view, entry))
      const shared = (this.#sharedStart ??= Buffer.from(key))
      const difference = shared.findIndex((byte, at) => byte !== key[at])
      if (difference >= 0) this.#sharedStart = shared.subarray(0, difference)
    }
  }

  #finalRuns(): Run[] {
    this.#closeRun()
    this.throwIfFailed()
    return guarded(() => this.#fewRuns())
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
      const entry = size
      size = copyBytes(cursor.bytes, cursor.start, cursor.end, gathered, size)
      if (cursor.run.shift) this.#applyShift(gathered.view, entry, cursor.run.shift)
      if (size < WRITE_SIZE) continue
      file.append(gathered.buffer.subarray(0, size))
      size = 0
    }
    file.append(gathered.buffer.subarray(0, size))
    return { store: file, from, to: file.size }
  }

  #applyShift(view: DataView, entry: number, { file, line, index }: Shift): void {
    const known = this.#files.indexOf(file)
    const origin = known < 0 ? this.#originOf(file) : 2 * known
    view.setInt32(entry + ORIGIN, origin | (view.getInt32(entry + ORIGIN, true) & IS_TEXT), true)
    view.setFloat64(entry + LINE, view.getFloat64(entry + LINE, true) + line, true)
    view.setFloat64(entry + INDEX, view.getFloat64(entry + INDEX, true) + index, true)
  }

  #bodyAt(bytes: Bytes, entry: number, shift: Shift | undefined): PlacedText {
    const { view } = bytes
    return {
      bytes,
      start: entry + HEADER_SIZE + keyLengthAt(view, entry),
      end: endOf(view, entry),
      file: shift?.file ?? this.#files[view.getInt32(entry + ORIGIN, true) >> 1],
      line: view.getFloat64(entry + LINE, true) + (shift?.line ?? 0),
      index: view.getFloat64(entry + INDEX, true) + (shift?.index ?? 0),
    }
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
