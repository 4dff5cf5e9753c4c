/**
 * The groups of one stage, in the order in which they were first seen, however many they are.
 *
 * Records go to a thread's recent groups. On a worker those are the partial result of a block. On the main thread they
 * are merged, like those of the workers, into the table of all groups.
 *
 * Once that has taken its share of memory it still updates the groups that it has, but new ones go to a temporary
 * file. They were all first seen later, so when the table's results have been given, the file is read into an empty
 * table in the same way, until nothing is left. No sort is needed, at the price of a pass for each tableful.
 */
import fs from 'node:fs'
import { IoError } from '../../system/errors.ts'
import { Room } from '../../system/room.ts'
import { reasonOf } from '../../system/system-error.ts'
import { createScratchFile, type ScratchFile } from '../../system/temporary.ts'
import type { Shelf } from '../../values/pack.ts'
import { GroupTable, type CreateColumn, type SavedGroups } from './group-table.ts'
import { RecentGroups } from './recent-groups.ts'

export interface GroupLimits {
  /** What the table of all groups may take, in bytes. */
  readonly heldBytes: number
  /** How many recent groups are gathered before they are passed on. Eight times as many records are the limit too. */
  readonly recent: number
  /** How many keys a thread keeps, to know them when they come again. */
  readonly kept: number
}

const DEFAULT_LIMITS: GroupLimits = { heldBytes: 680 * 2 ** 20, recent: 2 ** 16, kept: 2 ** 16 }
const SCRATCH_SIZE = 2 ** 23

export class Groups {
  /** Where records go. `settle` must be called after each batch of them. */
  readonly recent: RecentGroups

  readonly #columns: readonly CreateColumn[]
  readonly #limits: GroupLimits
  readonly #shelf: Shelf = []
  #scratch: ArrayBuffer | undefined
  #all: GroupTable
  #overflow: GroupTable | undefined
  #spill: SpillFile | undefined
  readonly #files: SpillFile[] = []

  constructor(columns: readonly CreateColumn[], limits: GroupLimits = DEFAULT_LIMITS) {
    this.#columns = columns
    this.#limits = limits
    this.recent = new RecentGroups(columns, limits.kept)
    this.#all = new GroupTable(columns, true)
  }

  /** Whether the groups are more than one table holds. Known once the first has been given. */
  get hasSpilled(): boolean {
    return this.#files.length > 0
  }

  /** Passes the recent groups on if they have become many. Throws an `IoError` if the temporary file fails. */
  settle(): void {
    const { size, records } = this.recent
    // The first are passed on sooner, which shows whether it pays to keep their keys.
    const most = this.#all.keys.size === 0 ? this.#limits.recent / 16 : this.#limits.recent
    if (size >= most || records >= 8 * this.#limits.recent) this.#passOnRecent()
  }

  /** Takes in a worker's groups, which come after all so far. */
  merge(saved: SavedGroups): void {
    this.#passOnRecent()
    this.#take(saved)
  }

  /** Each table's groups were first seen after all those of the table before. */
  *tables(): Generator<GroupTable> {
    this.#passOnRecent()
    for (;;) {
      this.#writeOverflow()
      const spill = this.#spill
      yield this.#all
      if (!spill) return
      this.#all = new GroupTable(this.#columns, true)
      this.#overflow = this.#spill = undefined
      for (const saved of spill.read()) this.#take(saved)
      spill.remove()
    }
  }

  dispose(): void {
    for (const file of this.#files) file.remove()
  }

  #passOnRecent(): void {
    if (this.recent.size === 0) return
    this.#take(this.recent.save(new Room((this.#scratch ??= new ArrayBuffer(SCRATCH_SIZE))), this.#shelf))
  }

  #take(saved: SavedGroups): void {
    const { heldBytes, recent } = this.#limits
    if (this.#all.keys.size > 0 && this.#all.bytes > heldBytes)
      this.#overflow ??= new GroupTable(this.#columns, false)
    this.#all.merge(saved, this.#shelf, this.#overflow)
    if (this.#overflow && this.#overflow.keys.size >= recent) this.#writeOverflow()
  }

  #writeOverflow(): void {
    if (!this.#overflow?.keys.size) return
    if (!this.#spill) this.#files.push((this.#spill = new SpillFile()))
    this.#spill.write(this.#overflow.save(this.#shelf))
  }
}

class SpillFile {
  readonly #v8 = process.getBuiltinModule('node:v8')
  readonly #file: ScratchFile = createScratchFile('groups')
  readonly #sizes: number[] = []

  write(saved: SavedGroups): void {
    const bytes = this.#v8.serialize(saved)
    this.#sizes.push(bytes.length)
    guarded(() => fs.writeFileSync(this.#file.fd, bytes))
  }

  *read(): Generator<SavedGroups> {
    let position = 0
    for (const size of this.#sizes) {
      const bytes = Buffer.allocUnsafeSlow(size)
      if (guarded(() => fs.readSync(this.#file.fd, bytes, 0, size, position)) < size)
        throw failure('it was cut short')
      position += size
      yield this.#v8.deserialize(bytes) as SavedGroups
    }
  }

  remove(): void {
    this.#file.remove()
  }
}

function guarded<Result>(action: () => Result): Result {
  try {
    return action()
  } catch (thrown) {
    throw failure(reasonOf(thrown))
  }
}

function failure(reason: string): IoError {
  return new IoError(
    `cannot keep the groups in a temporary file: ${reason}. Set TMPDIR to a folder with room`,
  )
}
