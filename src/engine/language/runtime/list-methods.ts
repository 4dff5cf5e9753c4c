/**
 * Array methods that only move items, in a form that moves their spellings with them: `[3.9, 3.10]` must not hold
 * 3.1 after an `unshift`. Generated code calls these in place of an array's own, if the array has a layout.
 */
import { layoutOf, moveLiterals, setLayout, type Layout, type LiteralText } from '../../values/layout.ts'

type Test = (item: unknown, index: number, list: unknown[]) => unknown
type Compare = (a: unknown, b: unknown) => number
/** Where an item of the result was: the layout of its array, and its index there. */
type Origin = readonly [layout: Layout | undefined, index: number] | undefined

/** A loop that shifts a longer list would take quadratic time. */
const LONGEST_SHIFTED = 1000

export function isListMethod(name: string): boolean {
  return name !== 'constructor' && Object.hasOwn(ListMethods.prototype, name)
}

export function listMethods(value: unknown): unknown {
  return Array.isArray(value) ? new ListMethods(value) : value
}

class ListMethods {
  readonly #list: unknown[]
  readonly #layout: Layout | undefined
  readonly #length: number

  constructor(list: unknown[]) {
    this.#list = list
    this.#layout = layoutOf(list)
    this.#length = list.length
  }

  slice(start?: number, end?: number): unknown[] {
    const first = this.#position(start)
    return this.#moved(this.#list.slice(start, end), (index) => first + index)
  }

  filter(test: Test, self?: unknown): unknown[] {
    if (typeof test !== 'function') return this.#list.filter(test)
    const kept: number[] = []
    const result = this.#list.filter(
      (item, index, list) => test.call(self, item, index, list) && kept.push(index),
    )
    return this.#moved(result, (index) => kept[index])
  }

  concat(...others: unknown[]): unknown[] {
    const origins = [this.#list, ...others].flatMap((part): Origin[] =>
      Array.isArray(part) ? Array.from(part, (_, index) => [layoutOf(part), index]) : [undefined],
    )
    return respelled(this.#list.concat(...others), (index) => origins[index])
  }

  reverse(): unknown[] {
    return this.#moved(this.#list.reverse(), (index) => this.#length - 1 - index)
  }

  toReversed(): unknown[] {
    return this.#copy().reverse()
  }

  sort(compare?: Compare): unknown[] {
    // Equal items keep their order, since the sort is stable.
    const places = new Map<unknown, number[]>()
    for (let index = this.#length - 1; index >= 0; index--) {
      const item = this.#list[index]
      if (!places.get(item)?.push(index)) places.set(item, [index])
    }
    return this.#moved(this.#list.sort(compare), (index) => places.get(this.#list[index])?.pop())
  }

  toSorted(compare?: Compare): unknown[] {
    return this.#copy().sort(compare)
  }

  shift(): unknown {
    return this.#length > LONGEST_SHIFTED ? this.#list.shift() : this.splice(0, 1)[0]
  }

  unshift(...items: unknown[]): number {
    this.splice(0, 0, ...items)
    return this.#list.length
  }

  splice(...args: [start: number, count: number, ...items: unknown[]]): unknown[] {
    const start = this.#position(args[0])
    const removed = this.#list.splice(...args)
    const added = Math.max(args.length - 2, 0)
    if (this.#length <= LONGEST_SHIFTED)
      this.#moved(this.#list, (index) =>
        index < start ? index : index < start + added ? undefined : index - added + removed.length,
      )
    return this.#moved(removed, (index) => start + index)
  }

  toSpliced(...args: Parameters<ListMethods['splice']>): unknown[] {
    const copy = this.slice()
    new ListMethods(copy).splice(...args)
    return copy
  }

  #copy(): ListMethods {
    return new ListMethods(this.slice())
  }

  /** An index as `slice` and `splice` read it. */
  #position(given: unknown): number {
    const index = Math.trunc(Number(given)) || 0
    return index < 0 ? Math.max(this.#length + index, 0) : Math.min(index, this.#length)
  }

  #moved(result: unknown[], oldIndex: (index: number) => number | undefined): unknown[] {
    return respelled(result, (index) => {
      const old = oldIndex(index)
      return old === undefined ? undefined : [this.#layout, old]
    })
  }
}

function respelled(list: unknown[], originOf: (index: number) => Origin): unknown[] {
  const spellings = new Map<number, string>()
  let literals: Map<string, LiteralText> | undefined
  for (let index = 0; index < list.length; index++) {
    const [layout, old = 0] = originOf(index) ?? []
    const spelling = layout?.spellings?.get(old)
    if (spelling !== undefined) spellings.set(index, spelling)
    literals = moveLiterals(literals, layout, old, index)
  }
  if (spellings.size > 0 || literals) setLayout(list, { spellings, literals })
  else if (layoutOf(list)) setLayout(list, undefined)
  return list
}
