import { describe, expect, test } from 'vitest'
import { typedCell } from '../../src/engine/formats/delimited/typed-cell.ts'
import { openReader, read } from './harness.js'

const columnsOf = (input, options) => Object.keys(read('csv', input, options).values[0])

describe('the delimiter', () => {
  test.each([
    ['a;"x,y"\n1;2\n', ['a', 'x,y']],
    ['a;b|c;d\n1;2|3;4\n', ['a', 'b|c', 'd']],
    ['a;b\n1;2\n3\n4;5\n6;7\n', ['a', 'b']],
    ['a;b\n"1\n,";2\n', ['a', 'b']],
    ['"sep=|"\na|b,c\n1|2\n', ['a', 'b,c']],
    ['sep=;;;\na;b;c\n1;2;3\n', ['a', 'b', 'c']],
    ['Stock;;\n;;\nitem;qty;bin\nbolt;1,5;A\n', ['item', 'qty', 'bin']],
    ['Stock list\nitem;qty\nbolt;4\n', ['item', 'qty']],
    ['Stock list\n\nitem;bin\nbolt;A\n', ['item', 'bin']],
    ['tags\nred;big\nblue;small\n', ['tags']],
    ['a;b\n1;2;3\n4\n', ['a;b']],
  ])('of %j', (input, columns) => expect(columnsOf(input)).toEqual(columns))

  test('must give as many cells as --header has names', () => {
    expect(read('csv', '1;2\n3;4\n', { header: ['x', 'y'] }).values[0]).toEqual({ x: '1', y: '2' })
    expect(read('csv', '1;2\n3;4\n', { header: ['x'] }).values[0]).toEqual({ x: '1;2' })
  })

  test('and the sep= line are kept for writing back', () => {
    const { style, lines } = read('csv', 'sep=;\r\na;b\r\n1;2\r\n')
    expect(style).toEqual({ writerOptions: { sdelimiter: ';', sepLine: true } })
    expect(lines).toEqual([3])
  })
})

test.each([
  ['tsv', 'a,b,c\n1,2,3\n4,5,6\n', '--ddelimiter', { D: '\t' }],
  ['csv', 'a, b, c, d\n1, 2, 3, 4\n', '--trim-whitespaces', { W: true }],
])('%s %j is read as it stands, with a note that names %s', (format, input, flag, answer) => {
  expect(read(format, input).notes).toEqual([expect.stringContaining(flag)])
  expect(read(format, input, answer).notes).toEqual([])
})

describe('a title', () => {
  test.each([
    ['csv', '"Stock,\nweek 12",\n\nitem,qty\nbolt,4\n', 5],
    ['csv', ',\nitem,qty\nbolt,4\n', 3],
    ['tsv', '\t\nitem\tqty\nbolt\t4\n', 3],
    ['tsv', 'Stock, May\ritem\tqty\rbolt\t4\r', 3],
  ])('in %s %j is skipped, and its lines count', (format, input, line) => {
    const { values, lines, notes, style } = read(format, input)
    expect({ values, lines }).toEqual({ values: [{ item: 'bolt', qty: '4' }], lines: [line] })
    expect(notes).toEqual([expect.stringContaining('--skip-lines 0')])
    expect(style.wouldLose).toBe('the title rows')
  })

  test('needs two fuller rows of one width', () => {
    const { values, bad, notes } = read('csv', 'name\nAda\nLee, Bo\nCy\n')
    expect(values).toEqual([{ name: 'Ada' }, { name: 'Cy' }])
    expect([bad.map(({ line }) => line), notes]).toEqual([[3], []])
  })
})

describe('on a pipe', () => {
  function after(input) {
    const opened = openReader('csv')
    opened.reader.read(Buffer.from(input))
    return opened
  }

  test('an ordinary header makes no row wait, and the reader is at a record boundary after it', () => {
    expect(after('a,b\n1,2\n').seen.values).toEqual([{ a: '1', b: '2' }])
    const { handover } = openReader('csv', { types: true }).reader
    expect(handover.readToBoundary(Buffer.from('a,a\r\n1,2\r\n'), 0, 0)).toBe(5)
    expect(handover.boundary()).toEqual({
      kind: 'rows',
      delimiter: ',',
      columns: ['a', 'a_2'],
      typed: true,
      numbers: false,
      asArrays: false,
    })
    expect(handover.line()).toBe(2)
  })

  test('a stall settles a guess', () => {
    const { reader, seen } = after('a;b\n1;2\n')
    expect(seen.values).toEqual([])
    reader.stall()
    expect(seen.values).toEqual([{ a: '1', b: '2' }])
  })

  test('a stall settles nothing while no record waits', () => {
    const { reader, seen } = after('Stock\n')
    reader.stall()
    reader.read(Buffer.from('a,b\n1,2\n'))
    expect(seen.values).toEqual([{ a: '1', b: '2' }])
  })

  test.each([{ W: true }, { comment: '#' }, { quote: "'" }, { delimiter: '§' }])(
    '%j allows no handover',
    (options) => {
      expect(openReader('csv', options).reader.handover).toBeUndefined()
    },
  )
})

describe('a stray quote', () => {
  const input = 'a,b\n1,"open\n2,two\n3,"three"\n'

  test('costs one row of csv, and the lines that it swallowed are read', () => {
    const { values, lines, bad } = read('csv', input)
    expect(values.map(({ b }) => b)).toEqual(['two', 'three'])
    expect(lines).toEqual([3, 4])
    expect(bad).toEqual([{ message: expect.stringContaining('opens cell 2'), line: 2, text: '1,"open' }])
  })

  test('is text in tsv', () => {
    expect(read('tsv', input.replaceAll(',', '\t')).values.map(({ b }) => b)).toEqual([
      '"open',
      'two',
      'three',
    ])
  })

  test('is given up at --max-record, before the input ends', () => {
    const { reader, seen } = openReader('csv', { maxRecord: 1024 })
    reader.read(Buffer.from(`a,b\n1,"open\n${'2,x\n'.repeat(300)}`))
    expect(seen.bad).toMatchObject([{ message: expect.stringContaining('--max-record (1K)'), line: 2 }])
    expect(seen.values).toHaveLength(300)
  })

  test('in the header does not make the next row the header', () => {
    const { values, bad } = read('csv', '"a"x,b\n1,2\n')
    expect([values, bad.length]).toEqual([[{ '"a"x': '1', b: '2' }], 1])
  })

  // These would not end in time if an open row were scanned again with each read.
  test('and cells over many reads take linear time', () => {
    expect(read('csv', `a,b\n1,"${'line\n'.repeat(400_000)}"\n`, {}, [64]).values).toHaveLength(1)
    expect(read('csv', `a,b\n${'"x\ny",'.repeat(200_000)}z\n1,2\n`, {}, [64]).lines).toEqual([200_003])
  })
})

describe('rows', () => {
  test.each([
    ['a,a,a_2\n1,2,3\n', {}, '{"a":"1","a_3":"2","a_2":"3"}'],
    [',,x\n1,2,3\n', {}, '{"":"1","_2":"2","x":"3"}'],
    ['a,_3\n1,2,3\n', { F: true }, '{"a":"1","_3":"2","_3_2":"3"}'],
    ['b,2024,1\nx,y,z,w\n', { F: true }, '{"b":"x","2024":"y","1":"z","_4":"w"}'],
    ['"});throw 1//","\u2028\\"\n1,2\n', {}, '{"});throw 1//":"1","\u2028\\\\":"2"}'],
    ['a,b\r\r\n1,2\r\r\n', {}, '{"a":"1","b":"2"}'],
    [' \na,b\n  \n1,2\n', {}, '{"a":"1","b":"2"}'],
    ['a,b\n 7 ,\n', { W: true, I: true, types: true }, '{"a":7,"b":null}'],
    ['a\tb\n1\t2\n', { D: 'tab' }, '{"a":"1","b":"2"}'],
    ['a,b\n1\n', { fixedLength: false }, '{"a":"1","b":null}'],
    ['a,b\n"C:\\dir","\\\\\\""\n', { C: '\\' }, '{"a":"C:\\\\dir","b":"\\\\\\""}'],
    ['a,b\n"x\ny",2\n', { by: 'line' }, '{"a":"x\\ny","b":"2"}'],
  ])('%j with %j', (input, options, json) => {
    expect(read('csv', input, options)).toMatchObject({ json: [json], bad: [] })
  })

  test('invalid UTF-8 costs the whole row, whose bytes are kept', () => {
    const row = Buffer.concat([Buffer.from('é,"x\n'), Buffer.from([0xff]), Buffer.from('"')])
    const { lines, bad } = read('csv', Buffer.concat([Buffer.from('a,b\n'), row, Buffer.from('\n1,2\n')]))
    expect(lines).toEqual([4])
    expect(bad).toMatchObject([{ line: 2, text: row }])
  })

  test('a header that is skipped or renamed cannot be written back', () => {
    expect(read('ssv', 'A B\n1 2\n').style.wouldLose).toBe('the skipped header')
    expect(read('csv', 'a,a\n1,2\n').style.wouldLose).toBe('repeated column names')
  })
})

test('--types converts only what is written back as the same text', () => {
  const converted = [
    '0',
    '-1.5',
    '1e+21',
    '9007199254740991',
    '9007199254740993',
    '-9007199254740993',
    'false',
  ]
  expect(converted.map(typedCell)).toEqual([
    0,
    -1.5,
    1e21,
    2 ** 53 - 1,
    2n ** 53n + 1n,
    -(2n ** 53n) - 1n,
    false,
  ])
  const kept = ['', '-', '-0', '1 ', '0x10', 'NaN', '-Infinity', '1e999', '0.10', '09007199254740993', '1e21']
  expect(kept.map(typedCell)).toEqual(kept)
})
