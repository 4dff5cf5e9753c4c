// A computed key, or a function that looks at its place, takes the general way, which defines the result.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { runOn } from '../support/engine.js'
import { runsTimes } from '../support/runs.js'

const { json } = fc.letrec((tie) => ({
  scalar: fc.constantFrom('1', '1.50', '-0', '"s"', 'null', '12345678901234567890'),
  object: fc
    .uniqueArray(fc.tuple(fc.constantFrom('a', 'a', 'b', '7'), tie('json')), { selector: ([key]) => key })
    .map((members) => `{${members.map(([key, value]) => `"${key}":${value}`).join()}}`),
  array: fc.array(tie('json'), { maxLength: 3 }).map((items) => `[${items.join()}]`),
  json: fc.oneof({ maxDepth: 3 }, tie('scalar'), tie('object'), tie('object'), tie('array')),
}))
const record = fc.oneof(
  json,
  fc.array(json, { maxLength: 2 }).map((items) => `{"a":[${items.join()}],"b":1.0}`),
)
const input = fc.array(record, { minLength: 12, maxLength: 12 }).map((lines) => lines.join('\n'))
const rest = fc.constantFrom('[]', '[].a', '[].b.a', '[][]', '.a[]', '[].a[].b')

async function expectSame(text, quick, general) {
  const outcome = async (stage) => {
    // The first stage lets a change to a shared value show.
    const stages = ['x => x?.a ? ((x.same = x.a), x) : x', stage]
    const { stdout, said } = await runOn(text, { stages, options: { noWarnings: true } })
    return [stdout, said.length]
  }
  expect(await outcome(quick)).toEqual(await outcome(general))
}

test('an assignment through a fixed path', async () => {
  const edit = fc.constantFrom(' *= 2', ' = 1.5', ' ??= {n: 1}', '++', ' = .b', ' = undefined')
  const property = fc.asyncProperty(input, rest, edit, (text, steps, change) =>
    expectSame(text, `.a${steps}${change}`, `.["" + "a"]${steps}${change}`),
  )
  await fc.assert(property, runsTimes(0.4))
})

test('an update with a pure function', async () => {
  const change = fc.constantFrom('x * 2', 'x', '.a', '[x]', '.n = 1', 'x.trim()')
  const steps = fc.oneof(rest, fc.constantFrom('', '.b'))
  const property = fc.asyncProperty(input, steps, change, (text, path, code) =>
    expectSame(text, ['update', `.a${path}`, code], ['update', `.a${path}`, `$line; ${code}`]),
  )
  await fc.assert(property, runsTimes(0.4))
})
