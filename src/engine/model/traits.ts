/** What can be told from a function's text. When in doubt, the answer is the one that allows least. */

/** Keys from the record down. */
export type FieldPath = readonly string[]

export interface Traits {
  /**
   * The values that can be looked at, each with all that is inside it; `[[]]` is the whole record. The rest may
   * be left out of the record's objects, and a key that is absent may be there as `undefined`. Handing the
   * record on, as `yields` says, is not looking at it.
   */
  readonly reads: readonly FieldPath[]
  /** Why the whole record is read, for `--explain`. */
  readonly wholeBecause?: string
  /**
   * Absent only if calling it twice, never, or in another thread could make no difference: no state, effect,
   * promise, `$` helper, clock or unknown code, and no change to the record but that of `changedKeys`.
   */
  readonly impureBecause?: string
  /** Set if that reason is `$index`, `$line` or `$file`, and there is no other. */
  readonly isOnlyPlaced?: boolean
  /**
   * `record`: the record itself, unchanged, or nothing. `edited`: the record, or a copy by spread or rest, that
   * differs only in `changedKeys`. `other`: something that holds no more of the record than `reads`.
   */
  readonly yields: 'record' | 'edited' | 'other'
  /**
   * The top-level keys that are set or deleted, each on every call and once, new ones in the order in which they
   * are added, after the record's own. None is integer-like. A key whose old value matters is in `reads` too.
   * So is one that is set only in some calls, or has changes inside its value. It counts as set to the value that it
   * then has, or as left absent.
   */
  readonly changedKeys?: readonly string[]
  /** Set if there are such keys. */
  readonly changesVary?: boolean
  /** Those of `changedKeys` that are deleted from a flat record. */
  readonly removedKeys?: readonly string[]
  /**
   * The result, if it only moves values. It holds for a record in which each of its fields is present, below
   * objects only, and no other path of `reads` is.
   */
  readonly form?: Form
  /** Those of `reads` that are only put into the result, perhaps trimmed, sliced or in another case, and never looked at. */
  readonly carries?: readonly FieldPath[]
  /** Those of `reads` of which it sees only a part. */
  readonly skims?: readonly Skim[]
  /** The steps to the result, if the text does nothing but select a part of the record. A negative one counts from the end. */
  readonly selects?: readonly (string | number)[]
  /** Set if the result is a list's items, or an object of moved values for each. */
  readonly unnesting?: Unnesting
  /** Where one of `reads` holds an ISO time of this millennium, its seconds and their fraction change nothing. */
  readonly ignoresSeconds?: boolean
  /** Where each of these fields is a string that lacks its needle, the result is falsy, and nothing throws. */
  readonly needles?: readonly Needle[]
  /** It calls a function or a method, and so is slower than to recall its result. */
  readonly calls?: boolean
  /** The result takes numbers' spellings from the objects that hold `reads`, so these must have their layouts. */
  readonly copiesSpellings?: boolean
}

/** A field that may be given in a cheaper form, since the function cannot tell. */
export type Skim =
  /** A plain decimal text there may be its number. */
  | { readonly kind: 'number'; readonly path: FieldPath }
  /** Of the objects in an array there, only these keys matter. */
  | { readonly kind: 'items'; readonly path: FieldPath; readonly keys: readonly string[] }

export interface Needle {
  readonly path: FieldPath
  readonly text: string
  readonly ignoresCase: boolean
}

export type Form =
  | { readonly kind: 'field'; readonly path: FieldPath; readonly keepsSpelling: boolean }
  /** In the order in which they are written. */
  | { readonly kind: 'object'; readonly entries: readonly (readonly [string, Form])[] }
  | { readonly kind: 'array'; readonly items: readonly Form[] }

/**
 * One result for each item of a list, made only by moving values. The scanner can do that in a stage's place. It holds
 * for a record that has an array at `list`, and each moved value, below objects only.
 */
export interface Unnesting {
  readonly list: FieldPath
  /** `record` is the record with the item in the list's place. */
  readonly result: 'item' | 'record' | readonly Moved[]
  /** Whether a record that lacks the list yields nothing, and one in which it is null. */
  readonly skips: readonly ('absent' | 'null')[]
  /** It holds only while these are absent. */
  readonly absent: readonly FieldPath[]
}

/** A member of an object. The one without a name stands for all of the item's members. */
export interface Moved {
  readonly name: string | undefined
  readonly from: 'record' | 'item'
  readonly path: FieldPath
}

/** Whether this part of a result is put together, so that it stands nowhere in the input. */
export function isAssembled({ list, result }: Unnesting, path: FieldPath): boolean {
  if (result !== 'record') return result !== 'item' && path.length === 0
  return path.length < list.length && path.every((key, index) => key === list[index])
}

export function spreadsItem({ result }: Unnesting): boolean {
  return typeof result === 'object' && result.some(({ name }) => name === undefined)
}

export const WHOLE_RECORD: readonly FieldPath[] = [[]]

export function givesRecord({ selects }: Traits): boolean {
  return selects?.length === 0
}

/** The skims that hold for one record given to all these functions. */
export function jointSkims(functions: readonly Pick<Traits, 'reads' | 'skims'>[]): Skim[] {
  const all = functions.flatMap(({ skims = [] }) => skims)
  return all.flatMap((skim): Skim | [] => {
    const { path, kind } = skim
    const isAlike = (other: Skim): boolean => samePath(other.path, path) && other.kind === kind
    // A list keeps its length.
    const seesIt = (read: FieldPath): boolean =>
      startsWith(path, read) ||
      (startsWith(read, path) && !(kind === 'items' && read[path.length] === 'length'))
    const alike = all.filter(isAlike)
    if (
      alike[0] !== skim ||
      functions.some(({ reads, skims }) => reads.some(seesIt) && !skims?.some(isAlike))
    )
      return []
    const keys = alike.flatMap((each) => (each.kind === 'items' ? each.keys : []))
    return kind === 'items' ? { kind, path, keys: [...new Set(keys)] } : skim
  })
}

export function opaqueTraits(reason: string): Traits {
  return { reads: WHOLE_RECORD, wholeBecause: reason, impureBecause: reason, yields: 'other' }
}

/** What a record must have and lack, for a function that `reads` these paths to give its form. */
export function pathsFor(form: Form, reads: readonly FieldPath[]): Record<'present' | 'absent', FieldPath[]> {
  const present = pathsOf(form)
  return { present, absent: reads.filter((path) => !present.some((field) => samePath(field, path))) }
}

export function pathsOf(form: Form): FieldPath[] {
  if (form.kind === 'field') return [form.path]
  return (form.kind === 'array' ? form.items : form.entries.map(([, inner]) => inner)).flatMap(pathsOf)
}

/** Where the record has what the form has at `path`, if that is a field or lies in one. */
export function sourceIn(form: Form, path: FieldPath): FieldPath | undefined {
  if (form.kind === 'field') return [...form.path, ...path]
  const inner = form.kind === 'object' ? form.entries.find(([key]) => key === path[0])?.[1] : undefined
  return inner && sourceIn(inner, path.slice(1))
}

export function fieldAt(path: FieldPath): Form {
  return { kind: 'field', path, keepsSpelling: true }
}

export function startsWith(path: FieldPath, start: FieldPath): boolean {
  return start.length <= path.length && start.every((key, index) => key === path[index])
}

export function samePath(left: FieldPath, right: FieldPath): boolean {
  return left.length === right.length && startsWith(left, right)
}
