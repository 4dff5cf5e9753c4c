// Generated input that is mostly ordinary, as real files are, with every kind of oddity mixed in.
import fc from 'fast-check'

const mostly = (usual, rare, weight = 8) =>
  fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 })
const joined = (piece, maxLength) => fc.array(piece, { maxLength }).map((pieces) => pieces.join(''))

const number = mostly(
  fc
    .oneof(
      fc.integer({ min: -3, max: 12 }),
      fc.integer(),
      fc.integer().map((n) => n / 1000),
    )
    .map(String),
  fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc.constantFrom(
      ...`-0 1.0 0.10 1e3 1E+2 -2e-2 1e999 0.000001 0.0000001 0.5 -0.5 999999999999999 1234567890123456 0.1234567890123456
        9007199254740993 -12345678901234567890123 100000000000.5 99999999999.9999 0.10000000000000000001`.split(
        /\s+/,
      ),
    ),
  ),
  3,
)

const stringPiece = mostly(
  fc.constantFrom('a', 'err', 'x y', '7', 'sixteen-byte-run', ',', ':', '}', ']', ';', '{'),
  fc.constantFrom(
    ...String.raw`é 鷺 🐦 \" \\ \/ \n \r \t \b \u00e9 \u0022 \u005c \u001f \u000a \u002c \ud83d\udc26 \ud83d \udc26 \u2028`.split(
      ' ',
    ),
    '\x7f',
    'long '.repeat(30),
  ),
  3,
)
const string = joined(stringPiece, 4).map((text) => `"${text}"`)

const key = mostly(
  fc.constantFrom('a', 'b', 'c', 's', 'o'),
  fc.constantFrom(
    ...String.raw`__proto__ constructor toJSON length 7 10 o.a é \u0061 \" \ud800 a-key-that-is-longer-than-sixteen-bytes`.split(
      ' ',
    ),
    '',
    'k'.repeat(70),
  ),
).map((name) => `"${name}"`)

const scalar = fc.oneof(number, string, fc.constantFrom('true', 'false', 'null'))

/** A value as a function of the spacing, which a file mostly keeps from one record to the next. */
const { value, object } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: scalar.map((text) => () => text), weight: 5 },
    { arbitrary: tie('array'), weight: 1 },
    { arbitrary: tie('object'), weight: 2 },
  ),
  array: fc.array(tie('value'), { maxLength: 3 }).map((items) => enclosed('[', items, ']')),
  object: mostly(
    fc.uniqueArray(fc.tuple(key, tie('value')), { selector: ([name]) => name, maxLength: 5 }),
    fc.array(fc.tuple(key, tie('value')), { maxLength: 5 }),
  ).map((members) => enclosed('{', members.map(memberOf), '}')),
}))

const memberOf =
  ([name, inner]) =>
  (spacing) =>
    name + spacing.colon + inner(spacing)
const enclosed = (open, parts, close) => (spacing) =>
  open + spacing.edge + parts.map((part) => part(spacing)).join(spacing.comma) + spacing.edge + close

const usualRecord = fc.tuple(number, scalar, string, number, value).map(([a, b, s, inner, more]) => {
  const nested = enclosed(
    '{',
    [
      ['"a"', () => inner],
      ['"c"', more],
    ].map(memberOf),
    '}',
  )
  return enclosed(
    '{',
    [
      ['"a"', () => a],
      ['"b"', () => b],
      ['"s"', () => s],
      ['"o"', nested],
    ].map(memberOf),
    '}',
  )
})
const record = fc.oneof(
  { arbitrary: usualRecord, weight: 6 },
  { arbitrary: object, weight: 3 },
  { arbitrary: value, weight: 1 },
)

const spacing = fc.constantFrom(
  { colon: ':', comma: ',', edge: '' },
  { colon: ':', comma: ',', edge: '' },
  { colon: ': ', comma: ', ', edge: '' },
  { colon: ' :  ', comma: '\t, ', edge: ' ' },
  { colon: ': ', comma: ',\n  ', edge: '\n  ' },
  { colon: ':\r\n', comma: ',\r\n ', edge: '\r\n ' },
)

const DAMAGE = [
  '',
  'x',
  ',',
  '"',
  '\\',
  '}',
  ']',
  '[',
  '\n',
  '\r',
  '\0',
  '\t',
  '0',
  '.',
  '-',
  'e',
  '// c',
  'NaN',
  '\xff',
]

/** Records, a few of them damaged, and each repeated so that shapes are learned and predictions hold. */
function series(item, damageWeight) {
  const damaged = fc.tuple(item, fc.nat(), fc.constantFrom(...DAMAGE), fc.constantFrom(0, 1, 1000))
  const entry = mostly(
    item.map((text) => [text]),
    damaged,
    damageWeight,
  )
  return fc.tuple(fc.array(entry, { minLength: 3, maxLength: 24 }), fc.constantFrom(1, 2, 20))
}

function bytesOf(entries, repeats, write, separator) {
  const pieces = entries.map(([item, place, insert, cut]) => {
    const bytes = Buffer.from(write(item))
    if (place === undefined) return Buffer.concat([bytes, Buffer.from(separator)])
    const at = place % (bytes.length + 1)
    return Buffer.concat([
      bytes.subarray(0, at),
      Buffer.from(insert, 'latin1'),
      bytes.subarray(at + cut),
      Buffer.from(separator),
    ])
  })
  return Buffer.concat(Array.from({ length: repeats }, () => pieces).flat())
}

export const jsonLines = fc
  .tuple(series(record, 12), spacing, fc.constantFrom('\n', '\n', '\r\n', ' \n\n'))
  .map(([[entries, repeats], style, lineEnd]) => bytesOf(entries, repeats, (item) => item(style), lineEnd))

const list = fc.array(record, { maxLength: 4 }).map((items) => enclosed('[', items, ']'))
const holding = (name, inner) => (held) =>
  enclosed(
    '{',
    [
      [name, held],
      ['"s"', inner],
    ].map(memberOf),
    '}',
  )
const listHolder = fc
  .tuple(list, value)
  .map(([items, other]) => [holding('"l"', other)(items), other])
  .chain(([holder, other]) => fc.constantFrom(holder, holder, holding('"m"', other)(holder)))

export const listLines = fc
  .tuple(
    series(mostly(listHolder, fc.oneof(list, list, value.map(holding('"l"', () => '1'))), 20), 12),
    spacing,
  )
  .map(([[entries, repeats], style]) => bytesOf(entries, repeats, (item) => item(style), '\n'))

export const jsonDocument = fc.tuple(series(record, 60), spacing).map(([[entries, repeats], style]) => {
  const elements = bytesOf(entries, repeats, (item) => item(style), style.comma)
  const parts = [
    '{"rows":[{"a":0,"o":{"a":0}},',
    elements,
    '0],\n"more":[',
    elements,
    '1]}\n{"rows":[',
    elements,
    '2]}\n',
  ]
  return Buffer.concat(parts.map((part) => Buffer.from(part)))
})

const cellText = fc.oneof(
  number,
  fc.constantFrom(
    'true',
    'false',
    'null',
    '007',
    '',
    '1.',
    '12kg',
    '.097',
    '+3',
    '-.5',
    '-',
    '4.50',
    '1.2.3',
  ),
  joined(
    mostly(
      fc.constantFrom('a', 'err', 'x y', 'sixteen-byte-run'),
      fc.constantFrom(...'é鷺🐦,;\t"\\\n\r\x01', '\r\n', 'long '.repeat(30)),
      3,
    ),
    4,
  ),
)

export const delimited = fc
  .tuple(
    fc.constantFrom(['a'], ['a', 'b', 's'], ['s', '7', 'a', '__proto__', 'o.a', 'b']),
    fc.constantFrom(',', ',', ';', '\t'),
    fc.constantFrom('\n', '\r\n'),
    fc.boolean(),
    series(fc.array(cellText, { minLength: 6, maxLength: 6 }), 12),
  )
  .map(([columns, delimiter, lineEnd, quotesAll, [entries, repeats]]) => {
    const needsQuotes = (text) => quotesAll || text.includes(delimiter) || /["\r\n]/.test(text)
    const quoted = (text) => (needsQuotes(text) ? `"${text.replaceAll('"', '""')}"` : text)
    const row = (cells) => cells.slice(0, columns.length).map(quoted).join(delimiter)
    const bytes = Buffer.concat([
      Buffer.from(row(columns) + lineEnd),
      bytesOf(entries, repeats, row, lineEnd),
    ])
    return { bytes, delimiter }
  })

const pairValue = fc.oneof(
  number,
  string,
  fc.constantFrom(
    '',
    'info',
    'a"b',
    'x\\y',
    'é鷺',
    '.5',
    'true',
    "'a b'",
    "it's",
    'a=b',
    '"\\x41"',
    'v'.repeat(40),
  ),
)
const pairKey = mostly(
  fc.constantFrom('c', 'o', 'o.a'),
  fc.constantFrom('a', '7', '__proto__', 'é', '"q"', 'k'.repeat(70)),
)

export const logfmt = fc
  .tuple(
    series(fc.tuple(number, pairValue, string, fc.array(fc.tuple(pairKey, pairValue), { maxLength: 2 })), 12),
    fc.constantFrom(' ', ' ', '  ', '\t'),
    fc.constantFrom('\n', '\n', '\r\n', ' \n', ' flag\n'),
  )
  .map(([[entries, repeats], space, lineEnd]) => {
    const line = ([a, b, s, more]) =>
      [['a', a], ['b', b], ['s', s], ...more].map((pair) => pair.join('=')).join(space)
    return bytesOf(entries, repeats, line, lineEnd)
  })

const oneOf = (usual, ...rare) => mostly(fc.constantFrom(...usual), fc.constantFrom(...rare), 40)
const twoDigits = (min, max) => fc.integer({ min, max }).map((number) => String(number).padStart(2, '0'))
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ')

const requestTime = fc
  .record({
    year: oneOf(['2023', '2024', '2000', '2100'], '0000', '0001', '9999', '20x4'),
    month: fc.nat(11),
    day: mostly(fc.constantFrom('01', '15', '28', '29', '30', '31'), twoDigits(0, 32)),
    clock: fc.tuple(oneOf(['00', '12', '23'], '24', '7'), twoDigits(0, 60), twoDigits(0, 60)),
    fraction: oneOf(['', '', '.123'], '.', '.123456789', '.1234567890'),
    zone: oneOf(['+0000', '+0200', '-0930', '+13:45', '-1959'], 'Z', '+2000', '+0060', '+02', ''),
    isIso: fc.boolean(),
  })
  .map(({ year, month, day, clock, fraction, zone, isIso }) =>
    isIso
      ? `${year}-${String(month + 1).padStart(2, '0')}-${day}T${clock.join(':')}${fraction}${zone}`
      : `${day}/${MONTHS[month]}/${year}:${clock.join(':')}${fraction} ${zone}`,
  )

const quotedField = oneOf(
  ['"-"', '"curl/8.5, sixteen-byte-run"', '""', '"é"', String.raw`"a \"b\" \\"`],
  String.raw`"\xc3\xa9\x00"`,
  String.raw`"é\""`,
  '"tab\there"',
  '"open',
  '"a"b',
  'bare',
)

const request = fc
  .tuple(
    oneOf(['10.0.0.1', '10.0.0.2', '::1', '-'], 'a,', 'a, b', '', 'é', '"q"', String.raw`\x41`),
    oneOf(['- -', '- jo'], '- jo ann', '- - -', 'id é', '-  -', '- [x]'),
    requestTime.map((time) => `[${time}]`),
    oneOf(
      ['"GET / HTTP/1.1"', '"POST /a/long/path?with=a,comma HTTP/2"', '"GET /é -"', '"-"', '"GET /"'],
      ...['""', '"a b c d"', '"a  b"', '" a b"', '"a b "', '"a\tb c d"'],
      ...[
        String.raw`"GET /?a=\"b\" H"`,
        String.raw`"\x16\x03"`,
        String.raw`"a\ b c"`,
        String.raw`"a\ b c d"`,
      ],
    ),
    oneOf(['200', '404', '-'], '007', '20', '2000', '-1', ''),
    oneOf(['-', '512', '0'], '007', '1234567890123456789', '5x', '-5'),
    fc.array(quotedField, { maxLength: 3 }),
    oneOf([[], [], ['rt=0.1']], [''], ['-'], ['', 'x'], ['\tx'], ['é "x" \\ ']),
  )
  .map((parts) => parts.flat().join(' '))

export const accessLog = fc
  .tuple(series(request, 12), fc.constantFrom('\n', '\r\n'))
  .map(([[entries, repeats], lineEnd]) => bytesOf(entries, repeats, String, lineEnd))
