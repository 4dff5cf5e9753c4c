/** Keeps track, while a document is edited from top to bottom, of what each anchor now stands for. */
import { type Fields, isFields, keysOf, setField } from '../../values/layout.ts'
import { isSame } from '../editing/compare.ts'
import { isMergeKey, type YamlNode } from './nodes.ts'

/** A place in the result. */
export interface Target {
  readonly holder: object
  readonly key: string | number
}

export class Followers {
  /** How many aliases and merge keys have taken on a change that was not made to them, and one of their anchors. */
  count = 0
  anchor: string | undefined
  readonly #anchors = new Map<string, { readonly node: YamlNode; readonly value: unknown }>()

  /** `node`, which may have an anchor, is written with this value. */
  define(node: YamlNode, value: unknown): void {
    const name = node.properties?.anchor
    if (name !== undefined) this.#anchors.set(name, { node, value })
  }

  isUnchanged(alias: YamlNode): boolean {
    return isSame(this.#valueOf(alias)?.value, alias.value)
  }

  /** Whether the alias can stay. If its value was left alone, `target` is given that of the anchor. */
  keepsAlias(alias: YamlNode, { holder, key }: Target): boolean {
    const now = this.#valueOf(alias)
    const wanted = (holder as Fields)[key]
    if (!now) return false
    if (isSame(wanted, now.value)) return true
    if (!isSame(wanted, alias.value)) return false
    setField(holder as Fields, String(key), now.value)
    this.#note(alias)
    return true
  }

  /**
   * What the `<<` keys of `mapping` now bring in, with `after` amended to follow it. Gives nothing if they
   * cannot stay, since an anchor is gone or one of their keys is not wanted.
   */
  merged(mapping: YamlNode, ownKeys: ReadonlySet<string>, after: Fields): Map<string, unknown> | undefined {
    const before = mapping.value as Fields
    const merges = mapping.entries!.filter(({ key }) => isMergeKey(key!)).map(({ node }) => node)
    const sources = merges.flatMap((node) =>
      Array.isArray(node.value) && node.entries ? node.entries.map((each) => each.node) : [node],
    )
    const merged = new Map<string, unknown>()
    for (const source of sources) {
      const now = source.form === 'alias' ? this.#valueOf(source)?.value : source.value
      const parts: unknown[] = Array.isArray(now) ? now : [now]
      if (!parts.every(isFields)) return undefined
      for (const part of parts)
        for (const key of keysOf(part)) if (!merged.has(key)) merged.set(key, part[key])
    }
    if ([...merged.keys()].some((key) => Object.hasOwn(before, key) && !Object.hasOwn(after, key)))
      return undefined

    const isUntouched = (key: string): boolean =>
      !ownKeys.has(key) &&
      Object.hasOwn(before, key) === Object.hasOwn(after, key) &&
      isSame(before[key], after[key])
    const following = [...new Set([...keysOf(before), ...merged.keys()])].filter(
      (key) =>
        isUntouched(key) && !isSame(merged.get(key), Object.hasOwn(after, key) ? after[key] : undefined),
    )
    for (const key of following) {
      if (merged.has(key)) setField(after, key, merged.get(key))
      else delete after[key]
    }
    if (following.length > 0) this.#note(sources.find((each) => !this.isUnchanged(each)))
    for (const source of sources) this.define(source, source.value)
    return merged
  }

  #valueOf(alias: YamlNode): { readonly value: unknown } | undefined {
    const now = this.#anchors.get(alias.source)
    return now?.node === alias.target ? now : undefined
  }

  #note(alias: YamlNode | undefined): void {
    this.count++
    this.anchor ??= alias?.source
  }
}
