/** Edits an INI file's text. New lines are spaced like their neighbours. */
import type { Edit } from '../../model/editing.ts'
import { type Fields, keysOf } from '../../values/layout.ts'
import { matchItems } from '../editing/compare.ts'
import { commentsStart, type LineRules, openingEnd } from '../editing/line-list.ts'
import { edited, indentAt, lineStartOf } from '../editing/spans.ts'
import { type Entry, recordOf, settingsIn } from '../settings/entries.ts'
import { relistEntries } from '../settings/patch.ts'
import { COMMENT, type IniFile, parseIni, quoteOf, type Section } from './parse.ts'
import { type EntryStyle, entryText, headingText, partedKeys, sectionText } from './writer.ts'

export function patchIni(text: string, before: unknown, after: unknown): string {
  return new Patcher(text === '\n' ? '' : text).patched(before as Fields, settingsIn(after, 'INI'))
}

function only(record: Fields, keys: readonly string[]): Fields {
  return recordOf(keys.map((key) => ({ key, value: record[key] })))
}

/** The further lines of a value are like items of a list: each keeps its indent and the comments above it. */
function withOldLines(oldEntry: string, newEntry: string): string {
  const olds: { above: string; line: string }[] = []
  let above = ''
  for (const line of oldEntry.split('\n').slice(1)) {
    if (!COMMENT.test(line)) olds.push({ above, line })
    above = COMMENT.test(line) ? `${above}${line}\n` : ''
  }
  const [first, ...lines] = newEntry.split('\n')
  const origins = matchItems(
    olds.map(({ line }) => line.trim()),
    lines.map((line) => line.trim()),
  )
  const kept = lines.map((line, index) => {
    const old = olds[origins[index] ?? -1] as (typeof olds)[number] | undefined
    if (!old) return line
    if (old.line.trim() === line.trim()) return old.above + old.line
    return old.above + (line && old.line.trim() ? indentAt(old.line, 0) + line.trim() : line)
  })
  return [first, ...kept].join('\n')
}

class Patcher {
  readonly #text: string
  readonly #file: IniFile
  readonly #rules: LineRules
  /** The entry that new sections take their style from. */
  readonly #model: Entry | undefined

  constructor(text: string) {
    this.#text = text
    this.#file = parseIni(text) as IniFile
    this.#rules = { comment: COMMENT, floor: openingEnd(text, COMMENT) }
    const all = [...this.#file.entries, ...this.#file.sections.flatMap(({ entries }) => entries)]
    this.#model = all.findLast(({ value }) => /^[^\n]/.test(value))
  }

  patched(before: Fields, after: Fields): string {
    const [was, now] = [partedKeys(before), partedKeys(after)]
    const edits = [
      this.#top(only(before, was.plain), after, now.plain),
      this.#sections(only(before, was.sections), only(after, now.sections), now.plain.length > 0),
    ]
    return edited(this.#text, edits)
  }

  #top(before: Fields, after: Fields, keys: readonly string[]): Edit {
    const { entries, sections } = this.#file
    if (entries.length > 0) return this.#entries(entries, before, after, keys, this.#rules)
    const lines = keys.map((key) => `${entryText(after, key, this.#styleOf(undefined))}\n`).join('')
    if (sections.length === 0) return { start: this.#text.length, end: this.#text.length, text: lines }
    const start = commentsStart(this.#text, lineStartOf(this.#text, sections[0].start), this.#rules)
    return { start, end: start, text: lines }
  }

  #sections(before: Fields, after: Fields, followsEntries: boolean): Edit {
    const text = this.#text
    const { entries, sections } = this.#file
    const indent = this.#model ? indentAt(text, this.#model.start) : ''
    const added = (key: string): string => sectionText(after, key, this.#styleOf(undefined), indent)
    if (sections.length === 0) {
      const blocks = keysOf(after).map(
        (key, index) => `${index > 0 || followsEntries ? '\n' : ''}${added(key)}\n`,
      )
      return { start: text.length, end: text.length, text: blocks.join('') }
    }
    const isSpaced = sections.length === 1 || /\n\s*\n/.test(text.slice(sections[0].end, sections[1].start))
    const floor = entries.length > 0 ? entries.at(-1)!.end + 1 : this.#rules.floor
    return relistEntries(
      text,
      sections,
      [before, after],
      { comment: COMMENT, floor, isSpaced },
      {
        added,
        changed: (section, key, counts) =>
          this.#section(section, key, [before[section.key], after[key]] as Fields[], counts),
      },
    )
  }

  /** Of a section that is repeated, only the last part takes new keys. */
  #section(section: Section, name: string, [before, after]: readonly Fields[], takesNew: boolean): string {
    const text = this.#text
    const { start, headingEnd, entries } = section
    const oldHeading = text.slice(start, headingEnd)
    const heading =
      name === section.key ? oldHeading : oldHeading.replace(/^\[.+?\]/, () => headingText(name))
    const own = new Set(entries.map(({ key }) => key))
    const keys = keysOf(after).filter((key) => own.has(key) || (takesNew && !Object.hasOwn(before, key)))
    if (entries.length === 0)
      return [heading, ...keys.map((key) => entryText(after, key, this.#styleOf(undefined)))].join('\n')
    const edit = this.#entries(entries, only(before, [...own]), after, keys, {
      comment: COMMENT,
      floor: headingEnd + 1,
    })
    return (heading + text.slice(headingEnd, edit.start) + edit.text).slice(0, -1)
  }

  #entries(
    entries: readonly Entry[],
    before: Fields,
    after: Fields,
    keys: readonly string[],
    rules: LineRules,
  ): Edit {
    const text = this.#text
    return relistEntries(text, entries, [before, only(after, keys)], rules, {
      added: (key) =>
        entryText(after, key, this.#styleOf(entries.findLast(({ value }) => /^[^\n]/.test(value)))),
      changed: (entry, key, counts) =>
        counts
          ? withOldLines(
              text.slice(entry.start, entry.written.end),
              entryText(after, key, { ...this.#styleOf(entry)!, quote: quoteOf(text, entry) }),
            ) + text.slice(entry.written.end, entry.end)
          : key + text.slice(entry.start + entry.key.length, entry.end),
    })
  }

  #styleOf(entry: Entry | undefined = this.#model): EntryStyle | undefined {
    if (!entry) return undefined
    const text = this.#text
    const { start, key, written } = entry
    const own = text.slice(start + key.length, written.start)
    // An empty value shows no space after its sign, and a key alone shows no sign.
    const separator = /^[^\n]/.test(text.slice(written.start, written.end))
      ? own
      : own === ''
        ? ' = '
        : /^\s|:/.test(own)
          ? `${own} `
          : own
    const isContinued = entry.value.includes('\n')
    return {
      separator,
      continuation: isContinued ? indentAt(text, written.end) : `${indentAt(text, start)}    `,
    }
  }
}
