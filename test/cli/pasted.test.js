import { expect, test } from 'vitest'
import { readPasted } from '../../src/cli/pasted.ts'
import { formatCommand } from '../../src/cli/print.ts'
import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'

const registry = builtinRegistry()
const reprint = (text) => formatCommand(readPasted(text, registry).pipeline, registry)

test.each([
  ["pxi filter '.a > 1' head 5 a.csv --to csv", "pxi filter '.a > 1' head 5 a.csv --to csv"],
  ['$ cat a | npx pxi -r \\\n  ".a + \\"b\\"" > out 2>&1 # why', `pxi '.a + "b"' -r`],
  ['pxi .a --from csv --to yaml | pxi --from yaml count | less', 'pxi .a count --from csv'],
  ['pxi "$(touch x)" --arg a $HOME', "pxi '$(touch x)' --arg a '$HOME'"],
  ["filter '.a > 1'", "pxi filter '.a > 1'"],
  ["'{a: .b}'", "pxi '{a: .b}'"],
  ['countBy .k head 3', 'pxi countBy .k head 3'],
  ['.a -r', 'pxi .a -r'],
])('%j is a command', (text, command) => expect(reprint(text)).toBe(command))

test.each([
  '.a + .b',
  '.a - .b',
  '.a -1',
  'x => x.a',
  'filter .a == "pxi b"',
  'filter .a > 1 | head 5',
  'pick first name,age',
  '"text"',
  "'text'",
  "it's",
  '.a ||\n  .b',
  '',
])('%j is the text of a stage', (text) => expect(readPasted(text, registry)).toBeUndefined())

test.each([
  ["pxi '.a", /quote/],
  ['pxi --prety', /did you mean --pretty/],
])('%j is a mistake', (text, message) => expect(readPasted(text, registry).mistake).toMatch(message))
