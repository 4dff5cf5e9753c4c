/** Edits a YAML document: each entry gives the text that takes its place, and its collection lays them out. */
import { CannotPatch, type Edit, type Span } from '../../model/editing.ts'
import type { Warning } from '../../model/watch.ts'
import { type Fields, isFields, ObjectBuilder, keysOf } from '../../values/layout.ts'
import { type Member, memberOf } from '../documents/members.ts'
import { relistBrackets } from '../editing/bracket-list.ts'
import { isSame, matchItems, matchKeys } from '../editing/compare.ts'
import { openingEnd, relistLines, type Wanted } from '../editing/line-list.ts'
import { edited, lineEndOf, lineStartOf } from '../editing/spans.ts'
import { counted, excerpt } from '../wording.ts'
import { Followers, type Target } from './followers.ts'
import { columnOf, type EntryWriter, Habits, hasMembers } from './habits.ts'
import { type Entry, isCollection, isMergeKey, type YamlNode } from './nodes.ts'
import { parseYaml, type YamlDocument } from './parser.ts'
import { NO_LIMITS, restyled } from './restyle.ts'
import { quoted } from './scalars.ts'
import { isKnownTag, readPlain, readTagged } from './schema.ts'
import { nameOf } from './values.ts'

const COMMENT = /^[ \t]*#/
const BRACKET_RULES = { marks: /#.*|,/g, space: ' ' }
/** An alias that is changed is written out on its own line if it gets no longer than this. */
const LONGEST_INLINE = 160
const DOCUMENT_MARK = /^(?:[ \t]*(?:[#%].*)?\n)*---.*\n/

export function patchYaml(
  text: string,
  after: unknown,
  warn: (warning: Warning) => void,
  opensFile: boolean,
): string {
  const followers = new Followers()
  const patched = new Patcher(text, parseYaml(text, NO_LIMITS, true), followers).document(after, opensFile)
  const { count, anchor } = followers
  if (count > 0)
    warn({
      kind: `yamlAnchor ${anchor}`,
      message: `the change in &${anchor} also shows in ${counted(count, 'other place')}, through aliases. To change one place only, edit it where the alias stands`,
    })
  return patched
}

/** A record has no tags, so what is written out in the place of an alias would lack them. */
function checkCanWriteOut({ target, entries, properties }: YamlNode): void {
  const tag = properties?.tag
  if (tag !== undefined && !isKnownTag(tag))
    throw new CannotPatch(`an alias would have to be written out without the tag ${excerpt(tag)}`)
  if (target) checkCanWriteOut(target)
  for (const { node } of entries ?? []) checkCanWriteOut(node)
}

/** Where a node stands. */
interface Context {
  /** The column of its entry, or -1 for the whole document. */
  readonly indent: number
  readonly inFlow: boolean
}

class Patcher {
  readonly #text: string
  readonly #document: YamlDocument
  readonly #followers: Followers
  readonly #habits: Habits

  constructor(text: string, document: YamlDocument, followers: Followers) {
    this.#text = text
    this.#document = document
    this.#followers = followers
    this.#habits = new Habits(text, document.root)
  }

  document(after: unknown, opensFile: boolean): string {
    const text = this.#text
    const { root } = this.#document
    const target = { holder: [after], key: 0 }
    const belowMark = DOCUMENT_MARK.exec(text)?.[0].length ?? 0
    const floor = opensFile ? openingEnd(text, COMMENT, belowMark) : belowMark
    const edit = this.#inside(root, target, { indent: -1, inFlow: false }, floor)
    if (edit) return edited(text, [edit])
    const member = memberOf(target.holder, 0, 'yaml')
    const start = root.properties?.start ?? root.start
    const fresh =
      root.form === 'flow'
        ? this.#habits.printer().inline(member, false)
        : this.#habits.printer(true).document(member)
    const isBesideMark = text.slice(lineStartOf(text, start), start).trim() !== ''
    const from = isBesideMark ? start : lineStartOf(text, start)
    return edited(text, [{ start: from, end: root.end, text: (isBesideMark ? '\n' : '') + fresh }])
  }

  /** The edit that gives the node its new value, if it can keep its form. No comment before `floor` is its own. */
  #inside(node: YamlNode, target: Target, context: Context, floor: number): Edit | undefined {
    const { start, end, value: before } = node
    const after = (target.holder as Fields)[target.key]
    const unchanged = { start, end: start, text: '' }
    if (node.form === 'alias')
      return this.#followers.keepsAlias(node, target) ? unchanged : this.#overriding(node, after)
    // Below an unchanged collection there may yet be anchors to note, and aliases that follow others.
    const isUnchanged = isSame(before, after)
    const isSameKind = Array.isArray(before) ? Array.isArray(after) : isFields(before) && isFields(after)
    let edit: Edit | undefined
    if (isUnchanged && !(this.#document.hasAnchors && node.entries?.length)) edit = unchanged
    else if (isSameKind) edit = this.#collection(node, after as Fields, context, floor)
    else if (typeof after === 'string' && this.#keepsTag(node, after)) {
      const text = restyled(this.#text, node, after, context.indent, context.inFlow)
      if (text !== undefined && !this.#meansOther(text, after)) edit = { start, end, text }
    }
    if (edit) this.#followers.define(node, after)
    return edit
  }

  /** `{<<: *base, cpu: 8}`, so that the other keys stay with the anchor. Not every reader of YAML knows `<<`. */
  #overriding(alias: YamlNode, after: unknown): Edit | undefined {
    const { start, end, value: before } = alias
    if (!this.#document.hasMerges || !isFields(before) || !isFields(after)) return undefined
    if (!this.#followers.isUnchanged(alias) || keysOf(before).some((key) => !Object.hasOwn(after, key)))
      return undefined
    const keys = keysOf(after).filter(
      (key) => !Object.hasOwn(before, key) || !isSame(before[key], after[key]),
    )
    if (keys.length === 0 || keys.some((key) => hasMembers(after[key]))) return undefined
    const own = new ObjectBuilder()
    for (const key of keys) own.copy(after, key)
    const members = this.#habits.printer().inline({ value: own.finish() }, true).slice(1)
    return { start, end, text: `{<<: *${alias.source}, ${members}` }
  }

  /** Whether a document of YAML 1.1 would take the bare text for a boolean. */
  #meansOther(text: string, value: string): boolean {
    return text === value && readPlain(text, this.#document.isOlder).value !== value
  }

  #keepsTag({ properties, value: before }: YamlNode, after: unknown): boolean {
    const tag = properties?.tag
    if (tag === undefined) return true
    if (typeof after !== 'object' || after === null)
      return (
        isSame(readTagged(String(after), tag, false).value, after) && !(tag === '!!map' || tag === '!!seq')
      )
    return (
      !tag.startsWith('!!') || (typeof before === 'object' && Array.isArray(before) === Array.isArray(after))
    )
  }

  #collection(node: YamlNode, after: Fields, outer: Context, floor: number): Edit | undefined {
    const text = this.#text
    const entries = node.entries!
    const inFlow = node.form !== 'block'
    const isEmptied = !inFlow && Object.keys(after).length === 0
    const wasBare = entries.length === 0 && !text.slice(node.start, node.end).includes('#')
    if (isEmptied || wasBare) return undefined
    if (node.form === 'pair' && keysOf(after).length !== 1) return undefined

    const context = { indent: inFlow ? outer.indent : columnOf(text, node.start), inFlow }
    const spans = entries.map((entry, index) => this.#spanOf(entry, context, entries[index + 1]))
    const oldText = (from: number, key: string | number): string =>
      this.#entry(entries[from], spans[from], { holder: after, key }, context)
    let writeEntry: EntryWriter | undefined
    const newText = (key: string | number): string =>
      (writeEntry ??= this.#habits.entryWriterFor(node, spans))(after, key)
    const wanted = Array.isArray(after)
      ? matchItems(node.value as unknown[], after).map((from, index) => ({
          from,
          text: from === undefined ? newText(index) : oldText(from, index),
        }))
      : this.#members(node, after, spans, oldText, newText)
    const { start, end } = node
    if (node.form === 'pair') return { start, end, text: wanted[0].text }
    if (inFlow) return { start, end, text: relistBrackets(text, node, spans, wanted, BRACKET_RULES) }
    const edit = relistLines(text, spans, wanted, { comment: COMMENT, floor })
    return { start: edit.start, end: edit.end - 1, text: edit.text.slice(0, -1) }
  }

  #members(
    node: YamlNode,
    after: Fields,
    spans: readonly Span[],
    oldText: (from: number, key: string) => string,
    newText: (key: string) => string,
  ): Wanted[] {
    const entries = node.entries!
    const indexes = new Map<string, number>()
    const merges: Wanted[] = []
    entries.forEach(({ key }, from) => {
      if (isMergeKey(key!)) merges.push({ from, text: this.#text.slice(spans[from].start, spans[from].end) })
      else indexes.set(nameOf(key!), from)
    })
    const entryOf = ({ key, from: oldKey }: { key: string; from: string | undefined }): Wanted => {
      const from = oldKey === undefined ? undefined : indexes.get(oldKey)
      return { from, text: from === undefined ? newText(key) : oldText(from, key) }
    }
    const merged =
      merges.length > 0 ? this.#followers.merged(node, new Set(indexes.keys()), after) : undefined
    for (const { from } of merged ? [] : merges) checkCanWriteOut(entries[from!].node)
    if (!merged) return matchKeys(node.value as Fields, after).map(entryOf)

    // A merge has a say in the order of keys, so the mapping's own stay as they stand, and new ones follow.
    const [oldOwn, newOwn] = [new ObjectBuilder(), new ObjectBuilder()]
    for (const key of indexes.keys()) oldOwn.copy(node.value as Fields, key)
    const isOwn = (key: string): boolean =>
      indexes.has(key) || !merged.has(key) || !isSame(merged.get(key), after[key])
    for (const key of keysOf(after).filter(isOwn)) newOwn.copy(after, key)
    const place = (oldKey: string | undefined): number =>
      oldKey === undefined ? entries.length : indexes.get(oldKey)!
    const own = matchKeys(oldOwn.finish(), newOwn.finish()).sort(
      (one, other) => place(one.from) - place(other.from),
    )
    return [...merges, ...own.map(entryOf)].sort(
      (one, other) => (one.from ?? entries.length) - (other.from ?? entries.length),
    )
  }

  /** In a block, to the end of its last line, and of the comments below that are indented as part of it. */
  #spanOf({ start, node }: Entry, { indent, inFlow }: Context, next: Entry | undefined): Span {
    if (inFlow) return { start, end: node.end }
    const text = this.#text
    const below = /\n( *)#.*/y
    let end = lineEndOf(text, node.end)
    for (below.lastIndex = end; (below.exec(text)?.[1].length ?? -1) > indent;) end = below.lastIndex
    return { start, end: next ? Math.min(end, next.start) : end }
  }

  #entry(entry: Entry, span: Span, target: Target, context: Context): string {
    const text = this.#text
    const { key, node, afterMark } = entry
    const edits: Edit[] = []
    if (key) edits.push(...this.#keyEdits(key, target, context))
    const floor = context.inFlow ? 0 : lineEndOf(text, node.properties?.end ?? afterMark ?? node.start) + 1
    const edit = this.#inside(node, target, context, floor)
    edits.push(edit ?? this.#replacement(entry, span, memberOf(target.holder, target.key, 'yaml'), context))
    return edited(text, edits, span)
  }

  #keyEdits(key: YamlNode, target: Target, { inFlow }: Context): Edit[] {
    const name = String(target.key)
    const isKept = key.form !== 'alias' || this.#followers.isUnchanged(key)
    this.#followers.define(key, nameOf(key) === name ? key.value : name)
    if (nameOf(key) === name && isKept) return []
    const isQuoted = key.form === 'single' || key.form === 'double'
    const text = isQuoted
      ? quoted(name, key.form as 'single')
      : this.#habits.printer().key(target.holder, name, '', inFlow)
    return [{ start: key.start, end: key.end, text }]
  }

  /** Writes a value anew. The anchor, a tag that still suits it, and the comment on the entry's line are kept. */
  #replacement(
    { key, node, afterMark }: Entry,
    span: Span,
    member: Member,
    { indent, inFlow }: Context,
  ): Edit {
    const text = this.#text
    const { properties, form } = node
    if (node.target && (isCollection(node.target) || isSame(node.value, member.value))) checkCanWriteOut(node)
    const keepsTag = this.#keepsTag(node, member.value)
    const anchor = properties?.anchor === undefined ? '' : ` &${properties.anchor}`
    const marks = properties && keepsTag ? ` ${text.slice(properties.start, properties.end)}` : anchor
    const valueStart = properties?.start ?? node.start
    const colon = key && afterMark === undefined ? (inFlow ? ':' : `\n${' '.repeat(indent)}:`) : ''
    const isFlat = this.#habits
      .printer()
      .contentsOf(member.value)
      .every(({ value }) => typeof value !== 'object' || value === null)
    const isChangedAlias = form === 'alias' && hasMembers(node.value) && !isSame(node.value, member.value)
    const fitsLine = isChangedAlias && this.#habits.printer().inline(member, false).length <= LONGEST_INLINE
    const staysFlow =
      inFlow ||
      (fitsLine && hasMembers(member.value)) ||
      (form === 'flow' && (node.entries!.length > 0 || isFlat))
    const fresh = staysFlow
      ? ` ${this.#habits.printer().inline(member, inFlow)}`
      : this.#habits
          .printerAbove([lineEndOf(text, node.end)], indent)
          .afterMark(member, !key, ' '.repeat(indent))
    this.#followers.define(node, member.value)

    const isOneLine = !fresh.includes('\n') && !(hasMembers(member.value) && !staysFlow && marks !== '')
    const spansLines = form === 'block' || form === 'literal' || form === 'folded'
    if (isOneLine && !spansLines) {
      const hasSpace = form !== 'empty' || properties !== undefined
      const needsSpace = !hasSpace || (key !== undefined && text[valueStart - 1] === ':' && inFlow)
      const written = colon + marks + fresh
      return { start: valueStart, end: node.end, text: needsSpace ? written : written.trimStart() }
    }
    const start = afterMark ?? valueStart
    const comment = this.#commentOn(node, start)
    const end = form === 'block' ? span.end : lineEndOf(text, node.end)
    // An item's collection starts on the line of its dash, unless something else stands there.
    const goesBelow = !key && hasMembers(member.value) && !staysFlow && (marks !== '' || comment !== '')
    const lines = goesBelow ? `\n${' '.repeat(indent + 1)}${fresh}` : fresh
    const firstEnd = lineEndOf(lines, 0)
    return { start, end, text: colon + marks + lines.slice(0, firstEnd) + comment + lines.slice(firstEnd) }
  }

  /** The comment that ends the line on which a value's entry starts, or on which a scalar ends. */
  #commentOn(node: YamlNode, afterMark: number): string {
    const isBlockText = node.form === 'literal' || node.form === 'folded'
    const from = isBlockText
      ? node.start
      : node.form === 'block'
        ? (node.properties?.end ?? afterMark)
        : node.end
    const rest = this.#text.slice(from, lineEndOf(this.#text, from))
    return /^(?:[|>][\d+-]*)?([ \t]+#.*)/.exec(rest)?.[1] ?? ''
  }
}
