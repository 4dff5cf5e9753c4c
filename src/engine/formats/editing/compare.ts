/** Compares a record before and after the stages, one level at a time. It knows values only, and no format. */
import { type Fields, isFields, keysOf } from '../../values/layout.ts'
import { stringifyJson } from '../json/stringify.ts'

/** A value that more items than this have in common says nothing about which is which. */
const MOST_SHARERS = 8

/** For plain data. Numbers are compared by value, however they are spelled. */
export function isSame(one: unknown, other: unknown, ignoresOrder = false): boolean {
  if (one === other) return true
  if (typeof one !== 'object' || typeof other !== 'object' || one === null || other === null)
    return isNumeric(one) && isNumeric(other) && (one == other || Object.is(one, other))
  if (Array.isArray(one) || Array.isArray(other))
    return (
      Array.isArray(one) &&
      Array.isArray(other) &&
      one.length === other.length &&
      one.every((item, index) => isSame(item, other[index], ignoresOrder))
    )
  const [keys, otherKeys] = [keysOf(one), keysOf(other)]
  return (
    keys.length === otherKeys.length &&
    keys.every(
      (key, index) =>
        (ignoresOrder ? Object.hasOwn(other, key) : key === otherKeys[index]) &&
        isSame((one as Fields)[key], (other as Fields)[key], ignoresOrder),
    )
  )
}

function isNumeric(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint'
}

export interface KeyMatch {
  readonly key: string
  /** The key that it was, which is another if it was renamed. Absent for a new one. */
  readonly from: string | undefined
}

/** Where each key of `after` comes from, in its order. */
export function matchKeys(before: Fields, after: Fields): KeyMatch[] {
  const [oldKeys, newKeys] = [keysOf(before), keysOf(after)]
  const gone = new Map<string, number>()
  oldKeys.forEach((key, index) => {
    if (!Object.hasOwn(after, key)) gone.set(renameSignature(before[key], index), index)
  })
  return newKeys.map((key, index) => {
    if (Object.hasOwn(before, key)) return { key, from: key }
    const signature = gone.size > 0 ? renameSignature(after[key], index) : ''
    const old = gone.get(signature)
    gone.delete(signature)
    return { key, from: old === undefined ? undefined : oldKeys[old] }
  })
}

/** Scalars are often equal by chance, so they must also have the same place. */
function renameSignature(value: unknown, index: number): string {
  const hasMembers = typeof value === 'object' && value !== null && Object.keys(value).length > 0
  return `${hasMembers ? '' : index} ${signatureOf(value)}`
}

/** The index in `before` of each item of `after`, changed or not. Absent for a new one. Takes linear time. */
export function matchItems(before: readonly unknown[], after: readonly unknown[]): (number | undefined)[] {
  const matching = new Matching(before, after)
  matching.byPlace()
  const differing = matching.openNew().length
  const isAlike = before.length === after.length
  const byPlace = (): number[] => after.map((_, index) => index)
  if (isAlike && differing <= 1) return byPlace()
  matching.byValue()
  // Some of the values that were set may equal others that were there. That is no move if it saves nothing.
  const unexplained = matching.openNew().map((index) => after[index])
  if (isAlike && !unexplained.some(isFields) && 2 * unexplained.length >= differing) return byPlace()
  matching.byLikeness()
  matching.byNeighbour()
  return matching.origins
}

class Matching {
  readonly origins: (number | undefined)[]
  readonly #before: readonly unknown[]
  readonly #after: readonly unknown[]
  readonly #taken: Uint8Array

  constructor(before: readonly unknown[], after: readonly unknown[]) {
    this.#before = before
    this.#after = after
    this.origins = Array.from(after, () => undefined)
    this.#taken = new Uint8Array(before.length)
  }

  openNew(): number[] {
    return [...this.#after.keys()].filter((index) => this.origins[index] === undefined)
  }

  /** Equal items at the same index, or in lists of two lengths those at either end. */
  byPlace(): void {
    const [before, after] = [this.#before, this.#after]
    const shift = before.length - after.length
    const shorter = Math.min(before.length, after.length)
    let front = 0
    for (; front < shorter; front++) {
      if (isSame(before[front], after[front])) this.#pair(front, front)
      else if (shift !== 0) break
    }
    for (let index = after.length - 1; index >= front && index + shift >= front; index--) {
      if (!isSame(before[index + shift], after[index])) break
      this.#pair(index + shift, index)
    }
  }

  byValue(): void {
    const olds = this.#indexOpenOld((item) => [signatureOf(item)])
    for (const equals of olds.values()) equals.reverse()
    for (const index of this.openNew()) {
      const old = olds.get(signatureOf(this.#after[index]))?.pop()
      if (old !== undefined) this.#pair(old, index)
    }
  }

  /** Objects that were changed and moved are known by the members that they still have, the rarer the better. */
  byLikeness(): void {
    const olds = this.#indexOpenOld(featuresOf)
    const candidates = this.openNew().flatMap((index) => {
      const scores = new Map<number, number>()
      for (const feature of featuresOf(this.#after[index])) {
        const sharers = olds.get(feature) ?? []
        if (sharers.length > MOST_SHARERS) continue
        for (const old of sharers) scores.set(old, (scores.get(old) ?? 0) + 1 / sharers.length)
      }
      return Array.from(scores, ([old, score]) => ({ old, index, score, distance: Math.abs(old - index) }))
    })
    candidates.sort((one, other) => other.score - one.score || one.distance - other.distance)
    for (const { old, index } of candidates)
      if (!this.#taken[old] && this.origins[index] === undefined) this.#pair(old, index)
  }

  /** What is left was replaced where it stood, if as many items came there as went. */
  byNeighbour(): void {
    for (let index = 0; index < this.origins.length; index++) {
      if (this.origins[index] !== undefined) continue
      const first = index
      const firstOld = first === 0 ? 0 : this.origins[first - 1]! + 1
      while (index < this.origins.length && this.origins[index] === undefined) index++
      let endOld = firstOld
      while (this.#taken[endOld] === 0) endOld++
      if (endOld - firstOld !== index - first) continue
      for (let old = firstOld; old < endOld; old++) this.#pair(old, first + old - firstOld)
    }
  }

  #pair(old: number, index: number): void {
    this.origins[index] = old
    this.#taken[old] = 1
  }

  #indexOpenOld(labelsOf: (item: unknown) => string[]): Map<string, number[]> {
    const index = new Map<string, number[]>()
    this.#before.forEach((item, old) => {
      if (this.#taken[old]) return
      for (const label of labelsOf(item)) if (!index.get(label)?.push(old)) index.set(label, [old])
    })
    return index
  }
}

/** A number's spelling is lost when it moves in an array, so the signature of a scalar has none. */
function signatureOf(value: unknown): string {
  return isNumeric(value) ? String(value) : (stringifyJson(value) ?? '')
}

function featuresOf(item: unknown): string[] {
  if (typeof item !== 'object' || item === null) return []
  return Object.entries(item).flatMap(([key, value]) =>
    isFields(value) ? featuresOf(value).map((inner) => `${key}.${inner}`) : [`${key}=${signatureOf(value)}`],
  )
}
