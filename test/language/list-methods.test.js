import fc from 'fast-check'
import { expect, test } from 'vitest'
import { pxi } from '../support/command.js'
import { run } from './support.js'
import { runsTimes } from '../support/runs.js'

const item = fc.constantFrom('1', '1.0', '1e0', '3.10', '3.1', '-2.50', '7')
const index = fc.constantFrom('0', '1', '2', '-1', '-9', '9', '1.5', '"1"', 'undefined')
const indices = fc.array(index, { maxLength: 2 }).map((each) => each.join(', '))
const call = fc.oneof(
  fc.constantFrom('shift()', 'unshift("a", "b")', 'reverse()', 'toReversed()', 'concat(x, "a", [["b"]])'),
  fc.constantFrom('filter((n, i) => i % 2)', 'sort((a, b) => b - a)', 'toSorted((a, b) => a - b)'),
  fc
    .tuple(fc.constantFrom('slice', 'splice', 'toSpliced'), indices)
    .map(([name, args]) => `${name}(${args})`),
  fc.tuple(index, index).map(([start, count]) => `splice(${start}, ${count}, "a")`),
)

test('spellings move as the same method moves their texts', () =>
  fc.assert(
    fc.asyncProperty(fc.array(item, { maxLength: 6 }), call, async (texts, call) => {
      // `concat` looks no further if its own array has no spelling.
      const items = ['0.0', ...texts]
      const stage = `x => [x, [x.${call}].find(Array.isArray) ?? null]`
      const expected = JSON.stringify(new Function(`return ${stage}`)()([...items]))
      expect(await run(stage, `[${items}]`)).toBe(expected.replace(/"([-\d][^"]*)"/g, '$1'))
    }),
    runsTimes(4),
  ))

test.each([
  ['.no.slice(1).concat(2)', ''],
  ['x => x.no?.a.slice(1)', ''],
  ['.s.slice(1)', '"bc"'],
  ['x => ({...x, slice() { return this.n }}).slice()', '1'],
  ['[.l.shift(), .l.unshift(0), .l]', '[1,2,[0,2.0]]'],
])('%s is still JavaScript', async (stage, expected) => {
  expect(await run(stage, '{"s":"abc","n":1.0,"l":[1.0,2.0]}')).toBe(expected)
})

test('a failed call is quoted as it was written', () => {
  expect(pxi(['x => x.a.sort()'], { stdin: '{"a":1}' }).stderr).toContain('): x.a.sort is not a function')
})

test('an edit of a YAML list leaves the other items as they were', () => {
  const stdin = 'v:\n  - 3.9\n  - 3.10\n  - 0644\n'
  const { stdout } = pxi(['.v = .v.filter(n => n !== 3.9)', '--from', 'yaml', '--to', 'yaml'], { stdin })
  expect(stdout).toBe('v:\n  - 3.10\n  - 0644\n')
})
