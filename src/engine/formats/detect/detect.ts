/**
 * Tells text formats apart by the start of an input. Most readers make something of any text, so each is tried only
 * on text of its shape, and what it makes must look like data. The strictest come first.
 */
import type { ReaderDefinition } from '../../model/format.ts'
import { isFields } from '../../values/layout.ts'
import { accessReader } from '../access/index.ts'
import { DELIMITED_READERS } from '../delimited/index.ts'
import { envReader } from '../env/index.ts'
import { parseEnv } from '../env/parse.ts'
import { iniReader } from '../ini/index.ts'
import { jsonReader } from '../json/index.ts'
import { logfmtReader } from '../logfmt/index.ts'
import { markdownReader } from '../markdown/index.ts'
import { startsTable } from '../markdown/reader.ts'
import { syslogReader } from '../syslog/index.ts'
import { tableReader } from '../table/index.ts'
import { alignmentOf, isRule } from '../table/layout.ts'
import { stringReader } from '../text/index.ts'
import { tomlReader } from '../toml/index.ts'
import { xmlReader } from '../xml/index.ts'
import { yamlReader } from '../yaml/index.ts'
import { type Trial, tryReading } from './trial.ts'

/** So much of an input is enough to tell. */
export const DETECTION_BYTES = 2 ** 14

interface Sample {
  /** Whole lines, ending in LF, unless even the first is cut short. */
  readonly text: string
  /** Those that are neither blank nor start with `#`. */
  readonly lines: readonly string[]
  readonly isWhole: boolean
}

type Test = (sample: Sample, reader: ReaderDefinition) => boolean

/** Gives the reader of plain lines if no other fits. */
export function detectReader(start: string, isWhole: boolean): ReaderDefinition {
  const unix = start.replace(/\r\n?/g, '\n')
  const text = isWhole ? unix : unix.slice(0, unix.lastIndexOf('\n') + 1 || undefined)
  const lines = text.split('\n').filter((line) => !/^\s*(?:#|$)/.test(line))
  const [csvReader, tsvReader] = DELIMITED_READERS
  const tests: [ReaderDefinition, Test][] = [
    [jsonReader, isJson],
    [syslogReader, isLog],
    [xmlReader, () => /^\s*<(?:[?!]|[\p{L}_][^\s<>@]*(?:[\s>]|$))/u.test(text)],
    [accessReader, isLog],
    [envReader, isEnv],
    [tomlReader, isToml],
    [yamlReader, isYaml],
    [markdownReader, isMarkdown],
    [logfmtReader, isLogfmt],
    [iniReader, isIni],
    [tsvReader, (sample, reader) => !/ \t/.test(lines[0] ?? '') && isDelimited(sample, reader)],
    [tableReader, (sample, reader) => lines.slice(0, 2).some(isRule) && isTable(sample, reader)],
    [csvReader, isDelimited],
    [tableReader, isTable],
  ]
  return tests.find(([reader, fits]) => fits({ text, lines, isWhole }, reader))?.[0] ?? stringReader
}

/** A few bad records do not make it another format. */
function isMostlySound({ records, faults }: Trial): boolean {
  return records.length > 0 && records.length >= 2 * faults
}

function isJson({ text, lines, isWhole }: Sample, reader: ReaderDefinition): boolean {
  if (text.trim() === '' || /^\s*(?:\[\s*)*\{\s*["}]/.test(text)) return true
  const trial = tryReading(reader, text, isWhole)
  // Several scalars on a line are more likely a row.
  const isRows = !/^\s*[[{/\x1e]/.test(text) && trial.records.length > lines.length
  return !isRows && (trial.faults === 0 || trial.records.filter(isFields).length > trial.faults)
}

function isLog({ text }: Sample, reader: ReaderDefinition): boolean {
  const { records, faults } = tryReading(reader, text, true)
  return records.length > 0 && records.length >= faults
}

function isEnv({ text, lines }: Sample): boolean {
  if (!/^(?:export +)?[A-Za-z_]\w*=/.test(lines[0] ?? '')) return false
  const { entries, stray } = parseEnv(text)
  const holdsPairs = entries.some(({ written }) =>
    /^(?:"[^"]*"|[^\s"']*) +[\w.-]+=/.test(text.slice(written.start, written.end)),
  )
  const isShellLike =
    entries.filter(({ key, start, keyStart }) => keyStart > start || !/[a-z]/.test(key)).length >
    entries.length / 2
  return (
    !stray && !holdsPairs && isShellLike && new Set(entries.map(({ key }) => key)).size > entries.length / 2
  )
}

/** The start of a long document is tried up to one of its last few lines, since the cut may be inside a value. */
function documentsIn({ text, isWhole }: Sample, reader: ReaderDefinition): unknown[] {
  const cuts = isWhole ? [] : Array.from(text.matchAll(/\n(?=[\w[-])/g), ({ index }) => index + 1).slice(-2)
  for (const end of [text.length, ...cuts]) {
    const { records, faults } = tryReading(reader, text.slice(0, end), true)
    if (faults === 0) return records
  }
  return []
}

function isToml(sample: Sample, reader: ReaderDefinition): boolean {
  return /^\s*(?:\[|[\w."'-]+\s*=)/.test(sample.lines[0] ?? '') && documentsIn(sample, reader).length > 0
}

function isYaml(sample: Sample, reader: ReaderDefinition): boolean {
  if (
    !/^(?:---(?: |$)|%YAML|\s*- |\s*(?:[\w$./@-]+(?: \w+)?|"[^"]*"|'[^']*'):(?: |$))/.test(
      sample.lines[0] ?? '',
    )
  )
    return false
  return documentsIn(sample, reader).some((record) => typeof record === 'object' && record !== null)
}

function isMarkdown({ text }: Sample): boolean {
  return text.split('\n').some((line, index, all) => index > 0 && startsTable(all[index - 1], line))
}

function isLogfmt({ text, lines }: Sample, reader: ReaderDefinition): boolean {
  if (!/^\s*[\w.@-]+=/.test(lines[0] ?? '') || /^\[.+\]$/m.test(text)) return false
  const trial = tryReading(reader, text, true)
  const keys = trial.records.flatMap((record) => Object.keys(record as object))
  const hasSettingsOnly =
    new Set(keys).size === keys.length && keys.length === lines.length && lines.length > 1
  return (
    isMostlySound(trial) &&
    !hasSettingsOnly &&
    keys.filter((key) => text.includes(`${key}=`)).length > 0.8 * keys.length
  )
}

function isIni(sample: Sample, reader: ReaderDefinition): boolean {
  const first = sample.lines.find((line) => !/^\s*;/.test(line)) ?? ''
  return /^\s*(?:\[[^[\]]+\]\s*(?:[;#]|$)|[\w.-]+\s*=)/.test(first) && documentsIn(sample, reader).length > 0
}

function isDelimited({ text, isWhole }: Sample, reader: ReaderDefinition): boolean {
  const trial = tryReading(reader, text, isWhole)
  const { columns, records } = trial
  const names = columns.filter((name) => !/^(?:_\d+)?$/.test(name))
  if (names.length < 2 || /\S {2,}\S/.test(columns[0])) return false
  // Sentences and log lines have commas too.
  const hasWords = (name: string): boolean => name.trim().split(' ').length > 2
  const isProse =
    columns.some(hasWords) && (columns[1].startsWith(' ') || /^\W?\d{4}-\d\d-\d\d[ T]/.test(columns[0]))
  return !isProse && (isMostlySound(trial) || (isWhole && records.length + trial.faults === 0))
}

function isTable({ text }: Sample, reader: ReaderDefinition): boolean {
  const { records, faults, columns } = tryReading(reader, text, true)
  if (records.length === 0 || faults > 0) return false
  if (Array.isArray(records[0])) return true
  if (columns.length < 2 || columns.some((name) => /^\d[\d:./-]*$|^\d{4}-\d/.test(name))) return false
  const lines = text.split('\n').filter((line) => line.trim() !== '')
  if (lines.slice(0, 2).some(isRule)) return true
  const at = lines.findIndex((line) => columns.every((name) => line.includes(name.replace(/_\d+$/, ''))))
  const [header = '', ...rows] = lines.slice(at, at + 20)
  const words = header.trim().split(/\s+/).length
  return /\s\s|\t/.test(text) && alignmentOf(header, rows) * (words - 1) >= (columns.length - 1) / 2
}
