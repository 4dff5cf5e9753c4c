/** Builds the value of one element from its events. */
import type { Options } from '../../model/pipeline.ts'
import { type Fields, type Layout, setField, setLayout } from '../../values/layout.ts'
import { type CellTyper, cellTyperFor } from '../cell-numbers.ts'
import { TEXT_KEY } from './names.ts'
import type { Attributes } from './parser.ts'

const ELEMENT_LAYOUT: Layout = { loneItems: true }

interface Open {
  readonly name: string
  /** Made at the first attribute or child. */
  members: Fields | undefined
  text: string
  hasWords: boolean
}

export class ElementBuilder {
  readonly #opens: Open[] = []
  readonly #lists: ReadonlySet<string>
  readonly #typed: CellTyper | undefined
  /** Joining `@` to a name makes a string that must be looked up anew each time that it is used as a key. */
  readonly #attributeKeys = new Map<string, string>()

  constructor(options: Options) {
    this.#lists = new Set(
      String(options.xmlList ?? '')
        .split(',')
        .map((name) => name.trim()),
    )
    this.#typed = cellTyperFor(options)
  }

  get isBuilding(): boolean {
    return this.#opens.length > 0
  }

  isList(name: string): boolean {
    return this.#lists.has(name)
  }

  open(name: string, attributes: Attributes): void {
    let members: Fields | undefined
    for (const attribute in attributes) (members ??= {})[this.#keyOf(attribute)] = attributes[attribute]
    this.#opens.push({ name, members, text: '', hasWords: false })
  }

  text(text: string): void {
    const open = this.#opens[this.#opens.length - 1]
    open.text += text
    open.hasWords ||= !isBlank(text)
  }

  /** Gives the element's value, in which text is not yet typed: `holderOf` does that. */
  close(): unknown {
    const { name, members, text, hasWords } = this.#opens.pop()!
    if (members && hasWords) members[TEXT_KEY] = text
    const value = members ? this.#finish(members) : text || null
    const parent = this.#opens[this.#opens.length - 1]
    if (parent) this.#add((parent.members ??= {}), name, value)
    return value
  }

  /** An object with nothing but these elements of one name. */
  holderOf(name: string, values: readonly unknown[]): Fields {
    const holder: Fields = {}
    for (const value of values) this.#add(holder, name, value)
    return this.#finish(holder)
  }

  #add(members: Fields, name: string, value: unknown): void {
    if (!Object.hasOwn(members, name)) return setField(members, name, this.#lists.has(name) ? [value] : value)
    const earlier = members[name]
    if (Array.isArray(earlier)) earlier.push(value)
    else setField(members, name, [earlier, value])
  }

  #finish(members: Fields): Fields {
    setLayout(members, ELEMENT_LAYOUT)
    if (!this.#typed) return members
    for (const member of Object.values(members)) if (Array.isArray(member)) this.#typed(member)
    return this.#typed(members)
  }

  #keyOf(attribute: string): string {
    let key = this.#attributeKeys.get(attribute)
    if (key === undefined) {
      if (this.#attributeKeys.size >= 1000) this.#attributeKeys.clear()
      this.#attributeKeys.set(attribute, (key = `@${attribute}`))
    }
    return key
  }
}

function isBlank(text: string): boolean {
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) > 0x20) return false
  return true
}
