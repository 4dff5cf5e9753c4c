/** INI has no escapes, so each line is read again, and what would mean something else is refused. */
import { type Fields, isFields, keysOf } from '../../values/layout.ts'
import { jsonView } from '../json-view.ts'
import { valueText } from '../settings/entries.ts'
import { excerpt } from '../wording.ts'
import { parseIni } from './parse.ts'

export interface EntryStyle {
  readonly separator: string
  /** Before each further line of a value. */
  readonly continuation: string
  /** The one to put around the value, if it allows. */
  readonly quote?: string
}

const USUAL_STYLE: EntryStyle = { separator: ' = ', continuation: '    ' }

export function iniText(record: Fields): string {
  const { plain, sections } = partedKeys(record)
  const top = plain.map((key) => entryText(record, key)).join('\n')
  const blocks = [top, ...sections.map((key) => sectionText(record, key))].filter(Boolean)
  return blocks.map((block) => `${block}\n`).join('\n')
}

/** Plain values must come before the first section. */
export function partedKeys(record: Fields): { plain: string[]; sections: string[] } {
  const keys = keysWithValues(record)
  const isSection = (key: string): boolean => isFields(jsonView(record[key], key))
  return { plain: keys.filter((key) => !isSection(key)), sections: keys.filter(isSection) }
}

function keysWithValues(holder: Fields): string[] {
  return keysOf(holder).filter((key) => jsonView(holder[key], key) !== undefined)
}

export function sectionText(record: Fields, key: string, style?: EntryStyle, indent = ''): string {
  const section = jsonView(record[key], key) as Fields
  const entries = keysWithValues(section).map((each) => indent + entryText(section, each, style))
  return [headingText(key), ...entries].join('\n')
}

export function headingText(name: string): string {
  const file = parseIni(`[${name}]`)
  if (isWritable(name) && 'sections' in file && file.sections[0].key === name) return `[${name}]`
  throw new Error(`${excerpt(name)} cannot be the name of an INI section; rename the key`)
}

export function entryText(
  holder: Fields,
  key: string,
  { separator, continuation, quote } = USUAL_STYLE,
): string {
  const value = valueText(holder, key, 'INI')
  const isQuoted = quote && !value.includes(quote) && !value.includes('\n')
  const [first, ...others] = (isQuoted ? quote + value + quote : value).split('\n')
  const text = [
    `${key}${separator}${first}`.trimEnd(),
    ...others.map((line) => line && continuation + line),
  ].join('\n')
  const file = parseIni(text)
  const [entry] = 'entries' in file ? file.entries : []
  if (entry?.key !== key || !isWritable(key))
    throw new Error(`${excerpt(key)} cannot be a key in INI; rename it`)
  if (entry.value === value && !value.includes('\r')) return text
  const reason = 'a line of a value cannot have space or quotes at its ends, or pass for a comment or a key'
  throw new Error(`INI cannot hold ${excerpt(value)}, the value of ${excerpt(key)}: ${reason}`)
}

function isWritable(name: string): boolean {
  return name.isWellFormed() && !/[\0\r\n]/.test(name)
}
