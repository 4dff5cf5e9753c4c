/** RFC 5424 and RFC 3164, with the ISO times that rsyslog and journalctl put in the older form. */
import { type Fields, ObjectBuilder } from '../../values/layout.ts'
import { BadLine } from '../lines/line-records.ts'
import { excerpt } from '../wording.ts'

const PRIORITY = /^<(1[0-8]\d|19[01]|0?\d?\d)> ?/
const ISO_TIME = String.raw`\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d:?\d\d)?`
const BSD_TIME = String.raw`(?:Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec) {1,2}\d\d?(?: \d{4})? \d\d:\d\d:\d\d(?:\.\d+)?`

const NEWER = new RegExp(String.raw`^1 (${ISO_TIME}|-) (\S+) (\S+) (\S+) (\S+) (?=[-[])`)
/** A word that ends in a colon is the program's name, in a line without a host. */
const OLDER = new RegExp(String.raw`^(${BSD_TIME}|${ISO_TIME}) +(?:(\S*[^\s:]|[\da-f:]*::)(?: |$)|(?=\S))`)
const TAG = /^(?:([^\s[\]]+)\[([^\s\]]*)\]:?|([^\s[\]]+):)(?: |$)|^([^\s[\]]+)\[(\d+)\]:/

const ELEMENT = /\[([^\s="\]]+)/y
const PARAMETER = / ([^\s="\]]+)="([^"\\]*(?:\\.[^"\\]*)*)"/sy

const unlessNil = (text: string): string | null => (text === '-' ? null : text)

export function parseSyslog(text: string): unknown {
  const priority = PRIORITY.exec(text)
  const line = priority ? text.slice(priority[0].length) : text
  const record = newerRecord(line) ?? olderRecord(line)
  if (!record) return text.trim() === '' ? undefined : badLine(text)
  if (priority) {
    record.facility = Number(priority[1]) >> 3
    record.severity = Number(priority[1]) & 7
  }
  return record
}

function badLine(text: string): BadLine {
  const example = 'May  1 10:00:00 host app[812]: message'
  return new BadLine(
    `expected a line such as "${example}", found ${excerpt(text)}; --from text reads plain lines`,
  )
}

function olderRecord(line: string): Fields | undefined {
  const head = OLDER.exec(line)
  if (!head) return undefined
  const rest = line.slice(head[0].length)
  const tag = TAG.exec(rest)
  const app = tag && (tag[1] ?? tag[3] ?? tag[4])
  const msg = tag ? rest.slice(tag[0].length) : rest
  return recordOf(head[1], head[2] ?? null, app, tag?.[2] ?? tag?.[5] ?? null, msg)
}

function newerRecord(line: string): Fields | undefined {
  const head = NEWER.exec(line)
  const data = head && structuredData(line, head[0].length)
  if (!data || (data.end < line.length && line[data.end] !== ' ')) return undefined
  const [time, host, app, process, msgid] = head.slice(1).map(unlessNil)
  const record = recordOf(time, host, app, process, line.slice(data.end + 1).replace(/^\ufeff/, ''))
  if (msgid !== null) record.msgid = msgid
  if (data.elements) record.data = data.elements
  return record
}

/** A process may go by a name, as `web.1` does, which is then kept beside the `pid`. */
function recordOf(
  time: string | null,
  host: string | null,
  app: string | null,
  process: string | null,
  msg: string,
): Fields {
  const isNumber = process !== null && /^\d{1,15}$/.test(process)
  const record: Fields = { time, host, app, pid: isNumber ? Number(process) : null, msg }
  if (process && !isNumber) record.procid = process
  return record
}

/** `[id name="value"]…` as `{id: {name: "value"}}`. A name that is repeated has an array. */
function structuredData(line: string, from: number): { elements?: Fields; end: number } | undefined {
  if (line[from] === '-') return { end: from + 1 }
  const elements = new Map<string, Map<string, string[]>>()
  let at = from
  const next = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at
    const match = pattern.exec(line)
    if (match) at = pattern.lastIndex
    return match
  }
  for (let element = next(ELEMENT); element; element = next(ELEMENT)) {
    const parameters = elements.get(element[1]) ?? new Map<string, string[]>()
    elements.set(element[1], parameters)
    for (let match = next(PARAMETER); match; match = next(PARAMETER)) {
      const value = match[2].replace(/\\(["\\\]])/g, '$1')
      if (!parameters.get(match[1])?.push(value)) parameters.set(match[1], [value])
    }
    if (line[at++] !== ']') return undefined
  }
  const fieldsOf = (parameters: Map<string, string[]>): Fields =>
    objectOf(parameters, (values) => (values.length > 1 ? values : values[0]))
  return { elements: objectOf(elements, fieldsOf), end: at }
}

function objectOf<Value>(map: ReadonlyMap<string, Value>, convert: (value: Value) => unknown): Fields {
  const object = new ObjectBuilder()
  for (const [key, value] of map) object.set(key, convert(value))
  return object.finish()
}
