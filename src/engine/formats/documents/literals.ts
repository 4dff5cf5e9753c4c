/**
 * Text that means something to one format only: TOML's dates, YAML's `0644` or bare `yes`. Functions see a plain
 * string or number. The format's own writer finds the text here, and writes it again if the value is unchanged.
 */
export class Literals {
  readonly #byHolder = new WeakMap<object, Map<string | number, { value: unknown; text: string }>>()

  remember(holder: object, key: string | number, value: unknown, text: string): void {
    const known = this.#byHolder.get(holder) ?? new Map()
    this.#byHolder.set(holder, known.set(key, { value, text }))
  }

  textOf(holder: object, key: string | number, value: unknown): string | undefined {
    const literal = this.#byHolder.get(holder)?.get(key)
    return literal && Object.is(literal.value, value) ? literal.text : undefined
  }
}
