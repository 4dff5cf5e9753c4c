/** A key or an array index. */
export type Step = string | number

/** A parsed path stage. */
export interface Path {
  readonly text: string
  readonly segments: readonly Segment[]
  /** Calls `found` with each match in a value held in memory, until it returns false. `steps` changes afterwards. */
  match(value: unknown, found: (match: unknown, steps: readonly Step[]) => boolean | void): void
}

/** One move down, to each child that one of the selectors takes. */
export interface Segment {
  readonly selectors: readonly Selector[]
  /** `..`: the children of every descendant are tried too. */
  readonly descendant?: boolean
  /** On an array, it applies to each element in the array's place. */
  readonly throughArrays?: boolean
  /** `..[keys]name`: tests the keys that lead to the child. */
  readonly ancestors?: KeyTest
  /** `{keys}`: has no selectors and does not move, but keeps an object whose keys pass. */
  readonly ownKeys?: KeyTest
  /** A last `.length`, which also gives the length of an array or string. */
  readonly measures?: boolean
  /** On the first segment: is shown an outline of each document that is matched while it is read. */
  readonly seeOutline?: (outline: unknown) => void
}

export type KeyTest = (has: (key: string) => boolean) => boolean

export type Selector =
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'index'; readonly index: number }
  /** `dotted`: written `.*`, which on XML stands for an element's children and not for its repeats. */
  | { readonly kind: 'wildcard'; readonly dotted?: boolean }
  | Slice
  | Filter

export interface Slice {
  readonly kind: 'slice'
  readonly start: number | undefined
  readonly end: number | undefined
  readonly step: number
}

/** What `$` stands for in a filter. A new one for each search, so that what was found in it can be remembered. */
export interface Root {
  readonly value: unknown
}

export interface Filter {
  readonly kind: 'filter'
  test(child: unknown, root: Root): boolean
  /** The queries in it that start at `$`. */
  readonly rootQueries: readonly (readonly Segment[])[]
  /** It asks a child only for members by name, so all arrays are alike to it. */
  readonly readsOnlyMembers: boolean
}
