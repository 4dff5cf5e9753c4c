/** Builds an array or object from the kernel's tokens. See kernel/tokens.ts. */
import { isIndexKey, setField, type Fields } from '../../values/layout.ts'
import {
  ARRAY,
  CELL_END,
  CELL_KIND,
  CELL_START,
  FRAGILE,
  KEY_NAME,
  KEY_OWNER,
  KEY_SIZE,
  KEYS_AREA,
  OBJECT,
  SCRATCH_AREA,
  TOKEN_SIZE,
  TYPE,
} from '../abi.ts'
import { generate, keyLiteral } from '../../system/generate.ts'
import type { Kernel } from '../kernel.ts'

/** Generating and optimising a function costs as much as building some hundred objects without one. */
const SIGHTINGS_NEEDED = 64
const MOST_GENERATED = 128
const MOST_MEMBERS = 200

interface Shape {
  readonly keys: readonly string[]
  /** Makes the object of the next values. */
  make(): Fields
}

/** The shapes of objects that are built alike, by the number of their last key. */
interface Shapes {
  known: Shape[]
  /** Set if only these keys are built. */
  readonly wanted?: readonly string[]
}

export interface TokenReader {
  scalar(token: number): unknown
  /** Gives an array or object the layout that it needs. `tokens` are those of its values. */
  layOut(
    holder: Fields,
    keys: readonly string[],
    tokens: readonly number[],
    order: readonly string[] | undefined,
  ): void
}

export class NestedValues {
  readonly #kernel: Kernel
  readonly #words: Int32Array
  readonly #reader: TokenReader
  readonly #isExact: boolean
  readonly #whole: Shapes = { known: [] }
  readonly #allShapes = [this.#whole]
  #generated = 0
  /** The address of the next one. */
  #token = 0

  constructor(kernel: Kernel, reader: TokenReader, isExact: boolean) {
    this.#kernel = kernel
    this.#words = kernel.words
    this.#reader = reader
    this.#isExact = isExact
  }

  /** The table of keys is new. */
  forget(): void {
    for (const shapes of this.#allShapes) shapes.known = []
  }

  /** For at most 64 KB of text. Undefined if the kernel cannot list it. */
  at(start: number): unknown {
    this.#token = this.#kernel.arena + SCRATCH_AREA
    return this.#kernel.calls.listTokens(start) === 0 ? undefined : this.next()
  }

  /** The same for a line of pairs. */
  pairsAt(start: number, typing: number): unknown {
    this.#token = this.#kernel.arena + SCRATCH_AREA
    return this.#kernel.calls.listPairs(start, typing) === 0 ? undefined : this.next()
  }

  /** Gives a function like `at` for an array, whose objects get only these keys. */
  skimming(wanted: readonly string[]): (start: number) => unknown[] | undefined {
    const shapes: Shapes = { known: [], wanted }
    const words = this.#words
    const first = this.#kernel.arena + SCRATCH_AREA
    this.#allShapes.push(shapes)
    return (start) => {
      if (this.#kernel.calls.listTokens(start) === 0) return undefined
      const items: unknown[] = new Array(words[(first + CELL_START) >> 2])
      this.#token = first + TOKEN_SIZE
      for (let index = 0; index < items.length; index++) {
        const token = this.#token
        const isObject = (words[(token + CELL_KIND) >> 2] & TYPE) === OBJECT
        if (isObject) this.#token = token + TOKEN_SIZE
        items[index] = isObject ? this.#shapeOf(token, shapes).make() : this.next()
      }
      return items
    }
  }

  /** Passes over the next value. */
  skip(): void {
    const words = this.#words
    let token = this.#token
    for (let count = 1; count > 0; count--, token += TOKEN_SIZE) {
      const type = words[(token + CELL_KIND) >> 2] & TYPE
      if (type === ARRAY || type === OBJECT) count += words[(token + CELL_START) >> 2]
    }
    this.#token = token
  }

  /** The value of the next token. Generated code calls it too. */
  next(): unknown {
    const token = this.#token
    const kind = this.#words[(token + CELL_KIND) >> 2]
    this.#token = token + TOKEN_SIZE
    const type = kind & TYPE
    return type === ARRAY || type === OBJECT ? this.#holderAt(token, kind) : this.#reader.scalar(token)
  }

  #holderAt(token: number, kind: number): unknown {
    const count = this.#words[(token + CELL_START) >> 2]
    const shape = (kind & TYPE) === ARRAY ? undefined : this.#shapeOf(token, this.#whole)
    if (kind & FRAGILE && this.#isExact) return this.#laidOut(shape?.keys, count)
    if (shape) return shape.make()
    if (count === 0) return []
    // Short arrays are the usual ones, and a literal is much quicker than `push`.
    const first = this.next()
    if (count === 1) return [first]
    const second = this.next()
    if (count === 2) return [first, second]
    const items = [first, second, this.next()]
    while (items.length < count) items.push(this.next())
    return items
  }

  #laidOut(keys: readonly string[] | undefined, count: number): Fields {
    const holder = (keys ? {} : []) as Fields
    const tokens: number[] = []
    for (let index = 0; index < count; index++) {
      tokens.push(this.#token)
      if (keys) setField(holder, keys[index], this.next())
      else holder[index] = this.next()
    }
    this.#reader.layOut(
      holder,
      keys ?? Object.keys(holder),
      tokens,
      keys?.some(isIndexKey) ? keys : undefined,
    )
    return holder
  }

  #shapeOf(token: number, shapes: Shapes): Shape {
    const last = this.#words[(token + CELL_END) >> 2]
    const number = (last - this.#kernel.arena - KEYS_AREA) / KEY_SIZE
    return shapes.known[number] ?? this.#learn(last, number, shapes)
  }

  #learn(last: number, number: number, { known, wanted }: Shapes): Shape {
    const { words } = this.#kernel
    const keys: string[] = []
    for (let key = last; words[(key + KEY_NAME) >> 2] !== 0; key = words[(key + KEY_OWNER) >> 2])
      keys.unshift(this.#kernel.nameOf(key))
    let sightings = 0
    const shape: Shape = {
      keys,
      make: () => {
        if (
          ++sightings === SIGHTINGS_NEEDED &&
          keys.length <= MOST_MEMBERS &&
          this.#generated++ < MOST_GENERATED
        )
          shape.make = generate({ values: this }, makerCode(keys, wanted))
        const object: Fields = {}
        for (const key of keys)
          if (!wanted || wanted.includes(key)) setField(object, key, this.next())
          else this.skip()
        return object
      },
    }
    while (known.length <= number) known.push(undefined!)
    return (known[number] = shape)
  }
}

/** Skimmed items all get one layout, whatever else they have. */
function makerCode(keys: readonly string[], wanted = keys): string {
  const steps = keys.map((key, at) =>
    wanted.includes(key) ? `const v${at} = values.next()` : 'values.skip()',
  )
  const members = wanted.map(
    (key) => `${keyLiteral(key)}: ${keys.includes(key) ? `v${keys.indexOf(key)}` : 'undefined'}`,
  )
  return `() => { ${steps.join('; ')}; return {${members.join()}} }`
}
