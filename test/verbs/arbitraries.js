import fc from 'fast-check'

const KEY = fc.constantFrom('a', 'b', 'a.b', '0', '7', '2024', '__proto__', 'constructor', 'toJSON', '')
const NUMBER = fc.constantFrom('0', '7', '-0', '1.0', '2.50', '1e3', '1e999', '0.1', '12345678901234567890')
const STRING = fc.oneof(fc.constantFrom('', '\0', '!', '7', '\ud800', 'é\n'), fc.string())

const membersOf = (value) =>
  fc
    .uniqueArray(fc.tuple(KEY, value), { maxLength: 4, selector: ([key]) => key })
    .map((entries) => `{${entries.map(([key, text]) => `${JSON.stringify(key)}:${text}`)}}`)

/** Compact JSON text that `JSON.parse` and `JSON.stringify` would not give back. */
export const { value: awkwardJson, object: awkwardObjectJson } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(NUMBER, STRING.map(JSON.stringify), fc.constantFrom('null', 'true', 'false')),
    fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items}]`),
    tie('object'),
  ),
  object: membersOf(tie('value')),
}))

/** Few enough to tie often, and of every kind that has its own place in the order. */
export const sortValue = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(-1, 0, 2, 2.5, '2', '10', '-1e2', 'a', 'B', 'é', '', null, undefined, true, false),
    fc.constantFrom(Infinity, NaN, 2 ** 53, 2n ** 53n + 1n, '9007199254740994', new Date(1)),
    fc.array(tie('value'), { maxLength: 2 }),
  ),
})).value

/** A list, cut into blocks. */
export const blocksOf = (item) => fc.array(fc.array(item, { maxLength: 12 }), { maxLength: 6 })
