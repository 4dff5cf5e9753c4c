import { describe, expect, test } from 'vitest'
import { visible, visibleLines } from '../../src/engine/values/visible.ts'
import { pxi } from '../support/command.js'
import { openReader, read, textOf } from './harness.js'

describe('lines', () => {
  test.each([
    ['a\nb\r\nc', ['a', 'b', 'c']],
    ['a\rb\r\rc\r', ['a', 'b', '', 'c']],
    ['start\n10%\r99%\ndone\n', ['start', '10%\r99%', 'done']],
    ['start\r\n10%\r99%\r\n', ['start', '10%\r99%']],
  ])('%j', (input, lines) => {
    expect(read('text', input).values).toEqual(lines)
    expect(read('text', input, {}, [1]).values).toEqual(lines)
  })

  test('invalid UTF-8 costs one line, whose bytes are kept', () => {
    const { values, lines, bad } = read('text', Buffer.from('ok\ncaf\xe9\n\xc3\xa9\n', 'latin1'))
    expect({ values, lines }).toEqual({ values: ['ok', 'é'], lines: [1, 3] })
    expect(bad).toEqual([
      { message: expect.stringContaining('--encoding'), line: 2, text: Buffer.from('caf\xe9', 'latin1') },
    ])
  })

  test('a separator cuts from the left, and lines are still counted', () => {
    const { values, lines } = read('text', 'a\nb\n\n\nc\n\nd', { by: 'line', separator: '\\n\\n' })
    expect({ values, lines }).toEqual({ values: ['a\nb', '\nc', 'd'], lines: [1, 4, 7] })
  })
})

test.each([
  [{ by: 'line' }, 'x'.repeat(20), '\nnext\n', 'next'],
  [{ by: 'line', separator: ';' }, 'x'.repeat(20), ';next', 'next'],
  [{ by: 'jsonObj' }, `{"a":"${'}'.repeat(20)}`, '"} {"b":1}', '{"b":1}'],
])('%j reports a chunk past --max-record before it ends, and reads on', (options, start, rest, next) => {
  const { reader, seen } = openReader('text', { ...options, maxRecord: 10 })
  reader.read(Buffer.from(start))
  expect(seen.bad).toMatchObject([{ message: expect.stringContaining('--max-record (10 bytes)'), line: 1 }])
  reader.read(Buffer.from(rest))
  reader.end()
  expect([seen.values, seen.bad.length]).toEqual([[next], 1])
})

test.each(['auto', 'line', 'jsonObj'])('%s calls the reader for each read and at the end', (by) => {
  const batches = []
  const definition = {
    fromChunks: () => ({ read: (chunks) => batches.push(chunks), end: () => batches.push('end') }),
  }
  read(definition, '{"a":1}\n', { by }, [4])
  expect(batches).toEqual([[], ['{"a":1}'], [], 'end'])
})

test('--separator alone selects the line chunker, under a path too', () => {
  expect(pxi(['--separator', ';', '.[]'], { stdin: '[1];[2]' })).toMatchObject({
    stdout: '1\n2\n',
    stderr: '',
  })
})

test('id keeps a character whole that a read cuts', () => {
  expect(read('id', 'a😀b', { by: 'id' }, [3]).values).toEqual(['a', '😀b'])
})

test.each([
  ['text', 'whole\nhal', ['whole']],
  ['csv', 'a,b\n1,2\n3,4', [{ a: '1', b: '2' }]],
  ['csv', 'a,b\n1,2\n3,"x\n', [{ a: '1', b: '2' }]],
  ['yaml', 'a: 1\n---\na: 2\n', [{ a: 1 }]],
  ['toml', 'a = 1\n', []],
])('%s drops the record that a failed read cuts off', (format, input, values) => {
  const { reader, seen } = openReader(format)
  reader.read(Buffer.from(input))
  reader.end(true)
  expect([seen.values, seen.bad]).toEqual([values, []])
})

test('a field named toString does not break the string writer', async () => {
  expect(await textOf('string', [{ toString: 'x' }, Object.create(null), 2n])).toBe(
    '[object Object]\n[object Object]\n2\n',
  )
})

describe('on a terminal', () => {
  test('control characters are escaped, and other text is not', () => {
    expect(visible('é\x1b[2J\n\t\x9b\u202e😀')).toBe('é\\u001b[2J\\n\\t\\u009b\\u202e😀')
    expect(visibleLines('a\n\tb\r')).toBe('a\n\tb\\r')
  })

  test.each(['csv', 'tsv', 'yaml', 'toml', 'logfmt', 'table', 'markdown', 'inspect', 'string', 'id'])(
    '%s passes none on from the data',
    async (format) => {
      const text = 'a\x1b]0;title\x07\x9b2J\r'
      const record = { [text]: text, list: [text], error: new Error(text), toString: () => text }
      const written = await textOf(format, [record], {}, { terminal: true })
      expect(written).toContain('title')
      expect(written).not.toMatch(/[\x07\x1b\x9b\r]/)
    },
  )
})
