/**
 * Turns the syntax tree of one document into plain values. The library's own conversion would lose key order and
 * number spellings, and takes quadratic time over aliases.
 */
import type * as Yaml from 'yaml'
import type { Limits } from '../../model/limits.ts'
import { copyOf } from '../../values/copy.ts'
import { type Fields, isFields, keysOf, spellingOf } from '../../values/layout.ts'
import { arrayOf, objectOf, type Read, readNumber } from '../documents/container.ts'
import { addLiterals, literalOf, type Literal } from '../documents/literals.ts'
import { stringifyJson } from '../json/stringify.ts'
import { excerpt, maxRecordText, tooDeep } from '../wording.ts'
import { isAmbiguous } from './scalars.ts'

/** Aliases may add this many values, or this many for each character of the document if that is more. */
const ALIAS_ALLOWANCE = 1_000_000
const ALIAS_ALLOWANCE_PER_CHARACTER = 10

export class YamlFault extends Error {
  /** Into the document's text. */
  readonly offset: number | undefined

  constructor(message: string, offset?: number) {
    super(message)
    this.offset = offset
  }
}

interface Anchored {
  readonly read: Read
  readonly values: number
  readonly characters: number
  /** How many levels of arrays and objects it has. */
  readonly height: number
}

export class YamlValues {
  readonly #yaml: typeof Yaml
  readonly #limits: Limits
  readonly #allowance: number
  /** An anchor is `undefined` while its own value is being read. */
  readonly #anchors = new Map<string, Anchored | undefined>()
  // Totals so far, with aliases expanded.
  #values = 0
  #characters = 0
  #aliasedValues = 0
  #deepest = 0

  constructor(yaml: typeof Yaml, limits: Limits, textLength: number) {
    this.#yaml = yaml
    this.#limits = limits
    this.#allowance = Math.max(ALIAS_ALLOWANCE, ALIAS_ALLOWANCE_PER_CHARACTER * textLength)
  }

  /** `depth` is the number of arrays and objects around the node. Throws a `YamlFault`. */
  read(node: unknown, depth: number): Read {
    if (this.#yaml.isAlias(node)) return this.#alias(node, depth)
    const anchor = this.#yaml.isNode(node) ? node.anchor : undefined
    if (!anchor) return this.#content(node, depth)

    const [values, characters, deepest] = [this.#values, this.#characters, this.#deepest]
    this.#anchors.set(anchor, undefined)
    this.#deepest = depth
    const read = this.#content(node, depth)
    const size = { values: this.#values - values, characters: this.#characters - characters }
    // An anchor of the same name inside this value is the later one.
    if (!this.#anchors.get(anchor))
      this.#anchors.set(anchor, { read, ...size, height: this.#deepest - depth })
    this.#deepest = Math.max(this.#deepest, deepest)
    return read
  }

  #content(node: unknown, depth: number): Read {
    const { isScalar, isSeq, isMap, isPair } = this.#yaml
    this.#values++
    if (isScalar(node)) {
      this.#characters += node.source?.length ?? 0
      return readScalar(node)
    }
    if (!isSeq(node) && !isMap(node) && !isPair(node)) return { value: null }
    this.#reach(depth + 1)
    if (!isSeq(node)) return { value: this.#object(isMap(node) ? node.items : [node], depth + 1) }
    const items = node.items.map((item) => this.read(item, depth + 1))
    return { value: arrayOf(items, 'yaml') }
  }

  #reach(depth: number): void {
    if (depth > this.#limits.maxDepth) throw new YamlFault(tooDeep(this.#limits.maxDepth))
    this.#deepest = Math.max(this.#deepest, depth)
  }

  /** Each alias is a copy, so that an edit changes one place only. */
  #alias({ source: name, range }: Yaml.Alias, depth: number): Read {
    const anchored = this.#anchors.get(name)
    if (!anchored) {
      const problem = this.#anchors.has(name) ? 'stands inside its own anchor' : 'has no anchor before it'
      throw new YamlFault(`the alias ${excerpt(`*${name}`)} ${problem}`, range?.[0])
    }
    this.#reach(depth + anchored.height)
    this.#values += anchored.values
    this.#aliasedValues += anchored.values
    this.#characters += anchored.characters
    if (this.#aliasedValues > this.#allowance)
      throw new YamlFault(
        `aliases expand the document past the limit of ${this.#allowance} values`,
        range?.[0],
      )
    if (this.#characters > this.#limits.maxRecord)
      throw new YamlFault(
        `aliases expand the document past ${maxRecordText(this.#limits.maxRecord)}`,
        range?.[0],
      )
    const { value } = anchored.read
    return typeof value === 'object' ? { value: copyOf(value) } : anchored.read
  }

  #object(pairs: readonly Yaml.Pair[], depth: number): object {
    const members = new Map<string, Read>()
    const ownKeys = new Set<string>()
    const bareKeys: Literal[] = []
    for (const pair of pairs) {
      const offset = this.#yaml.isNode(pair.key) ? pair.key.range?.[0] : undefined
      const key = this.#keyText(pair.key, depth)
      const isBare = this.#yaml.isScalar(pair.key) && pair.key.type === 'PLAIN'
      if (isBare && key === '<<') {
        merge(this.read(pair.value, depth - 1).value, members, bareKeys, offset)
        continue
      }
      if (ownKeys.has(key)) throw new YamlFault(`the key ${excerpt(key)} is repeated`, offset)
      ownKeys.add(key)
      members.set(key, this.read(pair.value, depth))
      if (isBare && isAmbiguous(key, true)) bareKeys.push(bareKey(key))
    }
    const object = objectOf(members, 'yaml')
    addLiterals(object, bareKeys)
    return object
  }

  /** A key keeps its text, so `1.10` and `007` are not read as numbers first. */
  #keyText(node: unknown, depth: number): string {
    const { value, text } = this.read(node, depth)
    if (this.#yaml.isScalar(node)) return node.source ?? ''
    return text ?? (typeof value === 'string' ? value : (stringifyJson(value) ?? ''))
  }
}

function readScalar({ value, source = '', type, tag }: Yaml.Scalar): Read {
  const isBare = type === 'PLAIN' && !tag
  if (typeof value === 'number' || typeof value === 'bigint')
    return readNumber(value, isBare ? source : String(value))
  if (typeof value === 'boolean' || value === null) return { value }
  // Whatever else a tag or YAML 1.1 makes of the text, such as a date, stays text.
  return isBare && isAmbiguous(source, false) ? { value: source, text: source } : { value: source }
}

function bareKey(key: string): Literal {
  return { kind: 'yamlKey', key, value: key, text: key }
}

/** A mapping's own keys win over merged ones, and earlier merged ones over later. */
function merge(
  merged: unknown,
  members: Map<string, Read>,
  bareKeys: Literal[],
  offset: number | undefined,
): void {
  const sources: unknown[] = Array.isArray(merged) ? merged : [merged]
  if (!sources.every(isFields))
    throw new YamlFault('"<<" must merge a mapping, or a list of mappings', offset)
  for (const source of sources as Fields[])
    for (const key of keysOf(source)) {
      if (members.has(key)) continue
      const value = source[key]
      members.set(key, { value, text: literalOf(source, 'yaml', key, value) ?? spellingOf(source, key) })
      if (literalOf(source, 'yamlKey', key, key)) bareKeys.push(bareKey(key))
    }
}
