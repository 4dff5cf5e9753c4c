/**
 * The names that stages assign without declaring them. In sloppy code these are globals. They are kept here
 * instead, so that runs in one process do not share them, unless other code may look for them on the global object.
 */
export class Variables {
  /** Generated code reads and assigns its properties. */
  readonly values: Record<string, unknown> = Object.create(null)
  readonly #isGlobal: (name: string) => boolean

  constructor(isGlobal: (name: string) => boolean) {
    this.#isGlobal = isGlobal
  }

  isGlobal(name: string): boolean {
    return this.#isGlobal(name)
  }

  /** Until it is assigned, reading it throws as for any undefined name. */
  declare(name: string): void {
    const get = (): never => {
      throw new ReferenceError(`${name} is not defined`)
    }
    const set = (value: unknown): void => this.define(name, value)
    Object.defineProperty(this.values, name, { get, set, configurable: true })
  }

  define(name: string, value: unknown): void {
    Object.defineProperty(this.values, name, { value, writable: true, configurable: true })
  }

  /** Makes a text's own `var` or function the variable of that name. */
  share(name: string, get: () => unknown, set: (value: unknown) => void): void {
    Reflect.defineProperty(this.isGlobal(name) ? globalThis : this.values, name, {
      get,
      set,
      enumerable: true,
      configurable: true,
    })
  }

  typeOf(name: string): string {
    try {
      return typeof this.values[name]
    } catch {
      return 'undefined'
    }
  }
}
