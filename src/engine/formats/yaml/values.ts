/** What the parser's findings mean: anchors, aliases, merged and repeated keys, and the limits on all of them. */
import type { Limits } from '../../model/limits.ts'
import { copyOf } from '../../values/copy.ts'
import { type Fields, isFields, keysOf, spellingOf } from '../../values/layout.ts'
import { FieldsBuilder } from '../documents/container.ts'
import { literalOf } from '../documents/literals.ts'
import { SyntaxFault, watchHeap } from '../documents/syntax.ts'
import { stringifyJson } from '../json/stringify.ts'
import { excerpt, maxRecordText, tooDeep } from '../wording.ts'
import { isCollection, isMergeKey, type YamlNode } from './nodes.ts'
import { isAmbiguous, isLetterKey } from './scalars.ts'

/** Aliases may add this many values, or this many for each character of the document if that is more. */
const ALIAS_ALLOWANCE = 1_000_000
const ALIAS_ALLOWANCE_PER_CHARACTER = 10

interface Anchored {
  readonly node: YamlNode
  readonly values: number
  readonly characters: number
  /** How many levels of arrays and objects it has. */
  readonly height: number
}

/** Keeps count of a document's size and depth, with its aliases expanded. */
export class Anchors {
  readonly #limits: Limits
  readonly #allowance: number
  /** An anchor is `undefined` while its own value is being read. */
  readonly #anchors = new Map<string, Anchored | undefined>()
  #values = 0
  #characters = 0
  #aliasedValues = 0
  #nodes = 0
  #depth = 0
  #deepest = 0

  constructor(limits: Limits, textLength: number) {
    this.#limits = limits
    this.#allowance = Math.max(ALIAS_ALLOWANCE, ALIAS_ALLOWANCE_PER_CHARACTER * textLength)
  }

  count(characters: number): void {
    this.#values++
    this.#characters += characters
    watchHeap(++this.#nodes)
  }

  enterCollection(): void {
    this.#reach(++this.#depth)
  }

  leaveCollection(): void {
    this.#depth--
  }

  /** Gives the node that `read` finds the name `anchor`. */
  define(anchor: string, read: () => YamlNode): YamlNode {
    const [values, characters, deepest] = [this.#values, this.#characters, this.#deepest]
    this.#anchors.set(anchor, undefined)
    this.#deepest = this.#depth
    const node = read()
    const size = { values: this.#values - values, characters: this.#characters - characters }
    // An anchor of the same name inside this value is the later one.
    if (!this.#anchors.get(anchor))
      this.#anchors.set(anchor, { node, ...size, height: this.#deepest - this.#depth })
    this.#deepest = Math.max(this.#deepest, deepest)
    return node
  }

  /** Each alias is a copy, so that an edit changes one place only. */
  alias(name: string, start: number, end: number): YamlNode {
    const anchored = this.#anchors.get(name)
    if (!anchored) {
      const problem = this.#anchors.has(name) ? 'stands inside its own anchor' : 'has no anchor before it'
      throw new SyntaxFault(`the alias ${excerpt(`*${name}`)} ${problem}`, start)
    }
    this.#reach(this.#depth + anchored.height)
    this.#values += anchored.values
    this.#aliasedValues += anchored.values
    this.#characters += anchored.characters
    if (this.#aliasedValues > this.#allowance)
      throw new SyntaxFault(`aliases expand the document past the limit of ${this.#allowance} values`, start)
    if (this.#characters > this.#limits.maxRecord)
      throw new SyntaxFault(
        `aliases expand the document past ${maxRecordText(this.#limits.maxRecord)}`,
        start,
      )
    const target = anchored.node
    const value = isCollection(target) ? copyOf(target.value) : target.value
    const { text } = target
    return {
      form: 'alias',
      start,
      end,
      properties: undefined,
      source: name,
      entries: undefined,
      value,
      text,
      target,
    }
  }

  #reach(depth: number): void {
    if (depth > this.#limits.maxDepth) throw new Error(tooDeep(this.#limits.maxDepth))
    this.#deepest = Math.max(this.#deepest, depth)
  }
}

/** A key keeps its text, so `1.10` and `007` are not read as numbers first. */
export function nameOf(key: YamlNode): string {
  const node = key.target ?? key
  return isCollection(node) ? (stringifyJson(node.value) ?? '') : node.source
}

/** A mapping's own keys win over merged ones, and earlier merged ones over later. */
export class MappingBuilder {
  readonly #fields = new FieldsBuilder('yaml')
  #merged: Set<string> | undefined

  add(key: YamlNode, node: YamlNode): void {
    if (isMergeKey(key)) return this.#merge(node.value, key.start)
    const name = nameOf(key)
    if (this.#fields.has(name) && !this.#merged?.delete(name))
      throw new SyntaxFault(`the key ${excerpt(name)} is repeated`, key.start)
    this.#fields.set(name, node)
    if (key.form !== 'plain') {
      if (isLetterKey(name)) this.#keepKeyText(name, `"${name}"`)
    } else if ((key.text !== undefined || key.value !== name) && isAmbiguous(name, true))
      this.#keepKeyText(name, name)
  }

  finish(): Fields {
    return this.#fields.finish()
  }

  #keepKeyText(key: string, text: string): void {
    this.#fields.addLiteral({ kind: 'yamlKey', key, value: key, text })
  }

  #merge(merged: unknown, offset: number): void {
    const sources: unknown[] = Array.isArray(merged) ? merged : [merged]
    if (!sources.every(isFields))
      throw new SyntaxFault('"<<" must merge a mapping, or a list of mappings', offset)
    for (const source of sources)
      for (const key of keysOf(source)) {
        if (this.#fields.has(key)) continue
        const value = source[key]
        ;(this.#merged ??= new Set()).add(key)
        this.#fields.set(key, {
          value,
          text: literalOf(source, 'yaml', key, value) ?? spellingOf(source, key),
        })
        const keyText = literalOf(source, 'yamlKey', key, key)
        if (keyText) this.#keepKeyText(key, keyText)
      }
  }
}
