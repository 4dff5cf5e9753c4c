/** Turns one list of keyed entries into another, keeping each entry's lines and comments. */
import type { Edit, Span } from '../../model/editing.ts'
import type { Fields } from '../../values/layout.ts'
import { isSame, matchKeys } from '../editing/compare.ts'
import { type LineRules, relistLines, type Wanted } from '../editing/line-list.ts'

export interface Keyed extends Span {
  readonly key: string
}

export interface EntryTexts<Old extends Keyed> {
  /** `entry` under this key and with its value in `after`. `counts` is false where a later repeat overrides it. */
  changed(entry: Old, key: string, counts: boolean): string
  added(key: string): string
}

/** There is at least one of `entries`. A key may be repeated among them. */
export function relistEntries<Old extends Keyed>(
  text: string,
  entries: readonly Old[],
  [before, after]: readonly [Fields, Fields],
  rules: LineRules,
  texts: EntryTexts<Old>,
): Edit {
  const matches = matchKeys(before, after)
  const newKeys = new Map(matches.map(({ key, from }) => [from, key]))
  const firsts = new Map(entries.map(({ key }, index) => [key, index] as const).reverse())
  const lasts = new Map(entries.map(({ key }, index) => [key, index]))

  function kept(index: number): Wanted {
    const entry = entries[index]
    const key = newKeys.get(entry.key)!
    const isUnchanged = key === entry.key && isSame(before[key], after[key])
    const counts = lasts.get(entry.key) === index
    return {
      from: index,
      text: isUnchanged ? text.slice(entry.start, entry.end) : texts.changed(entry, key, counts),
    }
  }

  // A repeat stays behind the entry that it follows.
  const repeats = new Map<number, number[]>()
  let leader = 0
  entries.forEach(({ key }, index) => {
    if (!newKeys.has(key)) return
    if (firsts.get(key) === index) repeats.set((leader = index), [])
    else repeats.get(leader)!.push(index)
  })
  const wanted = matches.flatMap(({ key, from }): Wanted[] => {
    const first = from === undefined ? undefined : firsts.get(from)
    return first === undefined ? [{ text: texts.added(key) }] : [first, ...repeats.get(first)!].map(kept)
  })
  return relistLines(text, entries, wanted, rules)
}
