import fc from 'fast-check'
import { jsonReader } from '../../src/engine/formats/json/index.ts'
import { stringifyJson } from '../../src/engine/formats/json/stringify.ts'
import { parsePath } from '../../src/engine/paths/parse.ts'

/** A reader, and the list of all that it has said. Records are listed as exact JSON text. */
export function openReader({ path, keepsText = true, from = 'fromBytes', ...options } = {}) {
  const events = []
  const sink = {
    stopped: false,
    record: (value, line, text, steps) => events.push({ json: stringifyJson(value), line, text, steps }),
    bad: (message, line, text) => events.push({ message, line, text }),
  }
  const setup = { options, sink, firstLine: 1, keepsText, keepsPaths: true, path: path && parsePath(path) }
  return { reader: jsonReader[from](setup), events, sink }
}

/** Pieces of the given sizes, in turn. Each is wiped once the next is asked for, as the runner's buffer is. */
export function* pieces(input, sizes = [Infinity]) {
  const bytes = Buffer.from(input)
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const piece = Buffer.from(bytes.subarray(at, at + sizes[turn % sizes.length]))
    at += piece.length
    yield piece
    piece.fill('#')
  }
}

export function read(input, { sizes, cutOff, ...options } = {}) {
  const { reader, events } = openReader(options)
  for (const piece of pieces(input, sizes)) reader.read(piece)
  reader.end(cutOff)
  return events
}

/** Records as their JSON text, and reports as `bad LINE`. */
export const outline = (input, options) => read(input, options).map(({ json, line }) => json ?? `bad ${line}`)

export const cutSizes = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 5 })

const digits = (maxLength) => fc.string({ unit: fc.constantFrom(...'0001234599'), minLength: 1, maxLength })
const optional = (text) => fc.oneof(fc.constant(''), text)

export const numberText = fc
  .tuple(
    fc.constantFrom('', '-'),
    fc.oneof(fc.constant('0'), digits(4), digits(25)).map((text) => text.replace(/^0+(?=\d)/, '')),
    optional(fc.tuple(fc.constantFrom('.', '.00000', '.000000'), digits(18)).map((parts) => parts.join(''))),
    fc.constantFrom('', '', '', '', 'e3', 'E+2', 'e-7', 'e+21', 'e999'),
  )
  .map((parts) => parts.join(''))

const awkwardUnit = fc.constantFrom(...'ab"\\/\n\t{}[],: 1.0é€😀\u2028\x7f', '\ud800')
const anyString = fc.oneof(fc.string({ unit: awkwardUnit }), fc.string({ unit: 'binary' }))
const anyKey = fc.oneof(
  fc.constantFrom('a', 'b', 'c', '0', '7', '12', '01', '__proto__', 'toJSON', ''),
  anyString,
)

/** Compact JSON as the writer would give it: any key order, any spelling of numbers, no repeated keys. */
export const { value: compactJson, container: compactContainer } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    numberText,
    anyString.map((text) => JSON.stringify(text)),
    fc.constantFrom('true', 'false', 'null'),
    tie('container'),
  ),
  container: fc.oneof(
    fc.array(tie('value'), { maxLength: 4 }).map((elements) => `[${elements}]`),
    fc
      .uniqueArray(fc.tuple(anyKey, tie('value')), { maxLength: 4, selector: ([key]) => key })
      .map((members) => `{${members.map(([key, value]) => `${JSON.stringify(key)}:${value}`)}}`),
  ),
}))

/** The same JSON with each of `gaps`, in turn, around its punctuation. */
export function spread(json, gaps) {
  let turn = 0
  const gap = () => gaps[turn++ % gaps.length]
  return json.replace(/"(?:[^"\\]|\\.)*"|([[{:,])|([\]}])/gs, (token, opener, closer) =>
    opener ? token + gap() : closer ? gap() + token : token,
  )
}

export const whiteSpace = fc.array(fc.constantFrom('', '', ' ', '\t', '\n', '\n  ', '\r\n', '\r'), {
  minLength: 1,
})

const SCRAPS = [
  ...'{}[]",:\\/* \n\r\t-.e01x\x1e\0',
  '//',
  '/*',
  '*/',
  'true',
  'NaN',
  '\\u00',
  'é',
  '\ufeff',
  '\r\n',
]
export const scrap = fc.oneof(
  { weight: 9, arbitrary: fc.constantFrom(...SCRAPS).map((text) => Buffer.from(text)) },
  {
    weight: 1,
    arbitrary: fc.constantFrom([0xff], [0xc3], [0xe2, 0x82], [0xed, 0xa0, 0x80]).map(Buffer.from),
  },
)

/** Bytes of `text` with a few stretches replaced. */
export function damaged(text, maxEdits = 3) {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.array(scrap, { maxLength: 2 })), {
    maxLength: maxEdits,
  })
  return fc.tuple(text, edits).map(([original, list]) =>
    list.reduce((bytes, [place, removed, added]) => {
      const at = place % (bytes.length + 1)
      return Buffer.concat([bytes.subarray(0, at), ...added, bytes.subarray(at + removed)])
    }, Buffer.from(original)),
  )
}

/** A run of values in any layout. */
export const jsonRun = fc
  .array(
    fc.tuple(
      fc.oneof(
        compactJson,
        compactContainer,
        fc.tuple(compactContainer, whiteSpace).map((parts) => spread(...parts)),
      ),
      fc.constantFrom('\n', '\n', '\n', '\r\n', '\r', ' ', '\n\n'),
    ),
    { maxLength: 8 },
  )
  .map((values) => values.flat().join(''))
