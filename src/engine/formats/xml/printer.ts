/** Values as elements. Throws for whatever would not be well formed. */
import { type Fields, isFields, keysOf } from '../../values/layout.ts'
import { visible } from '../../values/visible.ts'
import { memberText } from '../columns/flatten.ts'
import { checkWriteDepth, jsonView } from '../json-view.ts'
import { excerpt, kindOf } from '../wording.ts'
import { isElementKey, isName, TEXT_KEY, unwritableIn } from './names.ts'

/** For an item of an array that no key names. */
const ITEM = 'item'

const REFERENCES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
}
const referenceTo = (sign: string): string => REFERENCES[sign] ?? `&#${sign.charCodeAt(0)};`

export interface PrintRules {
  /** One level. */
  readonly indent: string
  readonly maxDepth: number
  /** Control characters are then written as references. */
  readonly terminal?: boolean
  /** Gives a namespace for a prefix that nothing declares. Without it, prefixes are taken to be declared. */
  namespaceFor?(prefix: string): string
}

interface Place {
  /** The line end and indent before an element's closing tag. Empty inside text, where it would become text. */
  readonly lineStart: string
  readonly depth: number
  readonly prefixes: readonly string[]
}

export class XmlPrinter {
  readonly #rules: PrintRules

  constructor(rules: PrintRules) {
    this.#rules = rules
  }

  /** One element with the value of `holder[key]`. `lineStart` is the line end and indent before it, or empty. */
  element(name: string, holder: object, key: string | number, lineStart: string): string {
    return this.#element(name, holder, key, { lineStart, depth: 1, prefixes: ['xml', 'xmlns'] })
  }

  /** The escaped text of a scalar. `quote` is the one around an attribute's value. */
  scalar(holder: object, key: string | number, quote?: string): string {
    const value = jsonView((holder as Fields)[key], key)
    if (typeof value === 'object' && value !== null)
      throw new Error(`${excerpt(String(key))} is ${kindOf(value)}, but in XML it can only be text`)
    const text = memberText(holder, key, value) ?? ''
    if (!/[^ !#-%(-;=?-~]/.test(text)) return text
    const unwritable = unwritableIn(text)
    if (unwritable)
      throw new Error(
        `XML cannot hold the character ${excerpt(unwritable)} in ${excerpt(text)}; replace it in a stage`,
      )
    const special = quote === undefined ? /[&<>\r]/g : quote === '"' ? /[&<>"\t\n\r]/g : /[&<>'\t\n\r]/g
    const escaped = text.replace(special, referenceTo)
    if (!this.#rules.terminal) return escaped
    return escaped.replace(/[^\0-~]/g, (sign) => (visible(sign) === sign ? sign : referenceTo(sign)))
  }

  /** With the space before it. */
  attribute(holder: object, key: string, quote = '"'): string {
    const value = this.scalar(holder, key, quote)
    if (key.startsWith('@xmlns:') && value === '')
      throw new Error(`${excerpt(key)} needs a namespace as its value`)
    return ` ${checkedName(key.slice(1))}=${quote}${value}${quote}`
  }

  #element(name: string, holder: object, key: string | number, place: Place): string {
    checkWriteDepth(place.depth, this.#rules.maxDepth)
    const value = jsonView((holder as Fields)[key], key)
    const members = Array.isArray(value) ? { [ITEM]: value } : isFields(value) ? value : undefined
    const keys = members ? keysOf(members).filter((each) => jsonView(members[each], each) !== undefined) : []
    const { declarations, prefixes } = this.#declared(checkedName(name), keys, place.prefixes)
    let tag = `<${name}${declarations}`
    if (!members)
      return value === null || value === undefined
        ? `${tag}/>`
        : `${tag}>${this.scalar(holder, key)}</${name}>`

    const lineStart = keys.includes(TEXT_KEY) ? '' : place.lineStart
    const inner = { lineStart: lineStart && lineStart + this.#rules.indent, depth: place.depth + 1, prefixes }
    let content = ''
    for (const each of keys) {
      if (isElementKey(each)) content += this.#children(members, each, inner)
      else if (each === TEXT_KEY) content += this.scalar(members, each)
      else tag += this.attribute(members, each)
    }
    return content === '' ? `${tag}/>` : `${tag}>${content}${lineStart}</${name}>`
  }

  #children(members: Fields, name: string, place: Place): string {
    const value = jsonView(members[name], name)
    if (!Array.isArray(value)) return place.lineStart + this.#element(name, members, name, place)
    return Array.from(value, (_, index) => place.lineStart + this.#element(name, value, index, place)).join(
      '',
    )
  }

  /** Most readers refuse a prefix that is not declared, as when an element is taken out of its document. */
  #declared(
    name: string,
    keys: readonly string[],
    outer: readonly string[],
  ): { declarations: string; prefixes: readonly string[] } {
    const { namespaceFor } = this.#rules
    const attributes = keys.filter((key) => key[0] === '@' && key.includes(':')).map((key) => key.slice(1))
    if (!namespaceFor || (attributes.length === 0 && !name.includes(':')))
      return { declarations: '', prefixes: outer }
    const own = attributes
      .filter((each) => each.startsWith('xmlns:'))
      .map((each) => each.slice('xmlns:'.length))
    const prefixes = [...outer, ...own]
    let declarations = ''
    for (const each of [name, ...attributes.map(checkedName)]) {
      const [prefix, local] = each.split(':')
      if (local === undefined || prefixes.includes(prefix)) continue
      prefixes.push(prefix)
      declarations += ` xmlns:${prefix}="${namespaceFor(prefix)}"`
    }
    return { declarations, prefixes }
  }
}

function checkedName(name: string): string {
  if (isName(name)) return name
  // The first keeps the letters of every script, of which XML refuses a few, such as µ.
  const unfit = [/^(?=\d|$)|[^\p{L}\d]/gu, /^(?=\d|$)|\W/g].find((each) => isName(name.replace(each, '_')))
  throw new Error(
    `${excerpt(name)} cannot be a name in XML; rename the keys of its object, as with 'mapKeys(., (v, k) => k.replace(${unfit}, "_"))'`,
  )
}
