/** Edits a document's text, element by element. What has not changed is copied. */
import { CannotPatch, type Edit, type Span } from '../../model/editing.ts'
import { DEFAULT_MAX_DEPTH } from '../../model/limits.ts'
import { type Fields, isFields, keysOf } from '../../values/layout.ts'
import { isSame, matchItems } from '../editing/compare.ts'
import { edited, indentAt } from '../editing/spans.ts'
import { isElementKey, TEXT_KEY } from './names.ts'
import { XmlParser } from './parser.ts'
import { XmlPrinter } from './printer.ts'

const ATTRIBUTE = /(\s+)([^\s=]+)\s*=\s*("[^"]*"|'[^']*')/g

interface Element extends Span {
  readonly name: string
  /** What lies between its tags. Absent for `<name/>`. */
  content: Span | undefined
  readonly children: Element[]
}

/** A value by its holder, which knows how a number is spelled. */
type Member = readonly [holder: object, key: string | number]

const valueOf = ([holder, key]: Member): unknown => (holder as Fields)[key]

export function patchXml(text: string, before: unknown, after: unknown): string {
  const root = rootOf(text)
  const [name, ...others] = isFields(after) ? keysOf(after) : []
  const [items, oldItems] = [after, before].map((record) => itemsOf(record as Fields, root.name))
  if (name !== root.name || others.length > 0 || items.length !== 1)
    throw new CannotPatch(`the result is not a document with the one root element ${root.name}`)
  const patched = new Patcher(text, root).element(root, valueOf(oldItems[0]), items[0])
  return edited(text, [{ ...root, text: patched }])
}

function rootOf(text: string): Element {
  const offset = text.indexOf('<')
  const opens: { name: string; start: number; tagEnd: number; children: Element[] }[] = []
  let last: Element | undefined
  new XmlParser({
    open: (name, _, end) =>
      void opens.push({
        name,
        start: text.lastIndexOf('<', offset + end - 1),
        tagEnd: offset + end,
        children: [],
      }),
    text() {},
    close(closeEnd) {
      const { name, start, tagEnd, children } = opens.pop()!
      const end = offset + closeEnd
      const content = end === tagEnd ? undefined : { start: tagEnd, end: text.lastIndexOf('<', end - 1) }
      last = { name, start, end, content, children }
      opens.at(-1)?.children.push(last)
    },
  }).write(text.slice(offset))
  return last!
}

/** The elements that a key stands for. */
function itemsOf(members: Fields | undefined, name: string): Member[] {
  const value = isFields(members) && Object.hasOwn(members, name) ? members[name] : undefined
  if (value === undefined) return []
  return Array.isArray(value) ? value.map((_, index) => [value, index]) : [[members!, name]]
}

class Patcher {
  readonly #text: string
  readonly #indent: string
  readonly #printer: XmlPrinter

  constructor(text: string, root: Element) {
    this.#text = text
    this.#indent = (root.children[0] && this.#lineStartOf(root.children[0]).slice(1)) || '  '
    this.#printer = new XmlPrinter({ indent: this.#indent, maxDepth: DEFAULT_MAX_DEPTH })
  }

  element(element: Element, before: unknown, member: Member): string {
    const text = this.#text
    const after = valueOf(member)
    const { name, start, end, content } = element
    if (isSame(before, after)) return text.slice(start, end)
    if (Array.isArray(after)) return this.#printer.element(name, ...member, this.#lineStartOf(element))
    const [old, now] = [before, after].map((value) => (isFields(value) ? value : { [TEXT_KEY]: value }))
    const tag = this.#tag(text.slice(start, content?.start ?? end), old, now)
    const words: Member = isFields(after) ? [after, TEXT_KEY] : member
    const inside =
      element.children.length > 0 && (keysOf(now).some(isElementKey) || !valueOf(words))
        ? this.#children(element, old, now)
        : this.#leaf(element, old, now, words)
    if (content) return tag + inside + text.slice(content.end, end)
    return inside === '' ? tag : `${tag.slice(0, -2).trimEnd()}>${inside}</${name}>`
  }

  #tag(tag: string, old: Fields, now: Fields): string {
    const edits: Edit[] = []
    let last = { end: tag.search(/[\s/>]/), space: ' ', quote: '"' }
    for (const { index, 0: whole, 1: space, 2: name, 3: quoted } of tag.matchAll(ATTRIBUTE)) {
      const [key, end, quote] = [`@${name}`, index + whole.length, quoted[0]]
      if (now[key] === undefined) edits.push({ start: index, end, text: '' })
      else if (!isSame(old[key], now[key]))
        edits.push({
          start: end - quoted.length + 1,
          end: end - 1,
          text: this.#printer.scalar(now, key, quote),
        })
      last = { end, space: space.includes('\n') ? space : ' ', quote }
    }
    const added = keysOf(now).filter((key) => key[0] === '@' && !Object.hasOwn(old, key))
    const addition = added
      .map((key) => last.space + this.#printer.attribute(now, key, last.quote).slice(1))
      .join('')
    return edited(tag, [...edits, { start: last.end, end: last.end, text: addition }])
  }

  /** The content of an element that had no children, or that has only text in their place. */
  #leaf(element: Element, old: Fields, now: Fields, words: Member): string {
    const { content } = element
    const was = content ? this.#text.slice(content.start, content.end) : ''
    const escaped = this.#printer.scalar(...words)
    const keepsWords = element.children.length === 0 && isSame(old[TEXT_KEY] ?? '', valueOf(words) ?? '')
    const inside = keepsWords
      ? was
      : rewritten(was, escaped, String(valueOf(words)), element.children.length > 0)
    const lineStart = escaped === '' ? this.#lineStartOf(element) || (element.start === 0 ? '\n' : '') : ''
    const inner = lineStart && lineStart + this.#indent
    const children = keysOf(now)
      .filter(isElementKey)
      .flatMap((name) =>
        itemsOf(now, name).map((item) => inner + this.#printer.element(name, ...item, inner)),
      )
    if (children.length === 0) return inside
    return (escaped === '' ? inside.trimEnd() : inside) + children.join('') + lineStart
  }

  #children({ children, content }: Element, old: Fields, now: Fields): string {
    if (!isSame(old[TEXT_KEY] ?? '', now[TEXT_KEY] ?? ''))
      throw new CannotPatch('text that stands among elements cannot be changed')
    const byName = new Map<string, Element[]>()
    for (const child of children) if (!byName.get(child.name)?.push(child)) byName.set(child.name, [child])
    const floors = new Map(
      children.map((child, index) => [child, children[index - 1]?.end ?? content!.start]),
    )
    /** From the end of the line above, with the comments directly above the element, to the end of its line. */
    const blockOf = (child: Element): Span => blockAround(this.#text, child, floors.get(child)!)
    const slotTexts = new Map<Element, string>()
    const additions = new Map<Element | undefined, string>()
    let previous: Element | undefined

    for (const name of keysOf(now).filter(isElementKey)) {
      const [olds, items] = [byName.get(name) ?? [], itemsOf(now, name)]
      const oldValues = itemsOf(old, name).map(valueOf)
      const origins = matchItems(oldValues, items.map(valueOf))
      const kept = new Set(origins)
      const slots = olds.filter((_, index) => kept.has(index)).reverse()
      if (olds.length > 0) previous = children[children.indexOf(olds[0]) - 1]
      origins.forEach((from, index) => {
        if (from !== undefined) {
          const patched = this.element(olds[from], oldValues[from], items[index])
          previous = slots.pop()!
          slotTexts.set(previous, edited(this.#text, [{ ...olds[from], text: patched }], blockOf(olds[from])))
          return
        }
        const lineStart = this.#lineStartOf(previous ?? children[0])
        const added = lineStart + this.#printer.element(name, ...items[index], lineStart)
        additions.set(previous, (additions.get(previous) ?? '') + added)
      })
    }

    const edits = children.map((child, index): Edit => {
      const above = index === 0 ? (additions.get(undefined) ?? '') : ''
      return { ...blockOf(child), text: above + (slotTexts.get(child) ?? '') + (additions.get(child) ?? '') }
    })
    const inside = edited(this.#text, edits, content)
    // Without a child, the indent that is left would be the element's text.
    return inside.trim() === '' ? '' : inside
  }

  /** The line end and indent before an element that starts a line. Otherwise empty. */
  #lineStartOf({ start }: Span): string {
    let at = start
    while (this.#text[at - 1] === ' ' || this.#text[at - 1] === '\t') at--
    return this.#text[at - 1] === '\n' ? `\n${indentAt(this.#text, start)}` : ''
  }
}

/** New text in the place of old, inside its CDATA section if it had one, and with any comments kept. */
function rewritten(was: string, escaped: string, plain: string, hadChildren: boolean): string {
  if (hadChildren) return escaped
  const parts = was.match(/<!\[CDATA\[.*?\]\]>|<!--.*?-->|<\?.*?\?>|[^<]+/gs) ?? []
  const isText = (part: string): boolean => !/^<(?:!--|\?)/.test(part)
  const usesCdata = parts.some((part) => part.startsWith('<![')) && escaped !== '' && !/\]\]>|\r/.test(plain)
  const text = usesCdata ? `<![CDATA[${plain}]]>` : escaped
  const first = parts.findIndex(isText)
  if (first < 0) return text + was
  return parts.map((part, index) => (index === first ? text : isText(part) ? '' : part)).join('')
}

/** An element with the comments directly above it and after it, from the line end before them. */
function blockAround(text: string, element: Span, floor: number): Span {
  let start = element.start
  for (let at = start; ;) {
    while (at > floor && (text[at - 1] === ' ' || text[at - 1] === '\t')) at--
    if (at <= floor || text[at - 1] !== '\n') break
    start = --at
    const above = text.slice(floor, at).replace(/(?<![ \t])[ \t]+$/, '')
    if (!above.endsWith('-->') || !above.includes('<!--')) break
    at = floor + above.lastIndexOf('<!--')
  }
  const trailing = /[ \t]*<!--(?:(?!-->).)*-->(?=[ \t]*\n)/y
  trailing.lastIndex = element.end
  return { start, end: trailing.test(text) ? trailing.lastIndex : element.end }
}
