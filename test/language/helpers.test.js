import path from 'node:path'
import _ from 'lodash'
import { describe, expect, test } from 'vitest'
import { shellOn } from '../../src/engine/language/helpers/shell.ts'
import { lodashNames } from '../../src/engine/language/lodash-names.ts'
import { HELPERS, isKnownName } from '../../src/engine/language/names.ts'
import { reachesOutside } from '../../src/engine/language/outside.ts'
import { Exit } from '../../src/engine/model/scope.ts'
import { folderWith, pxi } from '../support/command.js'
import { compile, run, scopeOf } from './support.js'

test('every listed helper has a value', async () => {
  const { scope, place } = scopeOf([])
  place.path = ['a']
  for (const { name } of HELPERS.filter(({ yields }) => !yields))
    expect((await scope.compile(`[${name}]`)).call(0)[0], name).toBeDefined()
  expect(scope.usesPaths()).toBe(true)
})

test('sh finds a shell on Windows too', () => {
  expect([shellOn('win32'), shellOn('linux')]).toEqual(['sh.exe', '/bin/sh'])
})

test("the list of lodash's names is complete", () => {
  expect([...lodashNames()]).toEqual(_.functions(_).sort())
})

test('known names', () => {
  const words = ['keys', 'env', 'Math', 'mine', 'this', 'data', 'keys.json']
  expect(words.filter((word) => isKnownName(word, { mine: 1 }))).toEqual(words.slice(0, 5))
})

test.each([
  ['sh`rm ${.f', 'sh'],
  ['`${require("fs")', 'require'],
  ['x => { pro\\u0063ess.exit(', 'process'],
  ['.a ? fetch : 1', 'fetch'],
  ['await import("a', 'import'],
  ['{process: .process, a: x?.fetch, b: "sh"} // eval', undefined],
])('%s reaches outside by %s', (text, name) => expect(reachesOutside(text)).toBe(name))

describe('select, echo and exit', () => {
  test.each([
    ['let n = 0; select(() => n++ % 2)', '2 4'],
    ['let n = 0; v => select(n++ % 2)', '2 4'],
    ['filter(v => v > 3)', '4'],
    ['select(async v => v > 3)', '4'],
    ['filter([., 0], Boolean)', '[1] [2] [3] [4]'],
    ['echo(0)', '0 0 0 0'],
    ['. > 1 ? echo() : .', '1'],
  ])('%s', async (text, expected) => expect(await run(text, ['1', '2', '3', '4'])).toBe(expected))

  test('overlapping calls keep their own place and echoes', async () => {
    const text = 'await . ; echo($line); await null; echo(select(true) === .)'
    const { scope, place } = scopeOf([text], { options: { concurrency: 2 } })
    const { call } = await scope.compile(text)
    let release
    const slow = call(new Promise((resolve) => (release = resolve)))
    place.line = 2
    expect((await call(5)).values).toEqual([2, true])
    release()
    expect((await slow).values[0]).toBe(1)
  })

  test('a catch does not cancel an exit, and a status is checked', async () => {
    await expect(run('try { exit(3) } catch {}; .', '1')).rejects.toEqual(new Exit(3))
    await expect(run('exit(.)', '256')).rejects.toThrow('found 256')
  })
})

describe('sh', () => {
  const VALUE = `a  'b' "c" $HOME \`echo d\` $(echo e) * \\`
  test.each([
    'sh`printf %s ${.}`',
    'sh`printf %s "${.}"`',
    "sh`printf %s '${.}'`",
    'sh`printf %s "$(printf %s ${.})"`',
    'sh`set -- other; show() { printf %s ${.}; }; show`',
  ])('%s passes the value as it is', async (text) => expect((await compile(text)).call(VALUE)).toBe(VALUE))

  test('objects go as JSON, and output is read exactly', async () => {
    const text = '{"n":12345678901234567890,"f":1.0}'
    expect(await run('sh`printf %s ${.}`', text)).toBe(text)
  })

  test('a failure or a missing value makes the record bad', async () => {
    await expect(run('sh`echo no >&2; exit 4`', '1')).rejects.toThrow('status 4: no')
    await expect(run('sh`echo ${.missing}`', '{}')).rejects.toThrow('undefined')
  })
})

describe('flat and unflat', () => {
  test('keep empty objects and odd keys', async () => {
    expect(await run('flat', '{"a":{},"b":{"c":[{"d":1}]}}')).toBe('{"a":{},"b.c":[{"d":1}]}')
    expect(await run('unflat', '{"a":{"b":1},"a.c":2,"__proto__.d":3}')).toBe(
      '{"a":{"b":1,"c":2},"__proto__":{"d":3}}',
    )
  })

  test.each([
    ['flat', '{"a.b":1,"a":{"b":2}}'],
    ['unflat', '{"a":1,"a.b":2}'],
    ['unflat', '{"a.b":2,"a":1}'],
  ])('%s refuses to lose a value of %s', (text, input) =>
    expect(run(text, input)).rejects.toThrow(`${text}()`),
  )
})

describe('function files', () => {
  const fileWith = (name, text) => `fn:${path.join(folderWith({ [name]: text }), name)}`

  test.each([
    ['a.js', '#!/usr/bin/env pxi\nconst k = 2\nn => n * k\n'],
    ['a.js', '\uFEFFexports.twice = n => n * 2'],
    ['a.cjs', 'const {max} = require("node:path") && Math\nmodule.exports = n => max(n * 2)'],
    ['a.mjs', 'const k = await 2\nexport function twice(n) { return n * k }'],
  ])('%s holding %j', async (name, text) => expect(await run(fileWith(name, text), '2')).toBe('4'))

  test('an ES module loads in any kind of package, and finds its neighbours', () => {
    const files = {
      'package.json': '{}',
      'a.js': 'import { EOL } from "node:os"; export default n => n + EOL.length',
      'lib/b.mjs': 'export { default } from "./c.mjs"',
      'lib/c.mjs': 'export default n => n * 10',
    }
    expect(pxi(['fn:a.js', 'fn:lib/b.mjs'], { files, stdin: '1' })).toMatchObject({
      stdout: '20\n',
      stderr: '',
    })
  })

  test('each run gets fresh state', async () => {
    const file = fileWith('a.js', 'let n = 0; module.exports = () => ++n')
    expect([await run(file, ['0', '0']), await run(file, '0')]).toEqual(['1 2', '1'])
  })

  test.each([
    ['a.js', 'module.exports = 5', 'must export one function'],
    ['a.js', 'module.exports = null.a', 'failed to load'],
    ['a.js', '.a +\n * 2', 'a.js, line 2, column 2'],
    ['a.mjs', 'export default n =>\n n +', 'a.mjs, line 2'],
  ])('%s holding %j is refused', (name, text, message) =>
    expect(compile(fileWith(name, text))).rejects.toThrow(message),
  )

  test('a missing one is named', () =>
    expect(compile('fn:none.js')).rejects.toThrow('"none.js": no such file'))
})
