import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import YAML from 'yaml'
import { stringifyJson } from '../../src/engine/formats/json/stringify.ts'
import {
  awkwardText,
  exact,
  jsonText,
  objectText,
  openReader,
  openWriter,
  read,
  readSizes,
  soupOf,
  textOf,
  write,
} from './harness.js'

const COMMON = ['\n', '\n', '\r\n', '\r', ' ', 'a', 'bc', '1', 'é', '😀', '"', [0xff], [0xe2, 0x82]]
const ROWS = [...COMMON, ',', ',', ';', '\t', '""', ',"', '",', '"\n', '\\', 'sep=;\n', 'a,b\n', 'x;1\n']
const DOCUMENTS = [
  ...COMMON,
  '---\n',
  '...\n',
  'a: ',
  '- ',
  '[',
  ']',
  '{',
  '}',
  '&x ',
  '*x',
  '#',
  '<<: ',
  '%',
  '|',
]
const PAIRS = [...COMMON, '=', 'k=', ' = ', '\\', '[', ']', '{', '}', '.', ',', "'", '"""', '#']
const ALIGNED = [...COMMON, '  ', '   ', '\t', '|', '│', '--', '|-|\n', 'NAME', '```', '\\', '\x1b[1m']
const LOGS = [
  ...COMMON,
  ...[
    '::1 - - [01/May/2024:10:00:00 +0000] "',
    '" 200 1',
    '\\',
    '<13>',
    'May  1 10:00:00 ',
    '1 - - - - - ',
    '[',
    ']',
    '=',
    ':',
  ],
]

const READINGS = [
  ['csv', {}, ROWS],
  ['csv', { escape: '\\', noFixedLength: true }, ROWS],
  ['csv', { header: ['p', 'q'], trimWhitespaces: true }, ROWS],
  ['csv', { by: 'line' }, ROWS],
  ['tsv', {}, ROWS],
  ['ssv', {}, ROWS],
  ['dsv', { delimiter: 'é', quote: '😀', escape: '😀' }, ROWS],
  ['text', {}, COMMON],
  ['text', { by: 'line', separator: 'a' }, COMMON],
  ['text', { by: 'line', separator: '\\n\\n' }, COMMON],
  ['text', { by: 'jsonObj' }, PAIRS],
  ['yaml', {}, DOCUMENTS],
  ['toml', {}, PAIRS],
  ['logfmt', {}, PAIRS],
  ['csv', { comment: 'a', numbers: true }, ROWS],
  ['tsv', { noHeader: true }, ROWS],
  ['text', { recordStart: '^a' }, COMMON],
  ['ini', {}, PAIRS],
  ['env', {}, PAIRS],
  ['table', {}, ALIGNED],
  ['table', { noHeader: true }, ALIGNED],
  ['markdown', {}, ALIGNED],
  ['access', {}, LOGS],
  ['syslog', {}, LOGS],
]

describe('any bytes give the same records and reports, wherever reads cut them', () => {
  test.each(READINGS)('%s %j', (format, options, pieces) => {
    const limit = fc.option(fc.integer({ min: 1, max: 40 }), { nil: undefined, freq: 2 })
    fc.assert(
      fc.property(soupOf(pieces), readSizes, limit, (bytes, sizes, maxRecord) => {
        const whole = read(format, bytes, { ...options, maxRecord })
        const cut = read(format, bytes, { ...options, maxRecord }, sizes)
        expect(cut.events).toEqual(whole.events)
        expect(cut.style).toEqual(whole.style)
      }),
    )
  })
})

describe('what is written reads back', () => {
  const table = fc
    .uniqueArray(awkwardText, { minLength: 1, maxLength: 4 })
    .chain((names) =>
      fc
        .array(fc.tuple(...names.map(() => awkwardText)), { minLength: 1, maxLength: 5 })
        .map((rows) =>
          rows.map(
            (cells) =>
              `{${names.map((name, at) => `${JSON.stringify(name)}:${JSON.stringify(cells[at])}`).join()}}`,
          ),
        ),
    )

  test.each([
    ['csv', { delimiter: ',' }],
    ['csv', { delimiter: ';', escape: '\\' }],
    ['csv', { delimiter: '😀', quote: "'", srecordSeparator: '\r\n' }],
    ['tsv', {}],
    ['ssv', { S: true, noTrimWhitespaces: true }],
    ['dsv', { delimiter: '|' }],
  ])('%s %j', (format, options) =>
    fc.assert(
      fc.asyncProperty(table, readSizes, async (records, sizes) => {
        const text = await textOf(format, records.map(exact), options)
        expect(read(format, text, { ...options, skipLines: 0 }, sizes).json).toEqual(records)
      }),
    ),
  )

  test('logfmt, with keys that every reader of it takes', () =>
    fc.assert(
      fc.asyncProperty(table, async (records) => {
        const text = await textOf('logfmt', records.map(exact))
        expect(text).toMatch(/^(?:[^\s"=]+=(?:[^\s"=]+|"(?:[^"\\]|\\.)*")[ \n])+$/)
        const cellsOf = (json) => json.match(/"(?:[^"\\]|\\.)*"/gs).filter((_, index) => index % 2)
        expect(read('logfmt', text).json.map(cellsOf)).toEqual(records.map(cellsOf))
      }),
    ))

  test('csv, with no flag to name its delimiter', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.constantFrom('a', 'a;b', '1;2', 'a|b', 'a\tb'), { minLength: 2 }),
        async ([name, ...cells]) => {
          const records = cells.map((cell) => ({ [name]: cell }))
          expect(read('csv', await textOf('csv', records))).toMatchObject({ values: records, notes: [] })
        },
      ),
    ))

  test('numbers, as they were spelled', () =>
    fc.assert(
      fc.asyncProperty(soupOf([...'0129+-.e'], 20), async (cell) => {
        const text = `a,b\n${cell},x\n`
        const { values, json } = read('csv', text, { numbers: true })
        expect(await textOf('csv', values)).toBe(text)
        if (typeof values[0].a === 'number') expect(JSON.parse(json[0]).a).toBe(Number(cell))
      }),
    ))

  test('yaml, with key order and spellings', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(jsonText('null', 'true'), { maxLength: 3 }),
        fc.nat(4),
        async (texts, spaces) => {
          const records = texts.map((text) => `[${text}]`)
          // YAML 1.1 needs a point and a sign in a number with an exponent.
          const respelled = (json) =>
            json.replace(
              /(?<=[[,:]1)([eE])\+?(?=3|-7|21)/g,
              (_, e, at) => `.0${e}${json[at + 1] === '-' ? '' : '+'}`,
            )
          const { json, bad } = read('yaml', await textOf('yaml', records.map(exact), { spaces }))
          expect({ json, bad }).toEqual({ json: records.map(respelled), bad: [] })
        },
      ),
    ))

  test('yaml strings, in readers of YAML 1.1 and 1.2', () =>
    fc.assert(
      fc.asyncProperty(awkwardText, async (text) => {
        const written = await textOf('yaml', [text])
        expect(read('yaml', written).values).toEqual([text])
        for (const version of ['1.1', '1.2']) expect(YAML.parse(written, { version })).toBe(text)
      }),
    ))

  test('toml, with spellings, and with key order once tables have moved to the end', () =>
    fc.assert(
      fc.asyncProperty(objectText(jsonText('true')), async (record) => {
        fc.pre(!record.includes('12345678901234567890123'))
        const text = await textOf('toml', [exact(record)])
        const { values } = read('toml', text)
        expect(stringifyJson(values, { sortKeys: true })).toBe(
          stringifyJson([exact(record)], { sortKeys: true }),
        )
        expect(await textOf('toml', values)).toBe(text)
      }),
    ))
})

describe('damage costs no record elsewhere without a report', () => {
  const records = Array.from({ length: 8 }, (_, index) => ({
    id: `r${index}`,
    note: index % 3 ? 'plain' : 'a, "b"\tc',
  }))

  test.each([
    ['csv', ROWS],
    ['tsv', ROWS],
    ['logfmt', PAIRS],
    ['yaml', DOCUMENTS],
  ])('%s', async (format, pieces) => {
    const clean = Buffer.from(await textOf(format, records))
    const starts = records.map(({ id }) => clean.indexOf(id))
    const place = fc.integer({ min: starts[1], max: clean.length })
    fc.assert(
      fc.property(place, fc.nat(4), soupOf(pieces, 4), (at, removed, inserted) => {
        const { values, bad } = read(
          format,
          Buffer.concat([clean.subarray(0, at), inserted, clean.subarray(at + removed)]),
        )
        const reported = bad.map(({ text }) => Buffer.from(text).toString()).join()
        records.forEach((record, index) => {
          // A record reaches from the one before it to the one after, since its separators are part of it.
          const isTouched = at + removed >= starts[index - 1] && at <= (starts[index + 1] ?? Infinity)
          if (!isTouched && !reported.includes(record.id)) expect(values).toContainEqual(record)
        })
      }),
    )
  })
})

describe('handing over', () => {
  // What the tuned path takes: one cell for each column, well quoted, ending in LF or CRLF.
  function takeOrdinaryRow(bytes, { delimiter, columns }) {
    const cell = `(?:"(?:[^"]|"")*"|[^"\\r\\n\\${delimiter}]*)`
    const row = new RegExp(`^(?!\\r?\\n)(${cell}(?:\\${delimiter}${cell}){${columns.length - 1}})\\r?\\n`)
    const match = row.exec(bytes.toString())
    if (!match || match[0].includes('\ufffd')) return undefined
    const cells = [...(delimiter + match[1]).matchAll(new RegExp(`\\${delimiter}(${cell})`, 'g'))]
    const values = cells.map(([, text]) => (text[0] === '"' ? text.slice(1, -1).replaceAll('""', '"') : text))
    const json = `{${columns.map((name, at) => `${JSON.stringify(name)}:${JSON.stringify(values[at])}`).join()}}`
    return {
      json,
      text: match[1],
      length: Buffer.byteLength(match[0]),
      lines: match[0].split('\n').length - 1,
    }
  }

  const opening = fc.constantFrom(
    '',
    'a,b\n',
    'a,b\r\n',
    'sep=;\r\na;b\r\n',
    'Title\na,b\n1,2\n',
    'a;b\n1;2\n3;4\n5;6\n',
  )
  const body = soupOf([...ROWS, '1,2\n', '1,2\r\n', '"p\nq","r\r"\n', '1;2\n', '1,2\n'], 40)

  test('rows read in the reader’s place from any record boundary leave the result as it was', () => {
    let taken = 0
    fc.assert(
      fc.property(opening, body, readSizes, (start, rest, sizes) => {
        const bytes = Buffer.concat([Buffer.from(start), rest])
        const { reader, seen } = openReader('csv')
        const { handover } = reader
        for (let at = 0, turn = 0; at < bytes.length; turn++) {
          const block = bytes.subarray(0, at + 4 * sizes[turn % sizes.length])
          const row = handover.boundary() && takeOrdinaryRow(block.subarray(at), handover.boundary())
          if (!row) {
            at = handover.readToBoundary(block, at, at + 1)
            continue
          }
          seen.events.push(['record', row.json, handover.line(), row.text])
          handover.skip(block.subarray(at, (at += row.length)), row.lines, 1)
          taken++
        }
        reader.end()
        expect(seen.events).toEqual(read('csv', bytes).events)
      }),
    )
    expect(taken).toBeGreaterThan(20)
  })

  test('a writer that resumes from a settled state carries on with the same text', () => {
    const record = fc.oneof(
      fc.record(
        { a: awkwardText, b: fc.record({ c: fc.integer() }), d: fc.constant(null) },
        { requiredKeys: [] },
      ),
      fc.array(awkwardText, { maxLength: 3 }),
    )
    const options = fc.constantFrom(
      {},
      { header: ['b', 'a'] },
      { fixedLength: true },
      { F: true, A: '-' },
      { excel: true },
    )
    const records = fc.array(record, { minLength: 1, maxLength: 4 })
    return fc.assert(
      fc.asyncProperty(records, records, options, async (first, later, options) => {
        const { writer, put, seen } = openWriter('csv', options)
        first.forEach(put)
        writer.stall()
        fc.pre(writer.settled() !== undefined)
        const resumed = await write('csv', later, options, {
          resume: structuredClone(writer.settled().state),
        })
        const [before, badBefore] = [seen.text, seen.bad.length]
        later.forEach(put)
        expect(before + resumed.text).toBe(seen.text)
        expect(resumed.bad.map(({ message }) => message)).toEqual(
          seen.bad.slice(badBefore).map(({ message }) => message),
        )
      }),
    )
  })
})
