/**
 * The common and combined log formats. One regular expression reads a line, and it is put together for the fields
 * that are wanted: it captures only those. Whatever follows the size is valid, so it may stop there.
 */
import { isUtf8 } from 'node:buffer'
import type { FieldPath } from '../../model/traits.ts'
import { parseDecimal } from '../../values/decimal.ts'
import { visible } from '../../values/visible.ts'
import { objectMaker } from '../columns/object-maker.ts'
import { BadLine, type LineParser } from '../lines/line-records.ts'
import { excerpt } from '../wording.ts'
import { TIME, timeConverter } from './time.ts'

/** The kernel's scanner fills their cells in this order. */
export const ACCESS_FIELDS = [
  'ip',
  'user',
  'time',
  'method',
  'path',
  'protocol',
  'status',
  'bytes',
  'referer',
  'agent',
  'rest',
] as const

type Field = (typeof ACCESS_FIELDS)[number]
type Converter = (text: string | undefined) => unknown

const QUOTED = String.raw`[^"\\]*(?:\\.[^"\\]*)*`
const WORD = String.raw`(?=[^" ])[^"\\ ]*(?:\\[^ ][^"\\ ]*)*`
const EXAMPLE = '192.0.2.7 - - [01/May/2024:10:00:00 +0000] "GET / HTTP/1.1" 200 512'

/** Each wanted field has one group, in order. So has a request that is not three words, after `protocol`. */
function patternFor(wanted: readonly Field[]): RegExp {
  const part = (field: Field, source: string): string => `(${wanted.includes(field) ? '' : '?:'}${source})`
  const wants = (...fields: Field[]): boolean => fields.some((field) => wanted.includes(field))
  // A user's name may hold spaces. It may not start with `- `, which would be a line with more fields in front.
  const client = `${part('ip', '[^ ]*[^ ,]')} [^ ]+ ${part('user', '[^ ]+|(?<= - )(?!- )[^[]+')}`
  const request = wants('method', 'path', 'protocol')
    ? `(?:${part('method', WORD)} ${part('path', WORD)} ${part('protocol', WORD)}|${part('path', QUOTED)})`
    : QUOTED
  const response = String.raw`${part('status', String.raw`\d\d\d|-`)} ${part('bytes', String.raw`\d+|-`)}`
  const tail = wants('referer', 'agent', 'rest')
    ? `(?: "${part('referer', QUOTED)}"(?: "${part('agent', QUOTED)}")?)?(?:[ \\t]+${part('rest', '.+')}?)?$`
    : '(?![^ \\t])'
  return new RegExp(String.raw`^${client} \[${part('time', TIME)}\] "${request}" ${response}${tail}`, 's')
}

/** Without `fields`, records are whole. */
export function accessParser(fields?: readonly FieldPath[]): LineParser {
  const wanted = ACCESS_FIELDS.filter((name) => fields?.some(([key = name]) => key === name) ?? true)
  const pattern = patternFor(wanted)
  const objectOf = objectMaker(wanted)
  const converters = wanted.map(converterFor)
  const pathAt = wanted.indexOf('path')
  const wholeRequestGroup = pathAt < 0 ? Infinity : pathAt + (wanted.includes('protocol') ? 3 : 2)
  const groups = wanted.map((_, index) => index + (index + 1 < wholeRequestGroup ? 1 : 2))
  const values: unknown[] = wanted.map(() => null)

  return (text) => {
    const match = pattern.exec(text)
    if (!match) return text.trim() === '' ? undefined : badLine(text)
    if (pathAt >= 0) match[groups[pathAt]] ??= match[wholeRequestGroup]
    for (let index = 0; index < values.length; index++)
      values[index] = converters[index](match[groups[index]])
    return objectOf(values)
  }
}

function badLine(text: string): BadLine {
  return new BadLine(
    `expected a line such as ${EXAMPLE}, found ${excerpt(text)}; --from text reads plain lines`,
  )
}

function converterFor(field: Field): Converter {
  if (field === 'time') return timeConverter() as Converter
  if (field === 'status' || field === 'bytes') return (text) => parseDecimal(text!) ?? null
  if (field === 'rest') return (text) => (text === undefined || text === '-' ? null : text)
  return (text) => (text === undefined || text === '-' ? null : text.includes('\\') ? unescaped(text) : text)
}

/** Servers escape quotes, backslashes and bytes beyond ASCII. Bytes that are no readable text stay escaped. */
export function unescaped(text: string): string {
  return text.replace(/\\(["\\])|(?:\\x[\da-fA-F]{2})+/g, (escapes, sign?: string) => {
    if (sign) return sign
    const bytes = Buffer.from(escapes.replaceAll('\\x', ''), 'hex')
    const decoded = bytes.toString()
    return isUtf8(bytes) && visible(decoded) === decoded ? decoded : escapes
  })
}
