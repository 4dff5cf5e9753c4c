// Copies by generated literals, against the general code, which the first record of each shape takes.
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { runOn } from '../support/engine.js'
import { runsTimes } from '../support/runs.js'

const { object } = fc.letrec((tie) => ({
  object: fc
    .uniqueArray(fc.tuple(fc.constantFrom('a', 'a', 'b', 'b', 'c', 'a.b', '7', '__proto__'), tie('json')), {
      selector: ([key]) => key,
      maxLength: 3,
    })
    .map((members) => `{${members.map(([key, value]) => `"${key}":${value}`).join()}}`),
  json: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom('1', '1.50', '"s"', 'null', '[1,2]', '[{"a":1},2.0]', '{"b":[1,{}]}'),
    tie('object'),
  ),
}))

test.each([
  [[['rename', 'd=a.b']]],
  [[['rename', 'b=a,a=b,c=a.b']]],
  [[['explode', 'a'], 'x => { if (x.b?.b) x.b.b += "!"; return x }']],
  [[['explode', 'a.b'], 'x => { if (x.a) x.a.c += "!"; return x }']],
])('%j', async (stages) => {
  const property = fc.asyncProperty(object, async (line) => {
    const run = async (input) => (await runOn(input, { stages, options: { noWarnings: true } })).stdout
    expect(await run(`${line}\n`.repeat(5))).toBe((await run(`${line}\n`)).repeat(5))
  })
  await fc.assert(property, runsTimes(0.6))
})
