/** Writes an edited JSON record by copying its bytes around the keys that changed. */
import { CLOSE_BRACE, COMMA, OPEN_BRACE } from '../../system/ascii.ts'
import { layoutOf, type Fields } from '../../values/layout.ts'
import { ABSENT, CELL_END, CELL_KIND, CELL_MEMBER, CELL_START, LOOSE, OBJECT, STRING, TYPE } from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import { RECORD_CELL } from '../reading/cell-map.ts'
import type { ByteWriter } from './byte-writer.ts'

export interface Change {
  readonly key: string
  readonly cell: number
  /** Set if the value stays, under this key. With `null` the record must lack the key, which another is to take. */
  readonly newKey?: string | null
}

/** Takes and gives a position, as `ByteWriter` does. `edited` is the pruned record after the stages. */
type WriteSpliced = (at: number, edited: Fields, row: number) => number

/** An edit below a key leaves a number at that key as it was spelled. */
export function mayBeSpelled(value: unknown, edited: Fields): boolean {
  return typeof value === 'number' && layoutOf(edited) !== undefined
}

export function splicer(kernel: Kernel, writer: ByteWriter, changes: readonly Change[]): WriteSpliced {
  const { words, bytes, calls } = kernel
  const named = changes.map((change) => ({
    ...change,
    name: Buffer.from(`,${JSON.stringify(change.newKey ?? change.key)}:`),
  }))
  type Named = (typeof named)[number]

  /** The first change whose member lies in the record at or after `from`. */
  function nextChange(row: number, from: number): Named | undefined {
    let first: Named | undefined
    let firstAt = Infinity
    for (const change of named) {
      const at = words[(row + change.cell + CELL_MEMBER) >> 2]
      if (words[(row + change.cell + CELL_KIND) >> 2] === ABSENT || at < from || at >= firstAt) continue
      first = change
      firstAt = at
    }
    return first
  }

  function writeName(at: number, name: Buffer): number {
    for (let index = 0; index < name.length; index++) bytes[at++] = name[index]
    return at
  }

  function writeMember(at: number, { key, name }: Named, edited: Fields): number {
    const value = edited[key]
    if (value === undefined) return at
    if (at + name.length >= writer.draft.limit || mayBeSpelled(value, edited)) return 0
    return writer.json(writeName(at, name), value, 1)
  }

  function writeRenamed(
    at: number,
    { newKey, name }: Named,
    from: number,
    to: number,
    isLoose: number,
  ): number {
    if (newKey === null || at + name.length + to - from >= writer.draft.limit) return 0
    return calls.copyJson(writeName(at, name), from, to, isLoose)
  }

  // Every member is written after a comma, and the first comma then becomes the brace.
  return (start, edited, row) => {
    const kind = words[(row + RECORD_CELL + CELL_KIND) >> 2]
    if ((kind & TYPE) !== OBJECT) return 0
    const first = words[(row + RECORD_CELL + CELL_START) >> 2] + 1
    const end = words[(row + RECORD_CELL + CELL_END) >> 2] - 1
    let at = start

    for (let from = first; ;) {
      const change = nextChange(row, from)
      const to = change ? words[(row + change.cell + CELL_MEMBER) >> 2] : end
      if (at + to - from >= writer.draft.limit) return 0
      if (from !== first) at = calls.copyJson(at, from, to, kind & LOOSE)
      else {
        bytes[at] = COMMA
        at = calls.copyJson(at + 1, from, to, kind & LOOSE)
        if (at === start + 1) at = start
      }
      if (at === 0) return 0
      if (!change) break
      const quote = Number((words[(row + change.cell + CELL_KIND) >> 2] & TYPE) === STRING)
      from = words[(row + change.cell + CELL_END) >> 2] + quote
      at =
        change.newKey === undefined
          ? writeMember(at, change, edited)
          : writeRenamed(at, change, words[(row + change.cell + CELL_START) >> 2] - quote, from, kind & LOOSE)
      if (at === 0) return 0
    }

    for (const change of named) {
      const isNew = change.newKey === undefined && words[(row + change.cell + CELL_KIND) >> 2] === ABSENT
      if (isNew) at = writeMember(at, change, edited)
      if (at === 0) return 0
    }
    if (at === start) at++
    bytes[start] = OPEN_BRACE
    bytes[at] = CLOSE_BRACE
    return at + 1
  }
}
