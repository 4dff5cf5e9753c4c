import fc from 'fast-check'
import { CHUNKERS, READERS, WRITERS } from '../../src/engine/formats/index.ts'
import { parseJson } from '../../src/engine/formats/json/parse.ts'
import { stringifyJson } from '../../src/engine/formats/json/stringify.ts'
import { findExtension } from '../../src/engine/model/registry.ts'

/** A reader, and all that it tells its sink. `format` is a name or a definition. */
export function openReader(format, { by = 'auto', path, ...options } = {}) {
  const seen = { values: [], lines: [], bad: [], notes: [], warnings: [], events: [] }
  const sink = {
    stopped: false,
    record(value, line, text) {
      seen.values.push(value)
      seen.lines.push(line)
      seen.events.push(['record', stringifyJson(value), line, text])
    },
    bad(message, line, text) {
      seen.bad.push({ message, line, text })
      seen.events.push(['bad', message, line, text])
    },
    note(message) {
      seen.notes.push(message)
      seen.events.push(['note', message])
    },
    warn(warning) {
      seen.warnings.push(warning)
      seen.events.push(['warning', warning])
    },
    header: (columns, text) => seen.events.push(['header', columns, text]),
  }
  const definition = typeof format === 'string' ? findExtension(READERS, format) : format
  const reader = findExtension(CHUNKERS, by).open(definition, {
    options,
    sink,
    path,
    firstLine: 1,
    keepsText: true,
  })
  return { reader, seen }
}

/** Reads all of `input`, in reads of the `sizes` in turn. Each read's buffer is overwritten, as in a real run. */
export function read(format, input, options, sizes = [Infinity]) {
  const { reader, seen } = openReader(format, options)
  const bytes = Buffer.from(input)
  for (let from = 0, turn = 0; from < bytes.length; turn++) {
    const piece = Buffer.from(bytes.subarray(from, from + sizes[turn % sizes.length]))
    from += piece.length
    reader.read(piece)
    piece.fill('!')
  }
  reader.end()
  return { ...seen, json: seen.values.map((value) => stringifyJson(value)), style: reader.style?.() }
}

/** A writer whose `put` numbers the records from 1 and reports a throw, as the runner does. */
export function openWriter(format, options = {}, setup = {}) {
  const seen = { text: '', bad: [], warnings: [] }
  let record = 0
  const sink = {
    write: (text) => void (seen.text += text),
    bad: (message, origin = record) => void seen.bad.push({ message, record: origin }),
    warn: (warning) => void seen.warnings.push(warning),
    origin: () => record,
    drain: async () => true,
  }
  const defaults = { options, sink, color: false, terminal: false, inputColumns: () => undefined }
  const writer = findExtension(WRITERS, format).create({ ...defaults, ...setup })
  function put(value) {
    record++
    try {
      writer.write(value)
    } catch (error) {
      sink.bad(error.message)
    }
  }
  return { writer, put, seen }
}

export async function write(format, values, options, setup) {
  const { writer, put, seen } = openWriter(format, options, setup)
  values.forEach(put)
  await writer.end?.()
  return seen
}

export const textOf = async (...args) => (await write(...args)).text

/** With its key order and number spellings. */
export const exact = (json) => parseJson(json)

export const readSizes = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1, maxLength: 6 })

/** Bytes made of these pieces, each a string or an array of bytes. */
export const soupOf = (pieces, maxLength = 60) =>
  fc
    .array(fc.constantFrom(...pieces), { maxLength, size: 'max' })
    .map((chosen) => Buffer.concat(chosen.map((piece) => Buffer.from(piece))))

const AWKWARD = [
  ...' \t\n\r"\'\\,;|:#-=.?&*!<>%@`[]{}~_+0179exy',
  ...[
    '\r\n',
    '"""',
    '---',
    '...',
    ': ',
    ' #',
    '<<',
    'no',
    'null',
    'true',
    '2024-05-01',
    '__proto__',
    'toJSON',
  ],
  ...['é', '日', '😀', '\0', '\x1b', '\x7f', '\x85', '\xa0', '\u2028', '\ufeff'],
]

export const awkwardText = fc.oneof(
  { weight: 4, arbitrary: fc.string({ unit: fc.constantFrom(...AWKWARD), maxLength: 6 }) },
  { weight: 1, arbitrary: fc.string({ unit: 'binary' }) },
)

const NUMBERS = ['0', '-0', '7', '-12', '1.0', '2.50', '1e3', '1E-7', '1e+21', '12345678901234567890123']

/** The text of a JSON object, so that it can have any key order and number spelling. */
export const objectText = (value) =>
  fc
    .uniqueArray(fc.tuple(awkwardText, value), { selector: ([key]) => key, maxLength: 4 })
    .map((members) => `{${members.map(([key, text]) => `${JSON.stringify(key)}:${text}`).join()}}`)

export const jsonText = (...literals) =>
  fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      awkwardText.map((text) => JSON.stringify(text)),
      fc.constantFrom(...NUMBERS, ...literals),
      fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items.join()}]`),
      objectText(tie('value')),
    ),
  })).value
