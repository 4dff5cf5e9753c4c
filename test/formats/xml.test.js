import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { stringifyJson } from '../../src/engine/formats/json/stringify.ts'
import { patchXml } from '../../src/engine/formats/xml/patch.ts'
import { parsePath } from '../../src/engine/paths/parse.ts'
import { awkwardText, read, readSizes, soupOf, textOf, write } from './harness.js'

const text = awkwardText.filter((each) => !/[\0-\x08\v\f\x0e-\x1f\ud800-\udfff\ufffe\uffff]/u.test(each))
const words = text.filter((each) => /[^ \t\r\n]/.test(each))
const oneOrMany = (item) => fc.oneof(item, fc.array(item, { minLength: 2, maxLength: 3 }))

/** Any value that an element can be read as. */
const element = (mixed) =>
  fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.option(words),
      fc
        .record(
          {
            '@k': text,
            '@l': text,
            a: oneOrMany(tie('value')),
            b: oneOrMany(tie('value')),
            ...(mixed && { '#text': words }),
          },
          { requiredKeys: [], noNullPrototype: true },
        )
        .filter((members) => Object.keys(members).some((key) => key !== '#text')),
    ),
  })).value
const document = (mixed) => element(mixed).map((r) => ({ r }))

const PIECES = [
  ...[
    '<a>',
    '</a>',
    '<r>',
    '</r>',
    '<a/>',
    '<b k="',
    '">',
    '</b>',
    '<',
    '>',
    '&',
    '&amp;',
    '&e;',
    ';',
    'x',
    'é',
    '😀',
  ],
  ...[
    '\n',
    '\r\n',
    '\r',
    ' ',
    '<!--',
    '-->',
    '<![CDATA[',
    ']]>',
    '<?xml version="1.0"?>',
    [0xff],
    [0xe2, 0x82],
  ],
  '<!DOCTYPE r [<!ENTITY e "&amp;y">]>',
]

test('what is written reads back', () =>
  fc.assert(
    fc.asyncProperty(document(true), readSizes, async (record, sizes) => {
      expect(read('xml', await textOf('xml', [record]), {}, sizes).json).toEqual([JSON.stringify(record)])
    }),
  ))

test('any record gives a well-formed document', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.dictionary(awkwardText, fc.jsonValue({ maxDepth: 2 })), { maxLength: 3 }),
      async (records) => {
        const { values, bad } = read('xml', await textOf('xml', records))
        expect([values.length, bad]).toEqual([1, []])
      },
    ),
  ))

test.each([undefined, '.r.a[]', '..a'])(
  'any bytes give the same with path %s, wherever reads cut them',
  (path) => {
    const limit = fc.option(fc.integer({ min: 1, max: 60 }), { nil: undefined, freq: 2 })
    fc.assert(
      fc.property(
        fc.constantFrom('', '<r>', '<r><a>'),
        soupOf(PIECES, 20),
        readSizes,
        limit,
        (start, rest, sizes, maxRecord) => {
          const bytes = Buffer.concat([Buffer.from(start), rest])
          const options = { maxRecord, path: path && parsePath(path) }
          expect(read('xml', bytes, options, sizes).events).toEqual(read('xml', bytes, options).events)
        },
      ),
    )
  },
)

test('a document that is cut short anywhere is reported', async () => {
  const whole = (await textOf('xml', [{ r: { '@k': 'é', a: ['1', { b: '<' }] } }])).trimEnd()
  for (let length = 1; length < whole.length; length++) {
    const { values, bad } = read('xml', whole.slice(0, length))
    expect([values, bad.length]).toEqual([[], 1])
  }
})

test.each([
  ...[
    '.r.a[]',
    '.r.a[].b',
    '.r.a.b[]',
    '.r.a[].b[].a',
    '.r.a[1].b[]',
    '.r.a[-1].b[]',
    '.r[]',
    '.[]',
    '.r.a[][]',
  ],
  ...['.r.a[]["@k"]', '.r.a[].b.length', '$.r.a[0]', '$.r.a[1:]', '$.r.a.*', '$.r.a[?@.b]', "$.r['a','b']"],
  ...['..a', '..a[]', '..a.b', '..a[0]', '.r..b', '.r.a..b[]', '..["@k"]', '..["#text"]', '$..a[?@.b]'],
])('%s streams the matches that it has in memory', (pathText) => {
  const path = parsePath(pathText)
  // `..` follows the document, in which an element ends after those inside it.
  const inOrder = (matches) => (pathText.includes('..') ? matches.toSorted() : matches)
  return fc.assert(
    fc.asyncProperty(document(true), async (record) => {
      const xml = await textOf('xml', [record])
      const expected = []
      path.match(read('xml', xml).values[0], (match) => void expected.push(stringifyJson(match)))
      expect(inOrder(read('xml', xml, { path }).json)).toEqual(inOrder(expected))
    }),
    { numRuns: Number(process.env.PXI_RUNS ?? 30) },
  )
})

describe('what expands without bound is refused', () => {
  const levels = Array.from({ length: 30 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`).join(
    '',
  )
  test.each([
    ['nested entities', `<!DOCTYPE r [<!ENTITY e0 "x">${levels}]><r>&e30;</r>`, /expand/],
    ['in an attribute', `<!DOCTYPE r [<!ENTITY e0 "x">${levels}]><r k="&e30;"/>`, /expand/],
    [
      'one entity used often',
      `<!DOCTYPE r [<!ENTITY e "${'x'.repeat(1e5)}">]><r>${'&e;'.repeat(1e5)}</r>`,
      /expand/,
    ],
    ['a cycle', '<!DOCTYPE r [<!ENTITY a "&b;"><!ENTITY b "&a;">]><r>&a;</r>', /itself/],
    ['nesting', '<a>'.repeat(1e5), /--max-depth/],
    ['another file', '<!DOCTYPE r [<!ENTITY e SYSTEM "side.txt">]><r>&e;</r>', /never read/],
  ])('%s', (_, xml, message) => {
    expect(read('xml', xml)).toMatchObject({ values: [], bad: [{ message: expect.stringMatching(message) }] })
  })
})

test('a stray & is reported on its own line', () => {
  expect(read('xml', '<r>\n<a>R&D</a>\n<a>\n&lt;</a></r>').bad).toMatchObject([
    { line: 2, message: expect.stringContaining('&amp;') },
  ])
})

test('a prefix that nothing declares gets a namespace, and a warning', async () => {
  const { text, warnings } = await write('xml', [{ r: { 'dc:by': 'Ada' } }])
  expect(text).toContain('<dc:by xmlns:dc="urn:undeclared:dc">Ada</dc:by>')
  expect(warnings[0].message).toContain('@xmlns:dc')
})

describe('edits', () => {
  const POM = `<?xml version='1.0'?>
<!-- licence -->
<p  v='1'>
\t<!-- first -->
\t<d id="a"><n>1</n></d> <!-- old -->

\t<d id="b"/>
\t<s><![CDATA[a < b]]></s>
</p>
`
  function edited(change) {
    const [before, after] = [read('xml', POM).values[0], read('xml', POM).values[0]]
    change(after.p)
    return patchXml(POM, before, after)
  }

  test.each([
    [(p) => (p['@v'] = "it's"), "v='1'", "v='it&apos;s'"],
    [(p) => (p['@w'] = 2), "v='1'", "v='1' w='2'"],
    [(p) => (p.d[0].n = 2), '<n>1', '<n>2'],
    [(p) => (p.d[1].n = 2), '<d id="b"/>', '<d id="b">\n\t\t<n>2</n>\n\t</d>'],
    [(p) => (p.s = 'b > a'), 'a < b', 'b > a'],
    [(p) => p.d.shift(), '\t<!-- first -->\n\t<d id="a"><n>1</n></d> <!-- old -->\n', ''],
    [(p) => p.d.push({ '@id': 'c' }), '<d id="b"/>', '<d id="b"/>\n\t<d id="c"/>'],
    [(p) => (p.t = 'x'), '</s>', '</s>\n\t<t>x</t>'],
  ])('%s changes only its own text', (change, old, now) => {
    expect(edited(change)).toBe(POM.replace(old, now))
  })

  test('any change reads back as it was made', () =>
    fc.assert(
      fc.asyncProperty(document(false), document(false), async (before, after) => {
        const patched = patchXml(await textOf('xml', [before]), before, after)
        expect(read('xml', patched).values).toEqual([after])
      }),
    ))
})
