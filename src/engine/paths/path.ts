/** A key or an array index. */
export type Step = string | number

/** A parsed path stage. */
export interface Path {
  readonly text: string
  /** Calls `found` with each match in a value held in memory, until it returns false. */
  match(value: unknown, found: (match: unknown, steps: readonly Step[]) => boolean | void): void
}
