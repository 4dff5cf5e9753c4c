import type { OptionDefinition } from '../../model/definition.ts'
import {
  WRITES_EACH_ALONE,
  type TextSink,
  type Writer,
  type WriterConditions,
  type WriterDefinition,
} from '../../model/format.ts'
import type { Options } from '../../model/pipeline.ts'
import { unwrapRaw } from '../../values/raw-json.ts'
import { visibleLines } from '../../values/visible.ts'
import { SORT_KEYS_OPTION } from '../documents/members.ts'
import { indentText } from './printer.ts'
import { stringifyJson, type StringifyOptions } from './stringify.ts'

const LAYOUT_OPTIONS: readonly OptionDefinition[] = [
  { name: 'pretty', letter: 'p', kind: 'switch', description: 'Indent by two spaces' },
  {
    name: 'spaces',
    letter: 'S',
    kind: 'text',
    placeholder: 'N',
    description: 'Indent by N spaces (at most 10), or by the given text',
  },
  SORT_KEYS_OPTION,
  {
    name: 'keep',
    letter: 'K',
    kind: 'list',
    placeholder: 'KEYS',
    description: 'Write only the keys in this JSON array, in its order, at every depth',
  },
]

export const jsonWriter: WriterDefinition = {
  name: 'json',
  aliases: ['jsonl', 'ndjson', 'jsonc'],
  extensions: ['json', 'jsonl', 'ndjson', 'jsonc', 'geojson'],
  description: 'One JSON value per line',
  details: 'Keys keep the order, and numbers the spelling, that they had in the input.',
  examples: ['pxi -p data.json', 'pxi -r .name users.jsonl'],
  options: [
    ...LAYOUT_OPTIONS,
    { name: 'raw', letter: 'r', kind: 'switch', description: 'Write strings without quotes or escapes' },
    {
      name: 'nul',
      letter: '0',
      kind: 'switch',
      yields: true,
      description: 'As --raw, with a NUL after each record, for xargs -0',
    },
  ],
  traits: (conditions) => ({
    ...WRITES_EACH_ALONE,
    style: isCompact(formatOf(conditions)) && !conditions.options.nul ? 'json' : undefined,
  }),
  create(setup) {
    const { sink } = setup
    const raw = Boolean(setup.options.raw)
    const format = formatOf(setup)
    if (setup.options.nul) return nulWriter(sink, format)
    return {
      write(value) {
        const text = raw ? rawText(value, format) : stringifyJson(value, format)
        if (text !== undefined) sink.write(text + '\n')
      },
      settled: () => (isCompact(format) ? { style: { kind: 'json', raw } } : {}),
    }
  },
}

export const arrayWriter: WriterDefinition = {
  name: 'array',
  description: 'One JSON array of all records',
  details: 'Each record is written as it comes, on a line of its own.',
  examples: ['pxi users.csv --to array -p'],
  options: LAYOUT_OPTIONS,
  traits: (conditions) => ({
    ...WRITES_EACH_ALONE,
    style: isCompact(formatOf(conditions)) ? 'json' : undefined,
  }),
  create(setup) {
    const { sink } = setup
    const format = formatOf(setup)
    const newLine = '\n' + format.indent
    const style = isCompact(format) ? ({ kind: 'json', raw: false, isItem: true } as const) : undefined
    let isOpen = setup.resume !== undefined
    return {
      write(value) {
        const text = stringifyJson(value, format)
        if (text === undefined) return
        sink.write(
          (isOpen ? ',' : '[') + newLine + (format.indent ? text.replaceAll('\n', () => newLine) : text),
        )
        isOpen = true
      },
      end: () => sink.write(isOpen ? '\n]\n' : '[]\n'),
      settled: () => (isOpen ? { state: 'open', style } : undefined),
    }
  },
}

function nulWriter(sink: TextSink, format: StringifyOptions): Writer {
  return {
    write(value) {
      if (typeof value === 'string' && value.includes('\0'))
        throw new Error('the record holds a NUL, which --nul puts between records; remove it, or write JSON')
      const text = rawText(value, format)
      if (text !== undefined) sink.write(`${text}\0`)
    },
    settled: () => ({}),
  }
}

function isCompact({ indent, keep, sortKeys, color, terminal }: StringifyOptions): boolean {
  return !indent && !keep && !sortKeys && !color && !terminal
}

function formatOf({ options, color, terminal }: WriterConditions): StringifyOptions {
  const keep = (options.keep as unknown[] | undefined)?.map(String)
  return { indent: indentOf(options), keep, sortKeys: Boolean(options.sortKeys), color, terminal }
}

function indentOf({ spaces, S, pretty }: Options): string {
  // A bare -S is the switch of the delimited formats.
  const given = (typeof S === 'boolean' ? undefined : S) ?? spaces ?? (pretty ? 2 : 0)
  return indentText(/^-?\d+(?:\.\d+)?$/.test(String(given)) ? Number(given) : String(given))
}

function rawText(value: unknown, format: StringifyOptions): string | undefined {
  const text = value instanceof Date ? value.toJSON() : unwrapRaw(value)
  if (typeof text !== 'string') return stringifyJson(value, format)
  return format.terminal ? visibleLines(text) : text
}
