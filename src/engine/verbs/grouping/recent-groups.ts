/**
 * The groups of the records that one thread has read since it last passed its groups on, as after each block.
 *
 * The columns then start empty, but the keys stay. So a key has a lasting *number*, and a *group* in the columns only
 * while it is recent. The table of all groups leaves a receipt for each key that it takes, in memory that the threads
 * share. From then on the key need not be sent or looked up there again. Groups that are saved and then dropped get no
 * receipts, so nothing depends on them.
 *
 * Where the keys are too many to keep, they are forgotten with the groups. Where hardly any comes twice even in a block,
 * they are not looked up at all: each record is a group, and only the table of all groups tells them apart.
 */
import type { Room } from '../../system/room.ts'
import type { Shelf } from '../../values/pack.ts'
import type { Column } from './columns.ts'
import { saveColumns, type CreateColumn, type SavedGroups } from './group-table.ts'
import { withRoom } from './growth.ts'
import { KeyTable, type Originals } from './key-table.ts'
import { LookupTrial } from './lookup-trial.ts'

/** Keys are kept if a full table of them is expected to know this share of the records. */
const LEAST_KNOWN = 0.8
/** A judgement needs one key for so many that could be kept. */
const SAMPLE = 16
const MOST_KEY_BYTES = 2 ** 25
/** The last of any receipts stays empty, and stands for all later keys. */
const NO_RECEIPTS = new Int32Array(1)

export class RecentGroups {
  readonly keys = new KeyTable()
  readonly columns: readonly Column[]
  /** How many groups and records are recent. */
  size = 0
  records = 0
  /** Called when the keys' numbers no longer hold, and told whether keys come again soon. */
  onForget: ((comeAgain: boolean) => void) | undefined

  /** By a key's number: its group plus one, or 0. */
  #groups = new Int32Array(0)
  /** By a group: its key's number. */
  #numbers = new Int32Array(0)
  #room = 0
  #receipts: Int32Array | undefined
  /** How many keys are kept before they are forgotten. */
  #mostKept: number
  readonly #leastJudged: number
  /** How many keys there were when the groups were last passed on. */
  #olderKeys = 0
  readonly #lookups = new LookupTrial()

  constructor(columns: readonly CreateColumn[], mostKept: number) {
    this.columns = columns.map((create) => create(false))
    this.#mostKept = mostKept
    this.#leastJudged = mostKept / SAMPLE
  }

  /** The number of the key that has been written to `keys`. */
  finishKey(): number {
    const { keys } = this
    const number = this.#lookups.pays ? keys.finish() : keys.append()
    if (number >= this.#groups.length) this.#groups = withRoom(this.#groups, number + 1)
    // Blocks come in any order, so each must tell how it first saw the key.
    if (!keys.isExact && this.#groups[number] === 0) keys.keepOriginals(number)
    return number
  }

  /** The group for a record with this key. Whether it is new cannot be predicted, so that takes no branch. */
  open(number: number): number {
    const { size } = this
    if (size === this.#room) this.#reserve()
    const known = this.#groups[number] - 1
    const isNew = known >>> 31
    const group = known + ((size + 1) & -isNew)
    this.#groups[number] = group + 1
    this.#numbers[size] = number
    this.size = size + isNew
    this.records++
    return group
  }

  /** Gives the groups, and forgets them. Without a shelf it throws `CannotPack` for some values. */
  save(room: Room, shelf?: Shelf): SavedGroups {
    const { keys, size } = this
    const hasOlderKeys = this.#receipts !== undefined
    const keeps = this.#keepsKeys()
    const targets = room.array(this.#numbers, size)
    const places = room.copy(this.#numbers, this.#closeGroups(targets, this.#receipts ?? NO_RECEIPTS))
    const saved = {
      targets,
      keys: keys.copy(room, hasOlderKeys ? places : undefined),
      receipts: keeps ? { numbers: this.#receiptsNow(), places } : undefined,
      ...saveColumns(this.columns, size, this.#originalsOf(places), room, shelf),
    }
    keys.originals.clear()
    if (!keeps) this.#forgetKeys()
    this.size = this.records = 0
    this.#olderKeys = keys.size
    return saved
  }

  /** Fills in the targets. Leaves in `#numbers` only the keys without one, and gives how many they are. */
  #closeGroups(targets: Int32Array, receipts: Int32Array): number {
    const numbers = this.#numbers
    let unknown = 0
    for (let group = 0; group < targets.length; group++) {
      const number = numbers[group]
      const target = receipts[Math.min(number, receipts.length - 1)] - 1
      this.#groups[number] = 0
      targets[group] = target
      numbers[unknown] = number
      unknown += target >>> 31
    }
    return unknown
  }

  #originalsOf(numbers: Int32Array): Originals {
    const { originals } = this.keys
    if (originals.size === 0) return []
    return [...numbers].flatMap((number, key) =>
      originals.has(number) ? [[key, originals.get(number)!]] : [],
    )
  }

  #keepsKeys(): boolean {
    const { size, bytes } = this.keys
    const isFull = size >= this.#mostKept || bytes >= MOST_KEY_BYTES
    if (size >= this.#leastJudged && this.records >= this.#leastJudged / SAMPLE) {
      // The share that is known grows with the table at best.
      const known = 1 - (size - this.#olderKeys) / this.records
      const growth = isFull ? 1 : this.#mostKept / ((size + this.#olderKeys) / 2)
      if (known * growth < LEAST_KNOWN) this.#mostKept = 0
    }
    return !isFull && this.#mostKept > 0
  }

  #receiptsNow(): Int32Array {
    return (this.#receipts ??= new Int32Array(new SharedArrayBuffer(4 * (this.#mostKept + 1))))
  }

  #forgetKeys(): void {
    if (this.#mostKept === 0) this.#lookups.judge(this.size, this.records)
    this.onForget?.(this.#lookups.pays)
    this.keys.clear()
    this.#receipts = undefined
  }

  #reserve(): void {
    const before = this.#room
    this.#room += 1024
    this.#numbers = withRoom(this.#numbers, this.#room)
    for (const column of this.columns) column.reserve(this.#room, before)
  }
}
