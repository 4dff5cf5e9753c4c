import { describe, expect, test } from 'vitest'
import { exact, openWriter, textOf, write } from './harness.js'

const many = (count, make) => Array.from({ length: count }, (_, index) => make(index))

describe('csv', () => {
  test.each([
    [[{ id: 1, geo: { lat: 2 }, x: 0 }], { header: ['geo', 'id'] }, 'geo,id\n"{""lat"":2}",1\n'],
    [[{ id: 1, geo: { lat: 2 } }, { other: 1 }], { header: ['geo.lat'] }, 'geo.lat\n2\n""\n'],
    [
      [
        { a: 1, b: 2 },
        { b: 4, a: 3 },
      ],
      { header: ['x', 'y'] },
      'x,y\n1,2\n3,4\n',
    ],
    [[[], [{ a: 1 }], {}], {}, 'a\n1\n""\n'],
    [[null, { a: 1 }], {}, 'a\n""\n1\n'],
    [[[{ a: 1 }, { a: 2 }]], { L: true }, '"{""a"":1}","{""a"":2}"\n'],
    [[[new Date(0), undefined, -Infinity]], {}, '1970-01-01T00:00:00.000Z,,-Infinity\n'],
    [[{ toJSON: () => ({ a: { toJSON: () => ({ b: 1 }) } }) }], {}, 'a.b\n1\n'],
    [[exact('[1.0,[2.50],1e999]')], {}, '1.0,[2.50],1e999\n'],
    [[{ a: 1 }], { delimiter: ';', sepLine: true, recordSeparator: '\\r\\n' }, 'sep=;\r\na\r\n1\r\n'],
    [[{ '=x': '-1e3', y: '\t=1' }], { excel: true }, "\ufeff'=x,y\r\n-1e3,'\t=1\r\n"],
  ])('%j with %j', async (records, options, text) => {
    expect(await write('csv', records, options)).toEqual({ text, bad: [], warnings: [] })
  })

  test('a row that was held is refused under its own record', async () => {
    const { text, bad } = await write('csv', [{ a: 1, b: 2 }, 'lone', { a: 3 }])
    expect(text).toBe('a,b\n1,2\n3,\n')
    expect(bad).toEqual([{ message: expect.stringContaining('--no-fixed-length'), record: 2 }])
  })

  test('--fixed-length refuses a missing key too', async () => {
    const { text, bad } = await write('csv', [{ a: 1, b: 2 }, { a: 3 }], { fixedLength: true })
    expect([text, bad[0].message]).toEqual(['a,b\n1,2\n', expect.stringContaining('"b" is missing')])
  })

  test('a circular record costs only itself', async () => {
    const circular = { a: 1 }
    circular.self = circular
    const { text, bad } = await write('csv', [circular, { b: 2 }])
    expect([text, bad[0].message]).toEqual(['b\n2\n', expect.stringContaining('circular')])
  })

  test('a late null in place of an object leaves its columns empty', async () => {
    const { text, bad } = await write('csv', [
      ...many(1000, () => ({ id: 1, geo: { lat: 2 } })),
      { id: 3, geo: null },
    ])
    expect([text.slice(-8), bad]).toEqual(['\n1,2\n3,\n', []])
  })

  test('arrays are written without waiting', () => {
    const { put, seen } = openWriter('csv')
    put([1, 2])
    expect(seen.text).toBe('1,2\n')
  })

  test('--all-columns keeps order and origins through the spool, and outlasts a stall', async () => {
    const { writer, put, seen } = openWriter('csv', { allColumns: true })
    many(2500, (n) => (n === 1200 ? [1, 2, 3] : { n })).forEach(put)
    writer.stall()
    put({ late: 'x' })
    await writer.end()
    expect(seen.text).toBe(`n,late\n${many(2500, (n) => (n === 1200 ? '' : `${n},\n`)).join('')},x\n`)
    expect(seen.bad).toMatchObject([{ record: 1201 }])
  })

  test('offers its style to the tuned path only once it is settled, and for ordinary options', () => {
    function styleWith(options) {
      const { writer, put } = openWriter('csv', options)
      put({ a: { b: 1 }, c: 2 })
      writer.stall()
      return writer.settled().style
    }
    expect(openWriter('csv').writer.settled()).toBeUndefined()
    expect(styleWith({ D: ';' })).toEqual({ kind: 'delimited', delimiter: ';', columns: ['a.b', 'c'] })
    for (const options of [
      { A: '' },
      { L: true },
      { excel: true },
      { fixedLength: true },
      { H: ['x', 'y'] },
      { D: ' ' },
    ])
      expect(styleWith(options)).toBeUndefined()
  })
})

describe('table', () => {
  test('aligns by display width, with numbers to the right', async () => {
    const records = [
      { name: '日本', n: 5, note: 'a\nb' },
      { name: 'e\u0301😀', n: '12.5' },
      { name: 'Ångström' },
    ]
    const lines = ['name         n  note', '日本         5  a\\nb', 'e\u0301😀       12.5', 'Ångström', '']
    expect(await textOf('table', records)).toBe(lines.join('\n'))
  })

  test('holds only the first records, and cuts no later cell', () => {
    const { put, seen } = openWriter('table')
    many(1000, () => ({ a: 'x', b: 'y' })).forEach(put)
    put({ a: 'wider', b: 'z' })
    expect(seen.text.slice(-14)).toBe('x  y\nwider  z\n')
  })

  test('--all-columns measures every row', async () => {
    const text = await textOf('table', [...many(1500, () => ({ a: 'x', b: 'y' })), { a: 'wider' }], {
      allColumns: true,
    })
    expect(text.slice(0, 18)).toBe('a      b\nx      y\n')
  })
})

describe('markdown', () => {
  test.each([
    ['a|b\\|c', 'a\\|b\\\\\\|c'],
    ['one\r\ntwo', 'one<br>two'],
    ['<img src=x> &amp;', '\\<img src=x> \\&amp;'],
    ['[go](http://x) *hi* `c`', '[go\\](http://x) \\*hi\\* \\`c\\`'],
    ['__init__', '\\_\\_init\\_\\_'],
    ['my_user_id: 5 * 3 < 20 & C:\\dir [1]', 'my_user_id: 5 * 3 < 20 & C:\\dir [1]'],
  ])('keeps %j as text', async (cell, written) => {
    expect((await textOf('markdown', [{ a: cell }])).split('\n')[2]).toBe(`| ${written} |`)
  })

  test('gives arrays the empty header that a table needs', async () => {
    expect(await textOf('markdown', [['a'], ['b', 2]])).toBe(
      '|     |     |\n| --- | --: |\n| a   |     |\n| b   |   2 |\n',
    )
  })
})
