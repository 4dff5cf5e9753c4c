/** The headers of a run's delimited inputs, as far as they have been read. */
export class Headers {
  /** Those of the first input that had any. */
  firstColumns: readonly string[] | undefined
  readonly allColumns = new Set<string>()
  /** True while input is read for its header alone, as after `head 0`. */
  sought = false
  readonly #texts = new Map<string, string | undefined>()

  add(file: string, columns: readonly string[], text: string | undefined): void {
    this.sought = false
    this.firstColumns ??= columns
    for (const column of columns) this.allColumns.add(column)
    this.#texts.set(file, text)
  }

  textIn(file: string): string | undefined {
    return this.#texts.get(file)
  }
}
