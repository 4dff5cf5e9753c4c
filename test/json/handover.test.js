import { isUtf8 } from 'node:buffer'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseJson } from '../../src/engine/formats/json/parse.ts'
import { stringifyJson } from '../../src/engine/formats/json/stringify.ts'
import { compactJson, damaged, jsonRun, openReader, pieces, read, spread, whiteSpace } from './support.js'

const lineEnds = (text) => text.match(/\r\n|\r|\n/g)?.length ?? 0

function strictValue(bytes) {
  try {
    return isUtf8(bytes) ? stringifyJson(parseJson(bytes.toString())) : undefined
  } catch {
    return undefined
  }
}

/** A stand-in for the kernel: the first whole line or element of `bytes`, if it is strictly valid. */
function takeOne(boundary, bytes) {
  const terminator = boundary.kind === 'jsonLines' ? '\n' : ','
  for (let end = bytes.indexOf(terminator); end >= 0; end = bytes.indexOf(terminator, end + 1)) {
    const json = strictValue(bytes.subarray(0, end))
    const text = bytes.toString('utf8', 0, end + 1)
    if (boundary.kind === 'jsonLines' && (json === undefined || lineEnds(text) > 1)) return undefined
    if (json !== undefined) return { json, text, length: end + 1 }
  }
}

function readWithKernel(input, sizes, leads, options) {
  const { reader, events } = openReader({ ...options, keepsText: false })
  const { handover } = reader
  let skips = 0
  let turn = 0
  for (const block of pieces(input, sizes)) {
    for (let at = 0; at < block.length;) {
      const boundary = handover.boundary()
      const taken = boundary && takeOne(boundary, block.subarray(at))
      if (!taken) {
        at = handover.readToBoundary(block, at, Math.min(at + leads[turn++ % leads.length], block.length))
        if (at < block.length) expect(handover.boundary()).toBeDefined()
        continue
      }
      const line = handover.line() + lineEnds(/^\s*/.exec(taken.text)[0])
      events.push({ json: taken.json, line })
      handover.skip(block.subarray(at, (at += taken.length)), lineEnds(taken.text), 1)
      skips++
    }
  }
  reader.end()
  return { events, skips }
}

const blockSizes = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 })
const leads = fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1 })
const document = fc
  .tuple(fc.array(compactJson, { minLength: 3 }), whiteSpace)
  .map(([rows, gaps]) => spread(`{"n":[1,2],"rows":[${rows}]}\n`, gaps))

test.each([
  ['lines', jsonRun, {}],
  ['elements', fc.tuple(document, document).map((both) => both.join('')), { path: '.rows[]' }],
])('skipping %s changes no record, report, line, column or index', (_, text, options) => {
  let allSkips = 0
  fc.assert(
    fc.property(damaged(text), blockSizes, leads, (input, sizes, leads) => {
      const { events, skips } = readWithKernel(input, sizes, leads, options)
      const plain = read(input, { ...options, keepsText: false })
      expect(events).toHaveLength(plain.length)
      expect(plain).toMatchObject(events)
      allSkips += skips
    }),
  )
  expect(allSkips).toBeGreaterThan(10)
})

test('after a bad line, the boundary is at the start of the next', () => {
  const { handover } = openReader().reader
  expect(handover.readToBoundary(Buffer.from('oops\r\n{"a":1}\n'), 0, 1)).toBe(6)
  expect(handover.boundary()).toEqual({ kind: 'jsonLines' })
  expect(handover.line()).toBe(2)
})

test('a boundary is found far into a block', () => {
  const { handover } = openReader().reader
  expect(handover.readToBoundary(Buffer.from(`"${'x'.repeat(9997)}"\n1\n`), 0, 1)).toBe(10_000)
})

test.each([
  [
    '.rows[].user.id',
    '{"rows":[{"user":{"id":1}},',
    { kind: 'jsonElements', depth: 2, suffix: ['user', 'id'] },
  ],
  ['$[*].a[*]', '[{"a":[1,', { kind: 'jsonElements', depth: 3, suffix: [] }],
  ['.rows[].id', '{"rows":[{},', undefined],
  ['.rows[]', '{"rows":[1, ', undefined],
  ['.rows[]', '{"rows":{"a":1,', undefined],
  ['.[][0]', '[[1],', undefined],
  ['.[].length', '[[1],', undefined],
  ['..[]', '[1,', undefined],
  ['$[*].a{b}', '[{"a":{"b":1}},', undefined],
])('the boundary of %s after %s', (path, input, expected) => {
  const { reader } = openReader({ path })
  reader.read(Buffer.from(input))
  expect(reader.handover.boundary()).toEqual(expected)
})
