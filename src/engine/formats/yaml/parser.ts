/**
 * Parses one YAML document, in one pass, into values and the places where they stand. Unless the nodes are kept
 * for an edit, each is dropped once its value is in its collection, so memory is that of the values.
 *
 * Like libyaml, which most other programs use, it lets lines inside quotes and brackets have any indent.
 */
import type { Limits } from '../../model/limits.ts'
import { ItemsBuilder, type Read } from '../documents/container.ts'
import { excerpt } from '../wording.ts'
import { Cursor, isBlank, isFlowMark } from './cursor.ts'
import { type Entry, type Form, isMergeKey, type Properties, type YamlNode } from './nodes.ts'
import { plainEnd, quotedEnd, scanBlock, scanPlain, scanQuoted, templateEnd } from './scan.ts'
import { isKnownTag, readPlain, readTagged } from './schema.ts'
import { Anchors, MappingBuilder } from './values.ts'

const PROPERTY = /&[^ \t\n,[\]{}]+|!<[^>\n]*>|![^ \t\n,[\]{}]*/y
const PROPERTIES = /(?:[&!][^ \t\n]*[ \t]+)*/y
const ALIAS = /\*[^ \t\n,[\]{}]+/y
const COLON_AFTER_KEY = /[ \t]*:(?=[ \t\n])/y
const BRACKET_OR_QUOTE = /[[\]{}\n]|(?<=[[{,: \t])(?:"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#)/g
const END_MARK = /(?:^|\n)\.\.\.(?:[ \t]+(#[^\n]*)?)?\n$/
/** YAML's limit for a key that is not introduced by `?`. */
const MAX_KEY_LENGTH = 1024

/** Where a block node stands. Only after a dash or an explicit key's marks may a collection start on the same line. */
type Position = 'document' | 'value' | 'item' | 'explicit'

export interface YamlDocument {
  readonly root: YamlNode
  /** Whether it declares YAML 1.1. */
  readonly isOlder: boolean
  /** What writing the values anew would lose. */
  readonly extras: 'comments' | 'anchors' | 'tags' | 'directives' | 'templates' | undefined
  readonly hasAnchors: boolean
  readonly hasMerges: boolean
  readonly unknownTag: string | undefined
  readonly template: YamlNode | undefined
}

/** `text` has lines that end in LF, and no marks of other documents. Throws a `SyntaxFault`. */
export function parseYaml(text: string, limits: Limits, keepsNodes = false): YamlDocument {
  return new Parser(text, limits, keepsNodes).document()
}

class Parser {
  readonly #cursor: Cursor
  readonly #anchors: Anchors
  readonly #keepsNodes: boolean
  #isOlder = false
  #extras: YamlDocument['extras']
  #hasAnchors = false
  #hasMerges = false
  #unknownTag: string | undefined
  #template: YamlNode | undefined

  constructor(text: string, limits: Limits, keepsNodes: boolean) {
    const lastLine = Math.max(0, text.lastIndexOf('\n', text.length - 2))
    const endMark = END_MARK.exec(text.slice(lastLine))
    this.#cursor = new Cursor(endMark ? text.slice(0, lastLine && lastLine + 1) : text)
    this.#cursor.sawComment = endMark?.[1] !== undefined
    this.#anchors = new Anchors(limits, text.length)
    this.#keepsNodes = keepsNodes
  }

  document(): YamlDocument {
    const cursor = this.#cursor
    this.#preamble()
    const root = this.#blockNode(-1, 'document')
    cursor.skipSpace()
    if (!cursor.isAtEnd) this.#failOnLeftover()
    return {
      root,
      isOlder: this.#isOlder,
      extras: cursor.sawComment ? 'comments' : this.#extras,
      hasAnchors: this.#hasAnchors,
      hasMerges: this.#hasMerges,
      unknownTag: this.#unknownTag,
      template: this.#template,
    }
  }

  #preamble(): void {
    const cursor = this.#cursor
    const { text } = cursor
    for (cursor.skipSpace(); cursor.indent === 0 && cursor.character === '%'; cursor.skipSpace()) {
      const end = text.indexOf('\n', cursor.at)
      this.#isOlder ||= /^%YAML[ \t]+1\.1\b/.test(text.slice(cursor.at, end))
      this.#extras = 'directives'
      cursor.moveTo(end)
    }
    const isMarked = cursor.indent === 0 && /^---[ \t\n]/.test(text.slice(cursor.at, cursor.at + 4))
    if (isMarked) cursor.moveTo(cursor.at + 3)
    else if (this.#extras) cursor.fail('expected "---" after a line that starts with %')
  }

  #blockNode(parentIndent: number, position: Position): YamlNode {
    const cursor = this.#cursor
    let properties: Properties | undefined
    for (let from = cursor.at; ; from = cursor.at) {
      cursor.skipSpace()
      const { indent } = cursor
      const isDash = cursor.isAtMark('-')
      const isOutside = indent >= 0 && indent < parentIndent + Number(!isDash || position === 'item')
      if (cursor.isAtEnd || isOutside) return this.#empty(properties, from)
      const isCompact = !properties && (position === 'item' || position === 'explicit')
      if ((indent >= 0 || isCompact) && (isDash || this.#isAtKey()))
        return this.#anchored(properties, () => this.#blockCollection(properties, isDash))
      if (cursor.character !== '&' && cursor.character !== '!') break
      properties = this.#property(properties)
    }
    const { at: start, character } = cursor
    if (character !== '|' && character !== '>') return this.#content(properties, parentIndent, false)
    const source = scanBlock(cursor, parentIndent)
    const form = character === '|' ? 'literal' : 'folded'
    return this.#anchored(properties, () => this.#scalar(form, properties, start, source))
  }

  #blockCollection(properties: Properties | undefined, isList: boolean): YamlNode {
    const cursor = this.#cursor
    const start = cursor.at
    const column = start - cursor.lineStart
    const builder = isList ? new ItemsBuilder('yaml') : new MappingBuilder()
    const entries: Entry[] | undefined = this.#keepsNodes ? [] : undefined
    let entry: Entry
    this.#anchors.enterCollection()
    do {
      if (cursor.indent >= 0 && cursor.at - cursor.lineStart > cursor.indent)
        cursor.fail('a tab cannot indent a line; use spaces', cursor.lineStart)
      entry = isList ? this.#blockItem(column) : this.#blockPair(column)
      if (builder instanceof ItemsBuilder) builder.add(entry.node)
      else builder.add(entry.key!, entry.node)
      entries?.push(entry)
      cursor.skipSpace()
      if (cursor.isAtEnd) break
      if (cursor.indent < 0 || cursor.indent > column) this.#failOnLeftover()
    } while (cursor.indent === column && (!isList || cursor.isAtMark('-')))
    this.#anchors.leaveCollection()
    return this.#node('block', properties, start, entry.node.end, '', { value: builder.finish() }, entries)
  }

  #blockItem(column: number): Entry {
    const start = this.#cursor.at
    this.#cursor.moveTo(start + 1)
    return { start, key: undefined, afterMark: start + 1, node: this.#blockNode(column, 'item') }
  }

  #blockPair(column: number): Entry {
    const cursor = this.#cursor
    const start = cursor.at
    if (cursor.isAtMark('?')) return this.#explicitPair(column)
    if (!this.#isAtKey()) this.#failOnMissingKey()
    const key = this.#flowNode(Infinity, false)
    this.#hasMerges ||= isMergeKey(key)
    const afterMark = cursor.text.indexOf(':', cursor.at) + 1
    cursor.moveTo(afterMark)
    return { start, key, afterMark, node: this.#blockNode(column, 'value') }
  }

  #explicitPair(column: number): Entry {
    const cursor = this.#cursor
    const start = cursor.at
    cursor.moveTo(start + 1)
    const key = this.#blockNode(column, 'explicit')
    cursor.skipSpace()
    if (cursor.indent !== column || !cursor.isAtMark(':'))
      return { start, key, afterMark: undefined, node: this.#empty(undefined, key.end) }
    const afterMark = cursor.at + 1
    cursor.moveTo(afterMark)
    return { start, key, afterMark, node: this.#blockNode(column, 'explicit') }
  }

  /** Looks along the line for the colon that makes what is next a key. */
  #isAtKey(): boolean {
    const { text, at } = this.#cursor
    if (this.#cursor.isAtMark('?')) return true
    const start = text[at] === '&' || text[at] === '!' ? matchEnd(PROPERTIES, text, at) : at
    const first = text[start]
    let end: number
    if (first === '"' || first === "'") {
      end = quotedEnd(text, start)
      if (end < 0 || text.slice(start, end).includes('\n')) return false
    } else if (first === '*') end = matchEnd(ALIAS, text, start)
    else if (first === '[' || (first === '{' && !templateEnd(text, start))) end = bracketsEnd(text, start)
    else if (first === '|' || first === '>' || (first === '-' && isBlank(text.charCodeAt(start + 1))))
      return false
    else end = plainEnd(text, start, false)
    return end >= 0 && matchEnd(COLON_AFTER_KEY, text, end) >= 0
  }

  /** A node inside brackets, or a key. */
  #flowNode(parentIndent: number, inFlow: boolean): YamlNode {
    const cursor = this.#cursor
    let properties: Properties | undefined
    let from = cursor.at
    for (cursor.skipSpace(); cursor.character === '&' || cursor.character === '!'; cursor.skipSpace()) {
      properties = this.#property(properties)
      from = cursor.at
    }
    const isEmpty = inFlow
      ? this.#isAtFlowColon() || ',]}'.includes(cursor.character ?? ',')
      : cursor.isAtMark(':')
    return isEmpty ? this.#empty(properties, from) : this.#content(properties, parentIndent, inFlow)
  }

  #isAtFlowColon(): boolean {
    const { text, at } = this.#cursor
    const next = text.charCodeAt(at + 1)
    return text[at] === ':' && (isBlank(next) || isFlowMark(next))
  }

  #content(properties: Properties | undefined, parentIndent: number, inFlow: boolean): YamlNode {
    if (properties?.anchor === undefined) return this.#bareContent(properties, parentIndent, inFlow)
    return this.#anchored(properties, () => this.#bareContent(properties, parentIndent, inFlow))
  }

  #bareContent(properties: Properties | undefined, parentIndent: number, inFlow: boolean): YamlNode {
    const cursor = this.#cursor
    const { text, at: start } = cursor
    const first = text[start]
    if (first === '"' || first === "'")
      return this.#scalar(first === '"' ? 'double' : 'single', properties, start, scanQuoted(cursor))
    if (first === '*') return this.#alias(properties)
    if (first === '{' && templateEnd(text, start)) return this.#templateText(properties, inFlow)
    if (first === '[' || first === '{') return this.#flowCollection(properties)
    const isMark = '-?:'.includes(first) && isBlank(text.charCodeAt(start + 1))
    if (isMark || ',]}#|>%@`'.includes(first))
      cursor.fail(`a value that starts with "${first}" here needs quotes`)
    return this.#scalar('plain', properties, start, scanPlain(cursor, parentIndent, inFlow))
  }

  #templateText(properties: Properties | undefined, inFlow: boolean): YamlNode {
    const { text, at: start } = this.#cursor
    const end = plainEnd(text, start, inFlow)
    const source = text.slice(start, end)
    this.#cursor.moveTo(end)
    const node = this.#node('plain', properties, start, end, source, { value: source, text: source })
    this.#template ??= node
    this.#extras ??= 'templates'
    return node
  }

  #alias(properties: Properties | undefined): YamlNode {
    const cursor = this.#cursor
    const { text, at: start } = cursor
    const end = matchEnd(ALIAS, text, start)
    if (end < 0) cursor.fail('a value that starts with "*" needs quotes')
    if (properties) cursor.fail('an alias cannot have an anchor or a tag')
    cursor.moveTo(end)
    return this.#anchors.alias(text.slice(start + 1, end), start, end)
  }

  #flowCollection(properties: Properties | undefined): YamlNode {
    const cursor = this.#cursor
    const start = cursor.at
    const closer = cursor.character === '[' ? ']' : '}'
    const builder = closer === ']' ? new ItemsBuilder('yaml') : new MappingBuilder()
    const entries: Entry[] | undefined = this.#keepsNodes ? [] : undefined
    this.#anchors.enterCollection()
    cursor.moveTo(start + 1)
    for (cursor.skipSpace(); cursor.character !== closer; cursor.skipSpace()) {
      if (cursor.character === ',') cursor.fail('expected a value before the comma')
      const entry = this.#flowEntry(closer === ']')
      if (builder instanceof ItemsBuilder) builder.add(entry.node)
      else builder.add(entry.key!, entry.node)
      entries?.push(entry)
      cursor.skipSpace()
      if (cursor.character === ',') cursor.moveTo(cursor.at + 1)
      else if (cursor.character !== closer) cursor.fail(`expected "," or "${closer}"`)
    }
    cursor.moveTo(cursor.at + 1)
    this.#anchors.leaveCollection()
    return this.#node('flow', properties, start, cursor.at, '', { value: builder.finish() }, entries)
  }

  #flowEntry(isItem: boolean): Entry {
    const cursor = this.#cursor
    const start = cursor.at
    const isExplicit = cursor.isAtMark('?')
    if (isExplicit) cursor.moveTo(start + 1)
    const key = this.#flowNode(-1, true)
    cursor.skipSpace()
    const afterMark = cursor.character === ':' ? cursor.at + 1 : undefined
    if (isItem && !afterMark && !isExplicit) return { start, key: undefined, afterMark, node: key }
    if (afterMark) cursor.moveTo(afterMark)
    if (isItem) this.#anchors.enterCollection()
    const node = afterMark ? this.#flowNode(-1, true) : this.#empty(undefined, key.end)
    const pair = { start, key, afterMark, node }
    if (!isItem) return pair
    this.#anchors.leaveCollection()
    const builder = new MappingBuilder()
    builder.add(key, node)
    const mapping = this.#node('pair', undefined, start, node.end, '', { value: builder.finish() }, [pair])
    return { start, key: undefined, afterMark: undefined, node: mapping }
  }

  /** Reads one anchor or tag, and adds it to the `earlier`. */
  #property(earlier: Properties | undefined): Properties {
    const cursor = this.#cursor
    const { text, at: start } = cursor
    const end = matchEnd(PROPERTY, text, start)
    const isAnchor = text[start] === '&'
    if (end < 0) cursor.fail('a value that starts with "&" needs quotes')
    if ((isAnchor ? earlier?.anchor : earlier?.tag) !== undefined)
      cursor.fail(`a value can have only one ${isAnchor ? 'anchor' : 'tag'}`)
    cursor.moveTo(end)
    this.#extras ??= isAnchor ? 'anchors' : 'tags'
    this.#hasAnchors ||= isAnchor
    if (isAnchor) return { start, ...earlier, end, anchor: text.slice(start + 1, end) }
    const tag = text.slice(start, end).replace(/^!<tag:yaml\.org,2002:(.*)>$/, '!!$1')
    if (!isKnownTag(tag)) this.#unknownTag ??= tag
    return { start, ...earlier, end, tag }
  }

  #anchored(properties: Properties | undefined, read: () => YamlNode): YamlNode {
    return properties?.anchor === undefined ? read() : this.#anchors.define(properties.anchor, read)
  }

  #empty(properties: Properties | undefined, at: number): YamlNode {
    const read = properties?.tag ? readTagged('', properties.tag, this.#isOlder) : { value: null }
    return this.#anchored(properties, () => this.#node('empty', properties, at, at, '', read))
  }

  #scalar(form: Form, properties: Properties | undefined, start: number, source: string): YamlNode {
    const read = properties?.tag
      ? readTagged(source, properties.tag, this.#isOlder)
      : form === 'plain'
        ? readPlain(source, this.#isOlder)
        : { value: source }
    return this.#node(form, properties, start, this.#cursor.at, source, read)
  }

  #node(
    form: Form,
    properties: Properties | undefined,
    start: number,
    end: number,
    source: string,
    { value, text }: Read,
    entries?: readonly Entry[],
  ): YamlNode {
    this.#anchors.count(source.length)
    return { form, start, end, properties, source, entries, value, text }
  }

  #failOnMissingKey(): never {
    const cursor = this.#cursor
    if (cursor.isAtMark('-')) cursor.fail('expected a key, but found an item of a list; check its indent')
    return cursor.fail(this.#templateAdvice() ?? 'expected a key and a colon with a space after it')
  }

  #failOnLeftover(): never {
    const cursor = this.#cursor
    if (cursor.indent >= 0)
      cursor.fail(this.#templateAdvice() ?? 'the line fits under nothing above it; check its indent')
    if (cursor.character === ':')
      cursor.fail('a key cannot start here; check the indent, or quote a value that holds ": "')
    return cursor.fail(`expected the end of the line, but found ${excerpt(cursor.character ?? '')}`)
  }

  #templateAdvice(): string | undefined {
    const { text, at } = this.#cursor
    const isTemplate = this.#template !== undefined || /^\{[{%]/.test(text.slice(at, at + 2))
    return isTemplate ? 'this is a template, which is YAML only once it is rendered' : undefined
  }
}

/** The end of a sticky pattern's match at `at`, or -1. */
function matchEnd(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at
  return pattern.test(text) ? pattern.lastIndex : -1
}

/** The end of the brackets that open at `start`, if they could be a key. Otherwise -1. */
function bracketsEnd(text: string, start: number): number {
  let depth = 0
  for (const { 0: token, index } of text.slice(start, start + MAX_KEY_LENGTH).matchAll(BRACKET_OR_QUOTE)) {
    if (token === '\n' || token === '#') break
    if (token === '[' || token === '{') depth++
    else if ((token === ']' || token === '}') && --depth === 0) return start + index + 1
  }
  return -1
}
