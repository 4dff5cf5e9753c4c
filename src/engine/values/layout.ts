import { HAS_RAW_JSON, rawTextOf } from './raw-json.ts'

/**
 * What JavaScript would forget about an object or array from the input: the order of integer-like keys, and
 * how numbers were spelled. Only the rare value that needs a layout has one. It lies in a private field, where
 * user code, lodash and `util.inspect` cannot see it. Layouts are never changed, so values may share one.
 */
export interface Layout {
  /** Keys as they were read. Keys that are not listed follow those that are. */
  readonly order?: readonly string[]
  /** By key, or by index in an array: number text that `String(Number(text))` would not give back. */
  readonly spellings?: ReadonlyMap<string | number, string>
  /** Text for the YAML and TOML writers alone: see formats/documents/literals.ts. A copy may keep them all. */
  readonly literals?: ReadonlyMap<string, LiteralText>
  /** Read from XML, where a member that is no array may stand for an array of one. */
  readonly loneItems?: true
}

/**
 * `yamlKey` is the text of a key such as `200` or `on`; the others are the text of a value. `cell` is a number as
 * delimited text spelled it, where JSON cannot: `.097`, `+3`.
 */
const LITERAL_KINDS = ['yaml', 'yamlKey', 'toml', 'cell'] as const
export type LiteralKind = (typeof LITERAL_KINDS)[number]

export interface LiteralText {
  readonly value: unknown
  readonly text: string
}

export type Fields = Record<string, unknown>

// A constructor that returns its argument lets a subclass add a private field to any object.
const Existing = function (target: object): object {
  return target
} as unknown as new (target: object) => object

class LaidOut extends Existing {
  #layout: Layout | undefined

  static get(value: object): Layout | undefined {
    return #layout in value ? value.#layout : undefined
  }

  static set(value: object, layout: Layout | undefined): void {
    const holder = #layout in value ? value : new LaidOut(value)
    holder.#layout = layout
  }
}

let layoutsExist = false

/** False until some value in this thread gets a layout. Until then `JSON.stringify` loses nothing. */
export function anyLayouts(): boolean {
  return layoutsExist
}

export function layoutOf(value: object): Layout | undefined {
  return layoutsExist ? LaidOut.get(value) : undefined
}

export function setLayout(value: object, layout: Layout | undefined): void {
  layoutsExist = true
  LaidOut.set(value, layout)
}

/** An object that is not an array. */
export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** Whether JavaScript moves this key to the front of an object. */
export function isIndexKey(key: string): boolean {
  const first = key.charCodeAt(0)
  return first >= 0x30 && first <= 0x39 && /^(?:0|[1-9]\d{0,9})$/.test(key) && Number(key) < 2 ** 32 - 1
}

/** `Object.keys`, in the order of the input. */
export function keysOf(object: object): string[] {
  const keys = Object.keys(object)
  const order = layoutOf(object)?.order
  if (!order) return keys
  const unlisted = new Set(keys)
  return [...order.filter((key) => unlisted.delete(key)), ...unlisted]
}

/** The text that `holder[key]` was read from, if it is still that number and would print otherwise. */
export function spellingOf(holder: object, key: string | number): string | undefined {
  const spelling = layoutOf(holder)?.spellings?.get(key)
  if (spelling !== undefined && Object.is(Number(spelling), (holder as Fields)[key])) return spelling
  const raw = HAS_RAW_JSON ? rawTextOf((holder as Fields)[key]) : undefined
  return raw !== undefined && /^[-\d]/.test(raw) ? raw : undefined
}

/** Gives `into`, made if need be, with the literals of a value that moves from `key` to `newKey`. */
export function moveLiterals(
  into: Map<string, LiteralText> | undefined,
  from: Layout | undefined,
  key: string | number,
  newKey: string | number,
): Map<string, LiteralText> | undefined {
  if (!from?.literals) return into
  for (const kind of LITERAL_KINDS) {
    const literal = from.literals.get(`${kind} ${key}`)
    if (literal) (into ??= new Map()).set(`${kind} ${newKey}`, literal)
  }
  return into
}

/** Assigns an own property, even one named `__proto__`. */
export function setField(object: Fields, key: string, value: unknown): void {
  if (key !== '__proto__') object[key] = value
  else Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true })
}

/** Builds an object whose keys keep the order in which they are added, and whose numbers keep their spelling. */
export class ObjectBuilder {
  readonly #object: Fields = {}
  #order: string[] | undefined
  #spellings: Map<string, string> | undefined
  #literals: Map<string, LiteralText> | undefined

  has(key: string): boolean {
    return Object.hasOwn(this.#object, key)
  }

  /** A repeated key keeps its first place and takes the last value, as in `JSON.parse`. */
  set(key: string, value: unknown, spelling?: string): void {
    if (!this.#order && isIndexKey(key)) this.#order = Object.keys(this.#object)
    if (this.#order && !this.has(key)) this.#order.push(key)
    setField(this.#object, key, value)
    if (spelling === undefined) this.#spellings?.delete(key)
    else (this.#spellings ??= new Map()).set(key, spelling)
  }

  /** `value` may be a copy of what `source` holds. */
  copy(source: object, key: string, newKey: string = key, value: unknown = (source as Fields)[key]): void {
    this.set(newKey, value, spellingOf(source, Array.isArray(source) ? Number(key) : key))
    this.#literals = moveLiterals(this.#literals, layoutOf(source), key, newKey)
  }

  finish(): Fields {
    if (this.#order || this.#spellings || this.#literals)
      setLayout(this.#object, { order: this.#order, spellings: this.#spellings, literals: this.#literals })
    return this.#object
  }
}
