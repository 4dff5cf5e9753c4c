/**
 * Edits a TOML document. A table's pairs and sections may lie scattered among those of others, so the tables are
 * compared first, which gives each pair and section that is wanted a rank. In that order they are then laid out.
 */
import type { Edit, Span } from '../../model/editing.ts'
import { type Fields, isFields } from '../../values/layout.ts'
import { type Member, memberOf } from '../documents/members.ts'
import { relistBrackets } from '../editing/bracket-list.ts'
import { isSame, matchItems, matchKeys } from '../editing/compare.ts'
import { commentsStart, type LineRules, openingEnd, relistLines, type Wanted } from '../editing/line-list.ts'
import { edited, indentAt, lineEndOf, lineStartOf } from '../editing/spans.ts'
import { type Pair, type Section, Table, type TomlValue } from './nodes.ts'
import { parseToml } from './parser.ts'
import { headingText, namesIn, type Steps, takesSections, TomlPrinter } from './printer.ts'
import { isDateOrTime, keyText, quotesAt, splicedString, stringText } from './scalars.ts'

const COMMENT = /^[ \t]*#/
const BRACKET_RULES = { marks: /#.*|,/g, space: ' ' }

export function patchToml(text: string, before: unknown, after: unknown): string {
  return new Patcher(text).document(before as Fields, after)
}

interface Ranked extends Wanted {
  /** At first its old index, or for a new one the rank of that which it follows. */
  rank: number
}

/** What is wanted of a table: pairs in the section that it shares, and sections. */
interface Parts {
  readonly pairs: Ranked[]
  readonly sections: Ranked[]
}

/** Where a table is wanted, and the dotted keys that lead to it from its section. */
interface Address {
  readonly path: Steps
  readonly prefix: readonly string[]
  /** Between braces, where there can be no sections. */
  readonly isInline?: boolean
}

class Patcher {
  readonly #text: string
  readonly #root: Table
  readonly #sections: readonly Section[]
  readonly #rules: LineRules
  /** The reader has checked the depth of what was, and the caller that of what is wanted. */
  readonly #printer = new TomlPrinter({ maxDepth: Infinity })

  constructor(text: string) {
    const { root, sections } = parseToml(text, Infinity, true)
    this.#text = text
    this.#root = root
    this.#sections = sections
    this.#rules = { comment: COMMENT, floor: openingEnd(text, COMMENT) }
  }

  document(before: Fields, after: unknown): string {
    if (!isFields(after)) throw new Error("a TOML document is an object; wrap the result, as in '{items: .}'")
    const text = this.#text
    const [top, ...headed] = this.#sections
    const { pairs, sections } = this.#table(this.#root, before, after, { path: [], prefix: [] })
    const wanted = byRank(sections).map(({ from, text: own }) => ({ from: from && from - 1, text: own }))
    const spans = headed.map((section) => ({ start: section.start, end: this.#endOf(section) }))
    const floor = top.pairs.length > 0 ? lineEndOf(text, top.pairs.at(-1)!.node.end) + 1 : this.#rules.floor
    const topEdit = top.pairs.length > 0 ? this.#relistPairs(top, pairs) : this.#firstPairs(pairs, spans[0])
    if (spans.length > 0) {
      const edit = relistLines(text, spans, wanted, { comment: COMMENT, floor, isSpaced: true })
      const above = edited(text, [topEdit], { start: 0, end: edit.start })
      return (edit.text === '' ? above.replace(/\n\n$/, '\n') : above) + edit.text + text.slice(edit.end)
    }
    const above = edited(text, [topEdit]).replace(/^\n$/, '')
    const gap = above === '' || above.endsWith('\n\n') || wanted.length === 0 ? '' : '\n'
    return above + gap + wanted.map((section) => `${section.text}\n`).join('\n')
  }

  /** For a document that had no pair above its first heading. */
  #firstPairs(pairs: readonly Ranked[], firstSection: Span | undefined): Edit {
    const text = this.#text
    const lines = pairs.map((pair) => `${pair.text}\n`).join('')
    if (!firstSection) return { start: text === '\n' ? 0 : text.length, end: text.length, text: lines }
    const start = commentsStart(text, lineStartOf(text, firstSection.start), this.#rules)
    return { start, end: start, text: lines }
  }

  /** With comments directly below it, unless they are directly above the next heading. */
  #endOf({ pairs, end }: Section): number {
    const last = lineEndOf(this.#text, pairs.at(-1)?.node.end ?? end)
    const below = /(?:\n[ \t]*#.*)*(?=\n[ \t]*\n|\n$)/y
    below.lastIndex = last
    return below.test(this.#text) ? below.lastIndex : last
  }

  #relistPairs(section: Section, pairs: readonly Ranked[]): Edit {
    const text = this.#text
    const spans = section.pairs.map(({ start, node }) => ({ start, end: lineEndOf(text, node.end) }))
    const wanted = byRank(pairs).map(({ from, text: own }) => ({
      from,
      text: from === undefined ? own : own + text.slice(section.pairs[from].node.end, spans[from].end),
    }))
    return relistLines(text, spans, wanted, {
      comment: COMMENT,
      floor: Math.max(section.end, this.#rules.floor),
    })
  }

  /** A table that has, or now needs, a heading of its own. */
  #headedTable(table: Table, before: Fields, after: Fields, path: Steps): Ranked[] {
    const text = this.#text
    const { section } = table
    const { pairs, sections } = this.#table(table, before, after, { path, prefix: [] })
    if (!section) {
      if (pairs.length === 0 && sections.length > 0) return sections
      const heading = [headingText(path), ...pairs.map((pair) => pair.text)].join('\n')
      return [{ rank: firstRankIn(table), text: heading }, ...sections]
    }
    const isRenamed = !isSame(section.keys, namesIn(path))
    const edits: Edit[] = isRenamed
      ? [{ start: section.start, end: section.end, text: headingText(path) }]
      : []
    const below = lineEndOf(text, section.end) + 1
    const indent = indentAt(text, section.start)
    const added = (): string => pairs.map((pair) => `${indent}${pair.text}\n`).join('')
    edits.push(
      section.pairs.length > 0
        ? this.#relistPairs(section, pairs)
        : { start: below, end: below, text: added() },
    )
    const own = edited(text, edits, { start: section.start, end: this.#endOf(section) + 1 })
    return [{ from: section.index, rank: section.index, text: own.slice(0, -1) }, ...sections]
  }

  #table(table: Table, before: Fields, after: Fields, address: Address): Parts {
    const matches = matchKeys(before, after)
    const members = matches.map(({ key, from }): Parts => {
      const member = memberOf(after, key, 'toml')
      const old = from === undefined ? undefined : table.members.get(from)
      return (
        (old && this.#oldMember(old, before[from!], member, address)) ??
        this.#newMember(table, member, address)
      )
    })
    const isReordered = !isAscending(matches, [...table.members.keys()])
    const firstPair = table.isDotted ? firstPairIn(table) : -1
    const firstSection = table.isDotted ? table.section!.index : (table.section?.index ?? firstRankIn(table))
    return {
      pairs: ranked(
        members.map((each) => each.pairs),
        isReordered,
        firstPair,
      ),
      sections: ranked(
        members.map((each) => each.sections),
        isReordered,
        firstSection,
      ),
    }
  }

  /** Gives nothing if the old text cannot hold the new value. */
  #oldMember(
    old: Pair | Table | Table[],
    before: unknown,
    member: Member,
    address: Address,
  ): Parts | undefined {
    const { value: after } = member
    const path = [...address.path, member.key]
    const keys = [...address.prefix, String(member.key)]
    if (Array.isArray(old)) {
      if (!Array.isArray(after) || after.length === 0 || !after.every(isFields)) return undefined
      return { pairs: [], sections: this.#tableList(old, before as Fields[], after, path) }
    }
    if (old instanceof Table) {
      if (!isFields(after)) return undefined
      if (!old.isDotted) return { pairs: [], sections: this.#headedTable(old, before as Fields, after, path) }
      const parts = this.#table(old, before as Fields, after, { ...address, path, prefix: keys })
      return parts.pairs.length + parts.sections.length > 0 ? parts : undefined
    }
    const { start, keysEnd, node, index } = old
    const name = isSame(old.keys, keys) ? this.#text.slice(start, keysEnd) : keys.map(keyText).join('.')
    const text = name + this.#text.slice(keysEnd, node.start) + this.#value(node, member, address.path)
    return { pairs: [{ from: index, rank: index, text }], sections: [] }
  }

  #newMember(table: Table, member: Member, { path, prefix, isInline }: Address): Parts {
    if (!isInline && takesSections(member) && prefersSections(table, path))
      return { pairs: [], sections: this.#printer.addSectionsOf(member, path).map(unranked) }
    const name = [...prefix, String(member.key)].map(keyText).join('.')
    const last = table.section?.pairs.at(-1)
    const equals = last && /^ ?= ?$/.exec(this.#text.slice(last.keysEnd, last.node.start))?.[0]
    return {
      pairs: [unranked(name + (equals ?? ' = ') + this.#printer.value(member, path, !isInline))],
      sections: [],
    }
  }

  #tableList(
    tables: readonly Table[],
    before: readonly Fields[],
    after: readonly Fields[],
    path: Steps,
  ): Ranked[] {
    const items = matchItems(before, after).map((from, index) =>
      from === undefined
        ? this.#printer.addSections(after[index], [...path, index]).map(unranked)
        : this.#headedTable(tables[from], before[from], after[index], [...path, index]),
    )
    return ranked(items, true, tables[0].section!.index - 0.5)
  }

  #value(node: TomlValue, member: Member, parentPath: Steps): string {
    const text = this.#text
    const { value: before, items, table } = node
    const { value: after } = member
    const old = text.slice(node.start, node.end)
    const path = [...parentPath, member.key]
    if (isSame(before, after)) return old
    if (typeof before === 'string' && typeof after === 'string') return this.#string(node, after)
    if (/^[[{]\s*.$/.test(old)) return this.#printer.value(member, parentPath, false)
    if (items && Array.isArray(after)) return this.#array(node, items, after, path)
    if (!table || !isFields(after)) return this.#printer.value(member, parentPath, false)
    const { pairs } = this.#table(table, before as Fields, after, { path, prefix: [], isInline: true })
    const spans = table.section!.pairs.map(({ start, node: { end } }) => ({ start, end }))
    return relistBrackets(text, node, spans, byRank(pairs), BRACKET_RULES)
  }

  #array(node: TomlValue, items: readonly TomlValue[], after: readonly unknown[], path: Steps): string {
    const model = items.findLast(({ value }) => typeof value === 'string')
    const wanted = matchItems(node.value as unknown[], after).map((from, index) => {
      const member = memberOf(after, index, 'toml')
      if (from !== undefined) return { from, text: this.#value(items[from], member, path) }
      const isLikeModel = model && typeof member.value === 'string' && member.text === undefined
      return {
        text: isLikeModel
          ? this.#string(model, member.value as string)
          : this.#printer.value(member, path, false),
      }
    })
    return relistBrackets(this.#text, node, items, wanted, BRACKET_RULES)
  }

  /** In the quotes of `model`, or without any if both are dates. */
  #string(model: TomlValue, value: string): string {
    if (model.text !== undefined) return isDateOrTime(value) ? value : stringText(value)
    const quotes = quotesAt(this.#text, model.start)
    const spliced = quotes === '"""' && splicedString(this.#text.slice(model.start, model.end), value)
    if (spliced) return spliced
    const written = stringText(value, quotes)
    const startsBelow = quotes.length > 1 && this.#text[model.start + 3] === '\n' && written[3] !== '\n'
    return startsBelow ? `${written.slice(0, 3)}\n${written.slice(3)}` : written
  }
}

function unranked(text: string): Ranked {
  return { rank: NaN, text }
}

function byRank(parts: readonly Ranked[]): Ranked[] {
  return parts.toSorted((one, other) => one.rank - other.rank)
}

/**
 * Joins the parts of a table's members. New ones come after all of the members before them, or take `firstRank`.
 * If `isReordered`, the ranks are dealt out again in the members' order.
 */
function ranked(members: readonly Ranked[][], isReordered: boolean, firstRank: number): Ranked[] {
  const parts = members.flatMap(byRank)
  const old = parts.filter(({ rank }) => !Number.isNaN(rank))
  if (isReordered) {
    const ranks = byRank(old).map(({ rank }) => rank)
    old.forEach((part, index) => (part.rank = ranks[index]))
  }
  let highest = firstRank
  for (const part of parts) {
    if (Number.isNaN(part.rank)) part.rank = highest
    highest = Math.max(highest, part.rank)
  }
  return parts
}

function isAscending(matches: readonly { from: string | undefined }[], oldKeys: readonly string[]): boolean {
  let at = 0
  return matches.every(({ from }) => from === undefined || (at = oldKeys.indexOf(from, at)) >= 0)
}

/** A rank just before the first section of an implied table. */
function firstRankIn(table: Table): number {
  if (table.section) return table.section.index - 0.5
  const [first] = table.members.values()
  return firstRankIn(Array.isArray(first) ? first[0] : (first as Table))
}

/** A rank just before the first pair of a dotted table. */
function firstPairIn(table: Table): number {
  const [first] = table.members.values()
  if (first instanceof Table) return firstPairIn(first)
  return first === undefined || Array.isArray(first) ? -1 : first.index - 0.5
}

/** A new table is written as its neighbours are: under a heading, or inline among pairs. */
function prefersSections({ members, isDotted, section }: Table, path: Steps): boolean {
  if (isDotted) return false
  if (path.length === 0 || !section) return true
  const isHeaded = (member: Pair | Table | Table[]): boolean =>
    Array.isArray(member) || (member instanceof Table && !member.isDotted)
  return [...members.values()].some(isHeaded)
}
