/** The entities that a document declares in its own DOCTYPE. Nothing is ever fetched, and expansion is bounded. */
import { excerpt } from '../wording.ts'
import { XmlFault } from './fault.ts'
import { isName, unwritableIn } from './names.ts'

export const PREDEFINED: Readonly<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
}

/** Entities may add so many characters, and so many more for each one that has been read. */
const FREE_EXPANSION = 2 ** 23
const EXPANSION_PER_CHARACTER = 10
const MAX_NESTING = 40

/** Comments and quoted text are matched too, so that what they hold is not taken for a declaration. */
const DECLARATION =
  /<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)|<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|"[^"]*"|'[^']*'/gs
const CHARACTER_REFERENCE = /&#(\d+|x[\da-fA-F]+);/g

export class Entities {
  /** The characters that have been added so far. */
  added = 0
  /** An external one has no text. */
  readonly #declared = new Map<string, string | undefined>()
  readonly #expanded = new Map<string, string>()

  declare(doctype: string): void {
    for (const [, name, double, single] of doctype.matchAll(DECLARATION))
      if (name !== undefined && !this.#declared.has(name)) this.#declared.set(name, double ?? single)
  }

  /** `read` is the number of characters before the reference. Throws an `XmlFault`. */
  textOf(name: string, read: number): string {
    return this.#expand(name, FREE_EXPANSION + EXPANSION_PER_CHARACTER * read, 0)
  }

  #expand(name: string, allowed: number, depth: number): string {
    if (Object.hasOwn(PREDEFINED, name)) return PREDEFINED[name]
    if (depth > MAX_NESTING)
      throw new XmlFault(`the entity ${reference(name)} refers to itself, or is nested too deeply`)
    const text =
      this.#expanded.get(name) ??
      this.#replacementOf(name).replace(/&([^&;]*);/g, (whole, inner: string) =>
        inner[0] === '#' ? withCharacters(whole) : this.#expand(inner, allowed, depth + 1),
      )
    this.#expanded.set(name, text)
    this.added += text.length
    if (this.added > allowed)
      throw new XmlFault(
        `the entities expand to more than ${EXPANSION_PER_CHARACTER} times the document's size`,
      )
    return text
  }

  #replacementOf(name: string): string {
    if (!isName(name)) throw new XmlFault(`found ${excerpt(`&${name}`)}; a & in text must be written &amp;`)
    if (!this.#declared.has(name))
      throw new XmlFault(
        `the entity ${reference(name)} is not declared in the document, and no DTD is fetched; write the character, or its number as in &#160;`,
      )
    const literal = this.#declared.get(name)
    if (literal === undefined)
      throw new XmlFault(
        `the entity ${reference(name)} names another file, which is never read; put its text in its place`,
      )
    const text = withCharacters(literal)
    if (text.includes('<'))
      throw new XmlFault(
        `the entity ${reference(name)} holds elements; expand it first, as xmllint --noent does`,
      )
    return text
  }
}

function reference(name: string): string {
  return excerpt(`&${name};`)
}

function withCharacters(text: string): string {
  return text.replace(CHARACTER_REFERENCE, (whole, digits: string) => {
    const code = Number(`0${digits}`)
    if (code <= 0x10ffff && !unwritableIn(String.fromCodePoint(code))) return String.fromCodePoint(code)
    throw new XmlFault(`an entity holds ${excerpt(whole)}, which is no character of XML`)
  })
}
