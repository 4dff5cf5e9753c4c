/** Edits a `.env` file's text. A value keeps its quotes where it can, and a new line has `export` if the last has. */
import { type Fields, keysOf } from '../../values/layout.ts'
import { isSame } from '../editing/compare.ts'
import { openingEnd } from '../editing/line-list.ts'
import { edited } from '../editing/spans.ts'
import { settingsIn } from '../settings/entries.ts'
import { relistEntries } from '../settings/patch.ts'
import { COMMENT, type EnvEntry, parseEnv } from './parse.ts'
import { shellName, spelling, type Warn } from './writer.ts'

export function patchEnv(text: string, before: unknown, result: unknown, warn: Warn): string {
  const after = settingsIn(result, 'a .env file')
  const { entries } = parseEnv(text)
  const last = entries.at(-1)
  const prefix = last ? text.slice(last.start, last.keyStart) : ''
  const added = (key: string): string => `${prefix}${shellName(key)}=${spelling(after, key, warn)}`
  if (!last)
    return (
      (text === '\n' ? '' : text) +
      keysOf(after)
        .map((key) => `${added(key)}\n`)
        .join('')
    )

  function changed(entry: EnvEntry, key: string, counts: boolean): string {
    const { keyStart, written } = entry
    const name = {
      start: keyStart,
      end: keyStart + entry.key.length,
      text: key === entry.key ? key : shellName(key),
    }
    if (!counts || isSame((before as Fields)[entry.key], after[key])) return edited(text, [name], entry)
    // To a shell, a # directly after the value would be part of it.
    const space = text[written.end] === '#' ? ' ' : ''
    return edited(
      text,
      [name, { ...written, text: spelling(after, key, warn, text[written.start]) + space }],
      entry,
    )
  }

  const rules = { comment: COMMENT, floor: openingEnd(text, COMMENT) }
  return edited(text, [relistEntries(text, entries, [before as Fields, after], rules, { added, changed })])
}
