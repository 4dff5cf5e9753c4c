// A worker starts at whatever boundary the kernel finds, so a wrong one would give a stage the inside of a record.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createSharedKernel, Kernel } from '../../src/engine/tuned/kernel.ts'
import { findBoundary } from '../../src/engine/tuned/reading/boundaries.ts'
import { openReader, read } from '../formats/harness.js'
import { runsTimes } from '../support/runs.js'
import { delimited, jsonLines } from './inputs.js'

const shared = createSharedKernel(1, 2 ** 20)
const kernel = new Kernel(shared, 0)

/** The offsets of all boundaries, each found from the one before, and that of the last as found at once. */
function boundariesIn(bytes, boundary) {
  const [start, end] = [shared.free, shared.free + bytes.length]
  bytes.copy(kernel.bytes, start)
  const all = []
  for (let at = start; (at = findBoundary(kernel, boundary, at, at + 1, end));) all.push(at - start)
  const last = findBoundary(kernel, boundary, start, end, end)
  return last ? [...new Set([...all, last - start])] : all
}

const text = (...pieces) =>
  fc
    .array(fc.constantFrom(...pieces), { maxLength: 120, size: 'max' })
    .map((parts) => Buffer.from(parts.join('')))

test('the delimited reader is between rows at each boundary', () => {
  const quotes = text('"', '""', ',', ',', '\n', '\n', '\r\n', '\r', 'a', '"a,\nb"', 'x'.repeat(29))
  const input = fc.oneof(
    delimited,
    quotes.map((bytes) => ({ bytes, delimiter: ',' })),
  )
  let found = 0
  fc.assert(
    fc.property(input, fc.constantFrom('csv', 'tsv'), ({ bytes, delimiter }, format) => {
      const { reader } = openReader(format, { ddelimiter: delimiter, skipLines: 0 })
      reader.read(Buffer.from(`a${delimiter}b\n1${delimiter}2\n`))
      let from = 0
      for (const at of boundariesIn(bytes, { kind: 'rows', delimiter })) {
        reader.read(Buffer.from(bytes.subarray(from, (from = at))))
        expect(reader.handover.boundary(), `at ${at}`).toBeDefined()
        found++
      }
    }),
    runsTimes(5),
  )
  expect(found).toBeGreaterThan(fc.readConfigureGlobal().numRuns)
})

test('from each boundary, the JSON reader finds the same last records as from the start', () => {
  const comments = text(
    '{"a":1}\n',
    '{"a":"/*"}\n',
    '[\n',
    ',\n',
    ']\n',
    '/*\n',
    '*/\n',
    '// }\n',
    '1',
    '"\\"',
    '\n',
  )
  let found = 0
  fc.assert(
    fc.property(fc.oneof(jsonLines, comments), (bytes) => {
      const whole = read('json', bytes).json
      for (const at of boundariesIn(bytes, { kind: 'jsonLines' }).slice(0, 12)) {
        const later = read('json', bytes.subarray(at)).json
        expect(whole.slice(whole.length - later.length), `at ${at}`).toEqual(later)
        found++
      }
    }),
    runsTimes(3),
  )
  expect(found).toBeGreaterThan(fc.readConfigureGlobal().numRuns)
})

test('the boundaries in an array are just after its own commas, and end with it', () => {
  const awkward = fc.string({ unit: fc.constantFrom(...'\\",[]{}/ ', 'x'.repeat(31)) })
  const elements = fc.array(fc.oneof(fc.jsonValue(), awkward, fc.array(awkward)), {
    minLength: 1,
    size: 'medium',
  })
  fc.assert(
    fc.property(elements, fc.constantFrom(0, 2), (values, indent) => {
      const texts = values.map((value) => JSON.stringify(value, null, indent))
      let offset = 0
      const expected = texts.slice(0, -1).map((each) => (offset += Buffer.byteLength(each) + 1))
      expect(boundariesIn(Buffer.from(`${texts}],"more":[1,2,3]`), { kind: 'jsonElements' })).toEqual(
        expected,
      )
    }),
    runsTimes(3),
  )
})
