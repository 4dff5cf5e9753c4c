/** Edits the text of one JSON value. Only the arrays and objects that changed are looked into. */
import type { Printer, Span } from '../../model/editing.ts'
import type { Options } from '../../model/pipeline.ts'
import { COLON, COMMA, QUOTE } from '../../system/ascii.ts'
import { type Fields, isFields, keysOf, spellingOf } from '../../values/layout.ts'
import { entryIndent, relistBrackets } from '../editing/bracket-list.ts'
import { isSame, matchItems, matchKeys } from '../editing/compare.ts'
import type { Wanted } from '../editing/line-list.ts'
import { indentAt } from '../editing/spans.ts'
import { unescape } from './lexical.ts'
import { endOfComment, endOfString, parseJson } from './parse.ts'
import { stringifyJson } from './stringify.ts'

const MARKS = /\/\/.*|\/\*[^]*?\*\/|,/g
const WORD = /[\w+.-]*/y

export function patchJson(text: string, before: unknown, after: unknown): string {
  return new Patcher(text).value({ start: 0, end: text.length }, before, after)
}

/** For the two ways in which programs write JSON Lines: without spaces, and with one after each comma and colon. */
export function linePrinterOf(text: string, value: unknown): Printer | undefined {
  if (text.includes('\n')) return undefined
  try {
    // Unlike our own, this drops the spelling of a number, which an assignment of the same value would too.
    const compact = JSON.stringify(value)
    if (compact === text) return stringifyJson
    return text.includes('": ') && spaced(compact) === text ? printSpaced : undefined
  } catch {
    return undefined
  }
}

function printSpaced(result: unknown): string | undefined {
  const text = stringifyJson(result)
  return text && spaced(text)
}

function spaced(compact: string): string {
  let text = ''
  let from = 0
  for (let at = 0; at < compact.length; at++) {
    const code = compact.charCodeAt(at)
    if (code === QUOTE) at = endOfString(compact, at)
    else if (code === COMMA || code === COLON) text += `${compact.slice(from, (from = at + 1))} `
  }
  return text + compact.slice(from)
}

export function readStandardJson(text: string, options: Options): unknown {
  try {
    return parseJson(text, { lossy: Boolean(options.lossy) })
  } catch {
    return undefined
  }
}

interface Entry extends Span {
  /** Its start, for an item. */
  readonly keyEnd: number
  readonly value: Span
}

class Patcher {
  readonly #text: string
  /** The white space of the document, for what has no neighbour to take it from. */
  readonly #colon: string
  readonly #space: string
  readonly #step: string | undefined

  constructor(text: string) {
    this.#text = text
    const outline = text.slice(0, 4096).replace(/"(?:[^"\\]|\\.)*"|\/\/.*|\/\*[^]*?\*\//g, '""')
    this.#step = /\n([ \t]+)\S/.exec(outline)?.[1]
    const afterComma = /,( ?)[^\s]/.exec(outline)?.[1]
    this.#colon = /" ?: ?/.exec(outline)?.[0].slice(1) ?? `:${afterComma ?? (this.#step ? ' ' : '')}`
    this.#space = afterComma ?? (this.#colon.endsWith(' ') ? ' ' : '')
  }

  value(span: Span, before: unknown, after: unknown, spelling?: string, hasOwnLine = true): string {
    const old = this.#text.slice(span.start, span.end)
    if (isSame(before, after)) return old
    const isSameKind = Array.isArray(before) ? Array.isArray(after) : isFields(before) && isFields(after)
    if (isSameKind && !/^.\s*.$/.test(old)) return this.#collection(span, before as Fields, after as Fields)
    const spreads = hasOwnLine && (this.#step !== undefined || old.includes('\n'))
    return spelling ?? this.#fresh(after, spreads ? indentAt(this.#text, span.start) : undefined)
  }

  #collection(span: Span, before: Fields, after: Fields): string {
    const text = this.#text
    const entries = entriesOf(text, span)
    const indent = entryIndent(text, span, entries)
    const valueText = (from: number, oldKey: string | number, key: string | number): string =>
      this.value(
        entries[from].value,
        before[oldKey],
        after[key],
        spellingOf(after, key),
        indent !== undefined,
      )
    const model = entries.findLast(({ value }) => isFilled(text, value))?.value
    const modelText = model ? text.slice(model.start, model.end) : '\n'
    const newText = (key: string | number): string => {
      const isLikeModel =
        modelText[0] === (Array.isArray(after[key]) ? '[' : '{') && !modelText.includes('\n')
      const pad = isLikeModel && modelText[1] === ' ' ? ' ' : ''
      return spellingOf(after, key) ?? this.#fresh(after[key], isLikeModel ? undefined : indent, pad)
    }
    const wanted = Array.isArray(before)
      ? matchItems(before, after as unknown as unknown[]).map((from, index) => ({
          from,
          text: from === undefined ? newText(index) : valueText(from, from, index),
        }))
      : this.#members(entries, before, after, valueText, newText)
    return relistBrackets(text, span, entries, wanted, { marks: MARKS, space: this.#space })
  }

  #members(
    entries: readonly Entry[],
    before: Fields,
    after: Fields,
    valueText: (from: number, oldKey: string, key: string) => string,
    newText: (key: string) => string,
  ): Wanted[] {
    const text = this.#text
    const names = entries.map(({ start, keyEnd }) => unescape(text.slice(start + 1, keyEnd - 1)))
    // Of a key that is repeated, the last counts.
    const indexes = new Map(names.map((name, index) => [name, index]))
    const last = entries.at(-1)
    const colon = last && /^ ?: ?$/.exec(text.slice(last.keyEnd, last.value.start))?.[0]
    const wanted = matchKeys(before, after).map(({ key, from: oldKey }): Wanted => {
      if (oldKey === undefined) return { text: JSON.stringify(key) + (colon ?? this.#colon) + newText(key) }
      const from = indexes.get(oldKey)!
      const { start, keyEnd, value } = entries[from]
      const name = key === oldKey ? text.slice(start, keyEnd) : JSON.stringify(key)
      return { from, text: name + text.slice(keyEnd, value.start) + valueText(from, oldKey, key) }
    })
    if (indexes.size === entries.length) return wanted
    const overruled = entries.flatMap(({ start, end }, from) =>
      indexes.get(names[from]) !== from && Object.hasOwn(after, names[from])
        ? [{ from, text: text.slice(start, end) }]
        : [],
    )
    return [...overruled, ...wanted].sort(
      (one, other) => (one.from ?? entries.length) - (other.from ?? entries.length),
    )
  }

  /** Over several lines if it has an `indent`. */
  #fresh(value: unknown, indent: string | undefined, pad = ''): string {
    if (typeof value !== 'object' || value === null) return stringifyJson(value)!
    if (indent !== undefined)
      return stringifyJson(value, { indent: this.#step ?? 2 })!.replaceAll('\n', `\n${indent}`)
    const isArray = Array.isArray(value)
    const members = (isArray ? [...value.keys()] : keysOf(value)).map((key) => {
      const member =
        spellingOf(value, key) ?? this.#fresh((value as Fields)[key], undefined, isArray ? '' : pad)
      return isArray ? member : JSON.stringify(key) + this.#colon + member
    })
    const inside = members.length > 0 ? pad + members.join(`,${this.#space}`) + pad : ''
    return isArray ? `[${inside}]` : `{${inside}}`
  }
}

function isFilled(text: string, { start, end }: Span): boolean {
  return (text[start] === '[' || text[start] === '{') && skipGap(text, start + 1) < end - 1
}

/** `text` is known to be valid. */
function entriesOf(text: string, { start: open, end }: Span): Entry[] {
  const entries: Entry[] = []
  for (let start = skipGap(text, open + 1); start < end - 1; start = skipGap(text, entries.at(-1)!.end)) {
    const keyEnd = text[open] === '{' ? endOfString(text, start) + 1 : start
    const valueStart = skipGap(text, keyEnd)
    const value = { start: valueStart, end: endOfValue(text, valueStart) }
    entries.push({ start, end: value.end, keyEnd, value })
  }
  return entries
}

/** Passes white space, comments, commas and colons. */
function skipGap(text: string, from: number): number {
  for (let at = from; ; at++) {
    if (text[at] === '/') at = endOfComment(text, at)
    else if (!(text.charCodeAt(at) <= 0x20 || text[at] === ',' || text[at] === ':')) return at
  }
}

function endOfValue(text: string, start: number): number {
  let depth = 0
  for (let at = start; ; at++) {
    const character = text[at]
    if (character === '"') at = endOfString(text, at)
    else if (character === '/') at = endOfComment(text, at)
    else if (character === '[' || character === '{') depth++
    else if (character === ']' || character === '}') depth--
    else if (depth === 0) {
      WORD.lastIndex = at
      return at + WORD.exec(text)![0].length
    }
    if (depth === 0) return at + 1
  }
}
