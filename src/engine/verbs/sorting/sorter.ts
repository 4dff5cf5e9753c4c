/**
 * A stable sort in bounded memory.
 *
 * Each record is packed as it arrives, so that only its key stays on the heap. When the packed records fill a run,
 * they are sorted and added to a temporary file. At the end the runs are merged; if there are too many to read
 * at once, neighbours are first merged into longer runs. Ties go to the earlier run, which keeps the sort stable.
 */
import type { Place } from '../../model/place.ts'
import { IoError } from '../../system/errors.ts'
import { reasonOf } from '../../system/system-error.ts'
import { compareKeys, detachedKey, type Direction, type SortKey } from '../../values/order.ts'
import { pack, unpack, type Shelf } from '../../values/pack.ts'
import type { Held } from '../support/places.ts'
import { merged } from './merge.ts'
import { bodyOf, mostBytesFor, RunFile, writeEntry, type Entry } from './run-file.ts'

export interface SorterLimits {
  /** What a run may take in memory. */
  readonly runBytes: number
  /** How many runs are read at once. */
  readonly fanIn: number
}

const DEFAULT_LIMITS: SorterLimits = { runBytes: 64 * 2 ** 20, fanIn: 64 }
const SLAB_BYTES = 2 ** 20
// About what an entry and its key take on the heap, beside the key's text.
const ENTRY_OVERHEAD = 128

type Body = [
  record: unknown,
  file: number,
  line: number,
  index: number,
  path?: Place['path'],
  text?: Place['text'],
]

export class Sorter {
  readonly #direction: Direction
  readonly #limits: SorterLimits
  readonly #shelf: Shelf = []
  readonly #files: string[] = []

  #entries: Entry[] = []
  #runBytes = 0
  /** Where entries are written. Each run uses them again, from the first. */
  readonly #slabs: Buffer[] = []
  #slabIndex = 0
  #slabUsed = 0

  #runFile: RunFile | undefined
  #failure: IoError | undefined

  constructor(direction: Direction, limits: SorterLimits = DEFAULT_LIMITS) {
    this.#direction = direction
    this.#limits = limits
  }

  add(key: SortKey, record: unknown, place: Readonly<Place>): void {
    if (this.#failure) return
    const keyText = pack(key)
    const bodyText = pack(this.#bodyFor(record, place), this.#shelf)
    const bytes = this.#slabWithRoom(keyText, bodyText)
    const start = this.#slabUsed
    const end = writeEntry(bytes, start, keyText, bodyText)
    this.#slabUsed = end
    this.#entries.push({ key: detachedKey(key), bytes, start, end })
    this.#runBytes += end - start + 2 * keyText.length + ENTRY_OVERHEAD
    if (this.#runBytes >= this.#limits.runBytes) this.#spill()
  }

  #bodyFor(record: unknown, { file, line, index, path, text }: Readonly<Place>): Body {
    if (this.#files.at(-1) !== file) this.#files.push(file)
    const body: Body = [record, this.#files.length - 1, line, index]
    if (text !== undefined) body.push(path, text)
    else if (path !== undefined) body.push(path)
    return body
  }

  #slabWithRoom(keyText: string, bodyText: string): Buffer {
    const needed = mostBytesFor(keyText, bodyText)
    if (this.#slabUsed > 0 && this.#slabUsed + needed > this.#slabs[this.#slabIndex].length) {
      this.#slabIndex++
      this.#slabUsed = 0
    }
    if (needed > (this.#slabs[this.#slabIndex]?.length ?? 0))
      this.#slabs[this.#slabIndex] = Buffer.allocUnsafeSlow(Math.max(needed, SLAB_BYTES))
    return this.#slabs[this.#slabIndex]
  }

  #takeRun(): Entry[] {
    const run = this.#entries.sort((a, b) => compareKeys(a.key, b.key, this.#direction))
    this.#entries = []
    this.#runBytes = this.#slabIndex = this.#slabUsed = 0
    return run
  }

  /** A failure is kept for `throwIfFailed`, since it is the whole sort's and not the present record's. */
  #spill(): void {
    try {
      this.#runFile ??= new RunFile()
      this.#runFile.addRun(this.#takeRun())
    } catch (thrown) {
      this.#failure = spillFailure(thrown)
    }
  }

  throwIfFailed(): void {
    if (this.#failure) throw this.#failure
  }

  *sorted(): Generator<Held> {
    this.throwIfFailed()
    try {
      const spilled = this.#runFile ? this.#fewRuns(this.#runFile) : []
      for (const entry of merged([...spilled, this.#takeRun().values()], this.#direction)) {
        const [record, file, line, index, path, text] = unpack(bodyOf(entry), this.#shelf) as Body
        yield { record, place: { file: this.#files[file], line, index, path, text } }
      }
    } catch (thrown) {
      throw spillFailure(thrown)
    }
  }

  #fewRuns(runFile: RunFile): Iterator<Entry>[] {
    const { fanIn } = this.#limits
    const runs = runFile.readRuns()
    if (runs.length <= fanIn) return runs
    const longer = (this.#runFile = new RunFile())
    try {
      for (let first = 0; first < runs.length; first += fanIn)
        longer.addRun(merged(runs.slice(first, first + fanIn), this.#direction))
    } finally {
      runFile.remove()
    }
    return this.#fewRuns(longer)
  }

  dispose(): void {
    this.#runFile?.remove()
    this.#runFile = undefined
  }
}

function spillFailure(thrown: unknown): IoError {
  if (thrown instanceof IoError) return thrown
  return new IoError(
    `cannot sort through a temporary file: ${reasonOf(thrown)}. Set TMPDIR to a folder with room`,
  )
}
