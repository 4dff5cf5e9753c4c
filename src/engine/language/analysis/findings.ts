/** What a text was seen to read and do. */
import { jointSkims, startsWith, WHOLE_RECORD, type FieldPath, type Skim } from '../../model/traits.ts'
import { Changes, InnerChanges, isCallable, optionsOf, type Origin, type Value } from './values.ts'

export class Findings {
  /** Every path that was stepped to, whether or not its value was then looked at. */
  readonly visited: FieldPath[] = []
  readonly changes = new Changes()
  readonly innerChanges = new InnerChanges()
  wholeBecause: string | undefined
  impureBecause: string | undefined
  /** `$index`, `$line` or `$file`, if each call uses one. */
  usesPlace: string | undefined
  /** It may change something that it did not make, other than by `changes` and `innerChanges`. */
  mutates = false
  /** Some value that is taken for data may be a function. */
  mayHoldFunctions = false
  /** Its results may be other than its value. */
  echoes = false
  /** It reads an object that outlives the call. */
  readsShared = false
  /** It does more than step to fields and put them in literals. */
  computes = false
  /** A value that is called with the record if it is a function is not known to be none. */
  mayCallData = false
  readonly #read: FieldPath[] = []
  /** The same arrays as in `#read`. */
  readonly #carried = new Set<FieldPath>()
  readonly #skimmed = new Map<FieldPath, Skim>()

  noteCallable(value: Value): void {
    this.mayCallData ||= optionsOf(value).some(
      (each) => each.kind === 'data' || (each !== value && isCallable(each)),
    )
  }

  read(path: FieldPath, whyWhole = 'it uses the record as a whole'): void {
    if (path.length === 0) this.wholeBecause ??= whyWhole
    else this.#read.push(path)
  }

  /** A read of a field that goes into the result unseen. */
  carry(path: FieldPath): void {
    const own = [...path]
    this.read(own)
    this.#carried.add(own)
  }

  /** The fields that are only carried. */
  carries(): readonly FieldPath[] {
    const seen = this.#read.filter((path) => !this.#carried.has(path))
    return this.reads().filter(
      (path) =>
        this.#carried.has(path) &&
        !seen.some((other) => startsWith(other, path)) &&
        !this.visited.some((other) => other.length > path.length && startsWith(other, path)),
    )
  }

  skimNumber(path: FieldPath): void {
    this.#skim({ kind: 'number', path: [...path] })
  }

  /** A list is taken apart, and perhaps this key of an item is looked at. */
  skimItems(list: FieldPath, key?: string): void {
    this.#skim({ kind: 'items', path: [...list], keys: key === undefined ? [] : [key] })
  }

  #skim(skim: Skim): void {
    this.read(skim.path)
    this.#skimmed.set(skim.path, skim)
  }

  skims(): readonly Skim[] {
    const readings = this.#read.map((path) => ({
      reads: [path],
      skims: this.#skimmed.has(path) ? [this.#skimmed.get(path)!] : [],
    }))
    return this.wholeBecause === undefined ? jointSkims(readings) : []
  }

  impure(reason: string): void {
    this.impureBecause ??= reason
  }

  mutation(reason: string): void {
    this.impure(reason)
    this.mutates = true
  }

  /** Something below this key is changed, in a copy that takes its place. */
  changeCopy(key: string): void {
    this.read([key])
    this.innerChanges.keys.add(key)
  }

  changeInPlace(origin: Origin, storesObject: boolean): void {
    this.changeCopy(origin.key)
    this.innerChanges.origins.push(origin)
    this.innerChanges.storesObjects ||= storesObject
  }

  /** Code that the analysis cannot see takes part. It can reach only what it is given, which has been read. */
  foreign(reason: string): void {
    this.mutation(reason)
    this.mayHoldFunctions = true
  }

  /** Without any path that lies inside another. */
  reads(): readonly FieldPath[] {
    if (this.wholeBecause !== undefined) return WHOLE_RECORD
    // A value that is dropped unseen still decides whether the steps towards it throw.
    const dropped = this.visited.filter(
      (path) =>
        path.length > 1 &&
        !this.visited.some((other) => other.length > path.length && startsWith(other, path)),
    )
    const all = [...this.#read, ...dropped]
    return all.filter((path, index) =>
      all.every(
        (other, otherIndex) =>
          !startsWith(path, other) || (other.length === path.length && otherIndex >= index),
      ),
    )
  }
}
