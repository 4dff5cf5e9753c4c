/**
 * Builds whole JSON records, with a generated reader for each shape that comes often. The scanner appends a cell
 * for every member outside arrays, inner ones before the member that holds them, so the sequence of their keys
 * is the shape. Rare shapes, and any beyond the cap, go to `JSON.parse`.
 */
import { CELL_KEY, CELL_SIZE, KEY_OWNER, ROW_NEXT } from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import { builderOf, type Build, type BuildSetup, type Member } from './builders.ts'
import { RECORD_CELL } from './cell-map.ts'

const MOST_READERS = 64
/** Generating and optimising a reader costs as much as parsing some hundred records. */
const SIGHTINGS_NEEDED = 16
const MOST_COUNTED = 4096
/** V8 keeps a literal with more keys as a slow dictionary. */
const MOST_MEMBERS = 1000
const FIRST_MEMBER = RECORD_CELL + CELL_SIZE

interface Shape {
  readonly keys: Int32Array
  readonly build: Build
}

export class Shapes {
  readonly #kernel: Kernel
  readonly #setup: BuildSetup
  /** By the hash of the keys: a shape, or how often it has been seen. */
  readonly #known = new Map<number, Shape | number>()
  #latest: Shape | undefined
  #generated = 0

  constructor(kernel: Kernel, setup: BuildSetup) {
    this.#kernel = kernel
    this.#setup = setup
  }

  build(row: number): unknown {
    const shape = this.#latest && this.#fits(this.#latest, row) ? this.#latest : this.#find(row)
    return shape ? shape.build(row) : this.#setup.values.value(row + RECORD_CELL)
  }

  forget(): void {
    this.#known.clear()
    this.#latest = undefined
  }

  #fits({ keys }: Shape, row: number): boolean {
    const { words } = this.#kernel
    let cell = row + FIRST_MEMBER
    if (words[(row + ROW_NEXT) >> 2] !== cell + keys.length * CELL_SIZE) return false
    for (let index = 0; index < keys.length; index++, cell += CELL_SIZE) {
      if (words[(cell + CELL_KEY) >> 2] !== keys[index]) return false
    }
    return true
  }

  #find(row: number): Shape | undefined {
    const { words } = this.#kernel
    const end = words[(row + ROW_NEXT) >> 2]
    let hash = 0
    for (let cell = row + FIRST_MEMBER; cell < end; cell += CELL_SIZE) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ words[(cell + CELL_KEY) >> 2], 0x2c1b3c6d)
    }
    // Small enough for V8 to keep unboxed.
    hash >>>= 2

    const known = this.#known.get(hash) ?? 0
    if (typeof known !== 'number') return this.#fits(known, row) ? (this.#latest = known) : undefined
    const count = (end - row - FIRST_MEMBER) / CELL_SIZE
    if (count === 0 || count > MOST_MEMBERS || this.#generated === MOST_READERS) return undefined
    if (known >= SIGHTINGS_NEEDED) this.#known.set(hash, this.#learn(row, count))
    else if (known > 0 || this.#known.size < MOST_COUNTED) this.#known.set(hash, known + 1)
    return undefined
  }

  #learn(row: number, count: number): Shape {
    const { words } = this.#kernel
    const keys = Int32Array.from(
      { length: count },
      (_, index) => words[(row + FIRST_MEMBER + index * CELL_SIZE + CELL_KEY) >> 2],
    )
    const membersByOwner = new Map<number, Member[]>()
    let members: Member[] = []
    keys.forEach((key, index) => {
      const owner = words[(key + KEY_OWNER) >> 2]
      members = membersByOwner.get(owner) ?? []
      membersByOwner.set(owner, members)
      members.push({
        key: this.#kernel.nameOf(key),
        cell: FIRST_MEMBER + index * CELL_SIZE,
        members: membersByOwner.get(key),
      })
    })
    this.#generated++
    // The last member is one of the record's own.
    return { keys, build: builderOf(members, this.#setup) }
  }
}
