/** How a document is written, so that what is added to it looks the same. */
import type { Span } from '../../model/editing.ts'
import { memberOf } from '../documents/members.ts'
import { lineStartOf } from '../editing/spans.ts'
import type { Entry, YamlNode } from './nodes.ts'
import { YamlPrinter } from './printer.ts'
import { fitsBlock, quoted, stringText } from './scalars.ts'

type Quotes = 'single' | 'double' | undefined

/** Gives the text of a new entry for `holder[key]`, without the indent of its first line. */
export type EntryWriter = (holder: object, key: string | number) => string

export function columnOf(text: string, offset: number): number {
  return offset - lineStartOf(text, offset)
}

export function hasMembers(value: unknown): boolean {
  return typeof value === 'object' && value !== null && Object.keys(value).length > 0
}

export class Habits {
  readonly #text: string
  readonly #root: YamlNode
  readonly #printers = new Map<boolean, YamlPrinter>()

  constructor(text: string, root: YamlNode) {
    this.#text = text
    this.#root = root
  }

  /** With the document's indents. */
  printer(avoidsBlocks = false): YamlPrinter {
    let printer = this.#printers.get(avoidsBlocks)
    if (!printer) {
      const { step = '  ', listStep = step } = this.#indents()
      printer = new YamlPrinter({ step: step || '  ', listStep, avoidsBlocks, maxDepth: Infinity })
      this.#printers.set(avoidsBlocks, printer)
    }
    return printer
  }

  /** Text under `|` would swallow a comment or a line of spaces that follows one of `lineEnds` with a deep indent. */
  printerAbove(lineEnds: readonly number[], indent: number): YamlPrinter {
    const deepLine = new RegExp(String.raw`(?:\n[ \t]*(?:#.*)?(?=\n))*?\n {${indent + 1},}[#\n\t]`, 'y')
    const isAboveOne = (end: number): boolean => {
      deepLine.lastIndex = end
      return deepLine.test(this.#text)
    }
    return this.printer(lineEnds.some(isAboveOne))
  }

  /** For a collection whose entries have these `spans`. */
  entryWriterFor(collection: YamlNode, spans: readonly Span[]): EntryWriter {
    const text = this.#text
    const entries = collection.entries!
    const inFlow = collection.form !== 'block'
    const margin = inFlow ? '' : ' '.repeat(columnOf(text, collection.start))
    const printer = inFlow
      ? this.printer()
      : this.printerAbove(
          spans.map(({ end }) => end),
          margin.length,
        )
    const keyQuotes = quotesOf(entries.flatMap(({ key }) => key ?? []))
    const valueQuotes = valueQuotesOf(entries) ?? (inFlow ? keyQuotes : undefined)
    const items = entries.flatMap(({ key, node }) => (!key && node.entries?.length ? [node] : []))
    const areItemsFlow = items.length > 0 && items.every(({ form }) => form === 'flow')
    const pad = areItemsFlow && text[items[0].start + 1] === ' ' ? ' ' : ''
    const lastStart = entries.at(-1)?.start ?? 0
    const dash = /^- +(?=[^\s#])/.exec(text.slice(lastStart, lastStart + 10))?.[0] ?? '- '

    return (holder, key) => {
      const member = memberOf(holder, key, 'yaml')
      const { value } = member
      const name =
        typeof key === 'string' &&
        (keyQuotes ? quoted(key, keyQuotes) : printer.key(holder, key, margin, inFlow))
      const mark = name ? `${name}: ` : inFlow ? '' : dash
      if (typeof value === 'string' && valueQuotes && !fitsBlock(value))
        return mark + quoted(value, valueQuotes)
      if (hasMembers(value) && (inFlow || areItemsFlow))
        return mark + printer.inline(member, true).replace(/^(.)(.*)(.)$/s, `$1${pad}$2${pad}$3`)
      if (inFlow) return mark + printer.inline(member, true)
      if (name) return `${name}:${printer.afterMark(member, false, margin)}`
      return mark + printer.afterMark(member, true, margin + dash.slice(2)).slice(1)
    }
  }

  /** Those of the first mapping and the first list that stand under a key. */
  #indents(): { step?: string; listStep?: string } {
    const found: { step?: string; listStep?: string } = {}
    const pending = [this.#root]
    for (const parent of pending) {
      for (const { key, node } of parent.entries ?? []) {
        if (node.form !== 'block') continue
        pending.push(node)
        const width = columnOf(this.#text, node.start) - columnOf(this.#text, parent.start)
        if (key) found[Array.isArray(node.value) ? 'listStep' : 'step'] ??= ' '.repeat(Math.max(0, width))
      }
      if (found.step !== undefined && found.listStep !== undefined) break
    }
    return found
  }
}

/** The quotes that all strings among `nodes` have. */
function sharedQuotes(nodes: readonly YamlNode[]): Quotes {
  const strings = nodes.filter(({ value, form }) => typeof value === 'string' && form !== 'alias')
  const form = strings[0]?.form
  return (form === 'single' || form === 'double') && strings.every((each) => each.form === form)
    ? form
    : undefined
}

/** The same, unless they are only there because they must be. */
function quotesOf(nodes: readonly YamlNode[]): Quotes {
  const isNeedless = ({ form, source }: YamlNode): boolean =>
    form !== 'plain' && source !== '' && stringText(source, false) === source
  return nodes.some(isNeedless) ? sharedQuotes(nodes) : undefined
}

/** Items are of one kind, so a new one takes the quotes of its neighbours even where those need them. */
function valueQuotesOf(entries: readonly Entry[]): Quotes {
  const nodes = entries.map(({ node }) => node)
  return entries[0]?.key ? quotesOf(nodes) : sharedQuotes(nodes)
}
