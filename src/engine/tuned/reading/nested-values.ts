/** Builds an array or object from the kernel's tokens, on a stack. See kernel/tokens.ts. */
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
  /** Makes the object of the values from `stack[from]` on. */
  make(stack: readonly unknown[], from: number): Fields
}

export interface TokenReader {
  scalar(token: number): unknown
  /** Gives an array or object the layout that it needs. `tokens` are those of its values. */
  layOut(
    holder: Fields,
    keys: readonly string[],
    tokens: Int32Array,
    order: readonly string[] | undefined,
  ): void
}

export class NestedValues {
  readonly #kernel: Kernel
  readonly #reader: TokenReader
  readonly #isExact: boolean
  /** By the number of their last key. */
  #shapes: Shape[] = []
  #generated = 0
  readonly #stack: unknown[] = [undefined]
  /** The token of each value on the stack. */
  readonly #tokens = new Int32Array(2 ** 16)

  constructor(kernel: Kernel, reader: TokenReader, isExact: boolean) {
    this.#kernel = kernel
    this.#reader = reader
    this.#isExact = isExact
  }

  /** The table of keys is new. */
  forget(): void {
    this.#shapes = []
  }

  /** For at most 64 KB of text. Undefined if the kernel cannot list it. */
  at(start: number): unknown {
    const { words, calls, arena } = this.#kernel
    const stack = this.#stack
    const end = calls.listTokens(start)
    let size = 0
    for (let token = arena + SCRATCH_AREA; token < end; token += TOKEN_SIZE) {
      const kind = words[(token + CELL_KIND) >> 2]
      let value: unknown
      if ((kind & TYPE) < ARRAY) value = this.#reader.scalar(token)
      else {
        const count = words[(token + CELL_START) >> 2]
        const shape = (kind & TYPE) === ARRAY ? undefined : this.#shapeOf(words[(token + CELL_END) >> 2])
        size -= count
        value = shape ? shape.make(stack, size) : itemsOf(stack, size, count)
        if (kind & FRAGILE && this.#isExact) this.#layOut(value as Fields, shape, size, count)
      }
      this.#tokens[size] = token
      stack[size++] = value
    }
    return end === 0 ? undefined : stack[0]
  }

  #layOut(holder: Fields, shape: Shape | undefined, from: number, count: number): void {
    const keys = shape?.keys ?? Object.keys(holder)
    this.#reader.layOut(
      holder,
      keys,
      this.#tokens.subarray(from, from + count),
      shape?.keys.some(isIndexKey) ? keys : undefined,
    )
  }

  #shapeOf(last: number): Shape {
    const number = (last - this.#kernel.arena - KEYS_AREA) / KEY_SIZE
    return this.#shapes[number] ?? this.#learn(last, number)
  }

  #learn(last: number, number: number): Shape {
    const { words } = this.#kernel
    const keys: string[] = []
    for (let key = last; words[(key + KEY_NAME) >> 2] !== 0; key = words[(key + KEY_OWNER) >> 2])
      keys.unshift(this.#kernel.nameOf(key))
    let sightings = 0
    const shape: Shape = {
      keys,
      make: (stack, from) => {
        if (
          ++sightings === SIGHTINGS_NEEDED &&
          keys.length <= MOST_MEMBERS &&
          this.#generated++ < MOST_GENERATED
        ) {
          const members = keys.map((key, index) => `${keyLiteral(key)}: stack[from + ${index}]`)
          shape.make = generate({}, `(stack, from) => ({${members.join()}})`)
        }
        const object: Fields = {}
        keys.forEach((key, index) => setField(object, key, stack[from + index]))
        return object
      },
    }
    while (this.#shapes.length <= number) this.#shapes.push(undefined!)
    return (this.#shapes[number] = shape)
  }
}

/** Short arrays are the usual ones, and a literal is much quicker than `slice`. */
function itemsOf(stack: readonly unknown[], from: number, count: number): unknown[] {
  if (count === 0) return []
  if (count === 1) return [stack[from]]
  if (count === 2) return [stack[from], stack[from + 1]]
  return count === 3 ? [stack[from], stack[from + 1], stack[from + 2]] : stack.slice(from, from + count)
}
