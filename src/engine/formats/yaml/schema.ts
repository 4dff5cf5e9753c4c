/** What the text of a scalar means: by YAML 1.2's core schema, or by YAML 1.1 where a document asks for that. */
import { type Read, readNumber } from '../documents/container.ts'
import { isAmbiguous } from './scalars.ts'

/** Text that starts otherwise is a string in both versions. */
const MAY_BE_OTHER = /^(?:[-+.\d~=<]|[eE][-+\d]|[nNtTfFyYoO][a-zA-Z]{0,4}$|$)/
const NULL = /^(?:~|null|Null|NULL|)$/
const NOT_FINITE = /^(?:[-+]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN))$/

interface Version {
  readonly yes: RegExp
  readonly no: RegExp
  readonly integer: RegExp
  readonly float: RegExp
}

const CORE: Version = {
  yes: /^(?:true|True|TRUE)$/,
  no: /^(?:false|False|FALSE)$/,
  integer: /^(?:[-+]?\d+|0o[0-7]+|0x[\da-fA-F]+)$/,
  float: /^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?$/,
}

const OLDER: Version = {
  yes: /^(?:y|Y|yes|Yes|YES|true|True|TRUE|on|On|ON)$/,
  no: /^(?:n|N|no|No|NO|false|False|FALSE|off|Off|OFF)$/,
  integer: /^[-+]?(?:\d[\d_]*(?::[0-5]?\d)*|0b_*[01][01_]*|0x_*[\da-fA-F][\da-fA-F_]*)$/,
  float:
    /^[-+]?(?:\._*\d[\d_]*|\d[\d_]*(?:\.[\d_]*)?)(?:[eE][-+]?\d+)?$|^[-+]?\d[\d_]*(?::[0-5]?\d)+\.[\d_]*$/,
}

const TAGGED_TYPES: Readonly<Record<string, (value: unknown) => boolean>> = {
  '!!null': (value) => value === null,
  '!!bool': (value) => typeof value === 'boolean',
  '!!int': (value) => typeof value === 'bigint' || Number.isInteger(value),
  '!!float': (value) => typeof value === 'bigint' || typeof value === 'number',
}

/** Others are dropped. */
export function isKnownTag(tag: string): boolean {
  return Object.hasOwn(TAGGED_TYPES, tag) || /^!(?:!(?:str|map|seq))?$/.test(tag)
}

/** With its text, where that should be written bare again. */
export function readPlain(source: string, isOlder: boolean): Read {
  if (!MAY_BE_OTHER.test(source)) return { value: source }
  const read = resolve(source, CORE)
  if (!isOlder) return read
  // The writer puts no directive above what it writes.
  const older = resolve(source, OLDER)
  return Object.is(older.value, read.value) ? older : { value: older.value }
}

/** Whatever a tag makes of the text beyond JSON's types, such as a date, stays text. */
export function readTagged(source: string, tag: string, isOlder: boolean): Read {
  if (!Object.hasOwn(TAGGED_TYPES, tag)) return { value: source }
  const { value } = readPlain(source, isOlder)
  return { value: TAGGED_TYPES[tag](value) ? value : source }
}

function resolve(source: string, version: Version): Read {
  if (version.integer.test(source)) return readNumber(integerOf(source, version), source)
  if (NULL.test(source)) return { value: null }
  if (version.yes.test(source)) return { value: true }
  if (version.no.test(source)) return { value: false }
  if (NOT_FINITE.test(source)) return { value: Number(source.replace(/\.inf/i, 'Infinity')), text: source }
  const float = version.float.test(source) ? floatOf(source) : NaN
  // A commit such as 12e4567 is no infinity.
  if (Number.isFinite(float)) return readNumber(float, source)
  return isAmbiguous(source, false) ? { value: source, text: source } : { value: source }
}

function integerOf(source: string, version: Version): number | bigint {
  if (version === CORE && source.length < 15) return Number(source)
  const digits = source.replace(/^[-+]|_/g, '')
  const size =
    version === OLDER && /^0[0-7]+$/.test(digits)
      ? BigInt(`0o${digits}`)
      : digits.split(':').reduce((sum, part) => 60n * sum + BigInt(part), 0n)
  return source[0] === '-' ? -size : size
}

function floatOf(source: string): number {
  const parts = source.replace(/^[-+]|_/g, '').split(':')
  const size = parts.reduce((sum, part) => 60 * sum + Number(part), 0)
  return source[0] === '-' ? -size : size
}
