import { isUtf8 } from 'node:buffer'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import {
  compactContainer,
  compactJson,
  cutSizes,
  damaged,
  jsonRun,
  numberText,
  openReader,
  outline,
  read,
  scrap,
  spread,
  whiteSpace,
} from './support.js'

const MEBIBYTE = 2 ** 20

describe('valid input', () => {
  test('is read exactly, in any layout and with comments', () => {
    const comments = fc.array(fc.constantFrom('', '/* "é]\n*/', '// [\r', '/***/'), { minLength: 1 })
    fc.assert(
      fc.property(compactContainer, fc.oneof(whiteSpace, comments), cutSizes, (json, gaps, sizes) => {
        expect(outline(spread(json, gaps), { sizes })).toEqual([json])
      }),
    )
  })

  test('keeps every spelling of a number that stands alone in its record', () => {
    fc.assert(
      fc.property(fc.array(numberText, { minLength: 20, maxLength: 20 }), (numbers) => {
        const lines = numbers.map((number) => `[${number}]`)
        expect(outline(lines.join('\n'))).toEqual(lines)
      }),
    )
  })

  test('is just what JSON.parse accepts, with --strict --lossy', () => {
    fc.assert(
      fc.property(damaged(compactJson, 2), (bytes) => {
        const text = Buffer.concat([Buffer.from('['), bytes, Buffer.from(']')])
        const found = outline(text, { strict: true, lossy: true })
        const isAccepted = found.length === 1 && !found[0].startsWith('bad')
        let expected
        try {
          expected = isUtf8(text) ? JSON.stringify(JSON.parse(text.toString())) : undefined
        } catch {}
        expect(isAccepted ? found[0] : undefined).toBe(expected)
      }),
    )
  })

  test.each([
    ['{"a":1}\n\ufeff{"a":2}\n', ['{"a":1}', '{"a":2}']],
    ['1 // one\n/* two */ 2 /* and\n */ 3', ['1', '2', '3']],
    ['\x1e1\n\x1e"a"\x1e[]', ['1', '"a"', '[]']],
    ['1 {"a":\n2} 3', ['1', '{"a":2}', '3']],
    ['{"b":1,"\\u0031":2,}', ['{"b":1,"1":2}']],
    ['// nothing', []],
  ])('%j', (input, expected) => {
    expect(outline(input)).toEqual(expected)
  })

  test('an array or object is passed on as it closes, and a scalar at the end of its line', () => {
    const { reader, events } = openReader()
    const counts = ['[1', ']', ' "a"', ' 2', '\r'].map(
      (piece) => (reader.read(Buffer.from(piece)), events.length),
    )
    expect(counts).toEqual([0, 1, 1, 1, 3])
  })

  test('nothing is passed on once the sink has stopped', () => {
    const { reader, events, sink } = openReader()
    sink.record = (value) => (sink.stopped = events.push(value) === 2)
    reader.read(Buffer.from('1\n2\n3\noops\n'))
    reader.end()
    expect(events).toEqual([1, 2])
  })
})

describe('recovery', () => {
  test.each([
    ['a scalar before garbage takes its whole line along', '200 {"a":1} OK\n2', ['bad 1', '2']],
    ['a scalar before a value that breaks on a later line counts', '1 [\n x\n2', ['1', 'bad 1', '2']],
    ['a date is not three numbers', '2024-01-02\n1', ['bad 1', '1']],
    ['a comment that never closes', '/* a\n1\n2', ['bad 1', '1', '2']],
    ['a string that never closes', '{"a":"x\n{"b":1}', ['bad 1', '{"b":1}']],
    ['two cut lines', '[1,\n[2,\n[3]\n', ['bad 1', 'bad 2', '[3]']],
    ['CRLF and CR', '[\r\n1\r\n}\r2\r\nx', ['bad 1', '1', 'bad 3', '2', 'bad 5']],
    ['a lone comma', '[,]\n{,}\n[1,,]', ['bad 1', 'bad 2', 'bad 3']],
  ])('%s', (_, input, expected) => {
    expect(outline(input)).toEqual(expected)
  })

  test('a value of more than 1 MiB is not read again', () => {
    const input = (padding) => `["${'x'.repeat(padding)}",\n[1],\n[2] [3]\n[4]\n`
    const sizes = [50_000]
    expect(outline(input(MEBIBYTE - 100), { sizes })).toEqual(['bad 1', '[1]', 'bad 2', '[2]', '[3]', '[4]'])
    expect(outline(input(MEBIBYTE), { sizes })).toEqual(['bad 1', '[4]'])
  })

  test('after a match, the line of the fault itself may begin the next record', () => {
    expect(outline('[1,2\n[3]\n', { path: '.[]' })).toEqual(['1', '2', 'bad 1', '3'])
  })

  test('a number at the very end of a broken document may be cut short, and is no match', () => {
    expect(outline('[12,34', { path: '.[]' })).toEqual(['12', 'bad 1'])
  })

  test('lines that each swallow all the rest are not all read again', () => {
    const input = '/*\n'.repeat(200_000)
    const reports = read(input)
    expect(reports.length).toBeLessThan(100)
    expect(reports.map(({ text }) => text + '\n').join('')).toBe(input)
  })

  test('the text of a report is all that was skipped', () => {
    expect(read('{\n  "a": oops\n}\n\n[1] x\r\n2').map(({ text }) => text)).toEqual([
      '{\n  "a": oops\n}\n',
      '[1]',
      'x',
      '2',
    ])
    const bytes = Buffer.from('"caf\xe9"', 'latin1')
    expect(read(bytes)[0].text).toEqual(bytes)
  })

  test('a failed read drops the record that it cut short, and nothing else', () => {
    expect(outline('[1]\n23', { cutOff: true })).toEqual(['[1]'])
    expect(outline('[1]\n"a" ', { cutOff: true })).toEqual(['[1]'])
    expect(outline('[1,\n[2]\n', { cutOff: true })).toEqual(['bad 1', '[2]'])
    expect(outline('x\n  y', { cutOff: true })).toEqual(['bad 1'])
  })
})

describe('messages', () => {
  test.each([
    ['{"é😀":1 x}', 'expected "," or "}" at column 9, found "x"'],
    ['{\n  "a" 1}', 'expected ":" at line 3, column 7, found "1"'],
    ['[1', 'expected "," or "]", found the end of the input'],
    ['["a\n', 'expected a closing quote at column 4, found the end of the line'],
    ['{a:1}', 'expected a key or "}" at column 2, found "a"; JSON keys need double quotes'],
    ["['a']", `expected a value or "]" at column 2, found "'"; JSON strings need plain double quotes`],
    ['[None]', 'expected a value at column 2, found "None"; JSON spells these true, false and null'],
    ['[007]', 'expected a value at column 2, found "007"; a number cannot have leading zeros'],
    ['["C:\\dir"]', 'invalid escape at column 5; a backslash itself is written \\\\'],
    ['["a\tb"]', 'control character in a string at column 4, found U+0009; write it as \\t'],
    ['\x1b[0m', 'expected a value at column 1, found U+001B'],
    ['1,', 'expected a value at column 2, found ","; outside an array, values have no commas between them'],
  ])('%j', (input, message) => {
    expect(read('0\n' + input)[1]).toMatchObject({ message, line: 2 })
  })

  test.each([
    ['id,name\n1,Ida', '--from csv'],
    ['"id";"name"', '--from csv'],
    ['1,2,3', '--from csv'],
    ['id\tname', '--from tsv'],
    ['---\na: 1', '--from yaml'],
    ['name: Ida', '--from yaml'],
    ['[package]\nname = "a"', '--from toml'],
    ['level=info msg="a, b"', '--from logfmt'],
    ['<!DOCTYPE html>', 'HTML'],
    ['```json', 'Markdown'],
    ['Starting up', '--from text'],
  ])('a first line like %j suggests %s', (input, advice) => {
    expect(read(input, { sizes: [1] })[0].message).toContain(advice)
  })
})

describe('limits', () => {
  test.each(['[1,2,3,45]', '"12345678"', '1234567890'])('%s is just within ten bytes', (json) => {
    expect(outline(`${json}\n1`, { maxRecord: 10 })).toEqual([json, '1'])
    expect(outline(`${json}\n1`, { maxRecord: 9 })).toEqual(['bad 1', '1'])
  })

  test('depth counts arrays and objects', () => {
    expect(outline('[{"a":1}]\n[{"a":[]}]\n1', { maxDepth: 2 })).toEqual(['[{"a":1}]', 'bad 2', '1'])
  })

  test('a record is reported as soon as it is too large', () => {
    const { reader, events } = openReader({ maxRecord: 1024 })
    reader.read(Buffer.from('["' + 'x'.repeat(1024)))
    expect(events).toMatchObject([{ message: expect.stringMatching(/--max-record \(1K\).*path/) }])
  })

  test('with a path, the limit is for each match, and costs only that match', () => {
    const input = '{"note":"longer than the limit","rows":[[1],\n[1,2,3,4,5,6],[2]]}'
    expect(outline(input, { path: '.rows[]', maxRecord: 8 })).toEqual(['[1]', 'bad 2', '[2]'])
  })

  test.each([
    ['a string that no path wants', { path: '.rows[]' }, '{"blob":"', 'x'],
    ['matches', { path: '..id' }, '[', '{"id":0},'.padEnd(1024)],
    ['a record past the limit', { maxRecord: 1000 }, '["', 'x'],
    ['an endless key', { path: '.a[]', maxRecord: 1000 }, '{"', 'x'],
    ['an endless bad line', { maxRecord: 1000 }, '?', 'x'],
    ['a comment', {}, '/*', 'x'],
  ])('memory stays flat over %s', (_, options, start, filler) => {
    const { reader } = openReader(options)
    const block = Buffer.alloc(MEBIBYTE / 4, filler)
    reader.read(Buffer.from(start))
    const before = process.memoryUsage().arrayBuffers
    for (let count = 0; count < 96; count++) reader.read(block)
    expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(12 * MEBIBYTE)
  })
})

describe('damaged input', () => {
  const options = fc.record(
    {
      strict: fc.boolean(),
      maxRecord: fc.integer({ min: 1, max: 80 }),
      maxDepth: fc.integer({ min: 1, max: 3 }),
      path: fc.constantFrom('.[]', '..a', '.[].a[]', '$[-1]', "$['b','a']", '$[?@.a]'),
      cutOff: fc.boolean(),
    },
    { requiredKeys: [] },
  )
  const noise = fc.array(scrap, { maxLength: 40 }).map((scraps) => Buffer.concat(scraps))

  test('gives the same however it is cut', () => {
    fc.assert(
      fc.property(fc.oneof(damaged(jsonRun), noise), options, cutSizes, (input, options, sizes) => {
        const whole = read(input, options)
        expect(read(input, { ...options, sizes })).toEqual(whole)
        expect(read(input, { ...options, sizes: [1] })).toEqual(whole)
        const withoutText = whole.map((event) => ({ ...event, text: undefined }))
        expect(read(input, { ...options, sizes, keepsText: false })).toEqual(withoutText)
      }),
    )
  })

  test('has each byte in one record or one report', () => {
    const meaningful = (bytes) => bytes.toString('latin1').replace(/^\xef\xbb\xbf|[ \t\r\n]/g, '')
    fc.assert(
      fc.property(fc.oneof(damaged(jsonRun), noise), (bytes) => {
        const input = Buffer.concat([Buffer.from('\n'), bytes])
        const texts = read(input, { strict: true }).map(({ text }) => Buffer.from(text))
        expect(meaningful(Buffer.concat([Buffer.from('\n'), ...texts]))).toBe(meaningful(input))
      }),
    )
  })

  test('costs no line but the damaged one', () => {
    const lines = fc.array(compactContainer, { maxLength: 4 })
    fc.assert(
      fc.property(lines, damaged(compactContainer), lines, (before, broken, after) => {
        const input = Buffer.concat(
          [...before, broken, ...after].flatMap((line) => [Buffer.from(line), Buffer.from('\n')]),
        )
        const found = outline(input, { strict: true })
        expect(found.slice(0, before.length)).toEqual(before)
        expect(found.slice(found.length - after.length)).toEqual(after)
      }),
    )
  })
})

describe('style', () => {
  function styleOf(input) {
    const { reader } = openReader({ inPlace: true })
    reader.read(Buffer.from(input))
    reader.end()
    return reader.style()
  }

  test.each([
    ['{"a":1}\n{"a":2}\n', undefined],
    ['{}\n{\r\n\t"a": [\r\n\t\t1]}', '\t'],
    ['{\n\n    "a": "a sample that ends earl', '    '],
  ])('the indent of %j', (input, spaces) => {
    expect(styleOf(input).writerOptions.spaces).toBe(spaces)
  })

  test.each([
    ['{"a":"//","b":[1.0,],"c":{"a":1}}', undefined],
    ['[1] // note', 'comments'],
    ['[{"a":1,"\\u0061":2}]', 'repeated keys'],
    ['[-Infinity]', 'NaN or Infinity'],
    ['1e999', 'spelling of numbers'],
  ])('what %j would lose', (input, lost) => {
    expect(styleOf(input).wouldLose).toBe(lost)
  })
})

describe('chunks', () => {
  function readChunks(chunks, options) {
    const { reader, events } = openReader({ from: 'fromChunks', ...options })
    reader.read(
      chunks,
      chunks.map((_, index) => 10 * (index + 1)),
    )
    reader.end()
    return events.map(({ json, line }) => json ?? `bad ${line}`)
  }

  test('each is an input of its own', () => {
    expect(readChunks(['[1.0]', '', ' ', '[1,', '2]', '[NaN,] 3'])).toEqual([
      '[1.0]',
      'bad 40',
      'bad 50',
      '[null]',
      '3',
    ])
  })

  test('a broken object is one report, but whole lines are recovered', () => {
    expect(readChunks(['{a:\n0}', '1\nx\n2\n'])).toEqual(['bad 10', '1', 'bad 21', '2'])
  })

  test('limits, --strict and paths hold', () => {
    expect(
      readChunks(['[[1]]', '[[[]]]', '"ééééé"', '[1,]'], { maxDepth: 2, maxRecord: 11, strict: true }),
    ).toEqual(['[[1]]', 'bad 20', 'bad 30', 'bad 40'])
    expect(readChunks(['[1,2]', '[3]'], { path: '.[]' })).toEqual(['1', '2', '3'])
  })
})
