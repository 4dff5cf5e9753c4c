/** The filters of yajs: key names joined by `!`, `&&`, `||` and parentheses. */
import type { KeyTest } from '../model/path.ts'
import { unquote } from './dot-path.ts'
import { PathMistake } from './mistake.ts'

const TOKEN = /&&|\|\||"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[^\s!&|()"',=<>]+|\S/g

/** `offset` is where `text` stands in the path. */
export function parseKeyTest(text: string, offset: number): KeyTest {
  const tokens = [...text.matchAll(TOKEN)]
  let at = 0

  function fail(expected: string): never {
    throw new PathMistake(`expected ${expected}`, offset + (tokens[at]?.index ?? text.length))
  }

  function accept(token: string): boolean {
    if (tokens[at]?.[0] !== token) return false
    at++
    return true
  }

  function either(): KeyTest {
    const tests = [both()]
    while (accept('||')) tests.push(both())
    return (has) => tests.some((test) => test(has))
  }

  function both(): KeyTest {
    const tests = [single()]
    while (accept('&&')) tests.push(single())
    return (has) => tests.every((test) => test(has))
  }

  function single(): KeyTest {
    if (accept('!')) {
      const test = single()
      return (has) => !test(has)
    }
    if (accept('(')) {
      const test = either()
      return accept(')') ? test : fail('")"')
    }
    const token = tokens[at]?.[0] ?? ''
    const key = /^["']./s.test(token) ? unquote(token) : /^[^!&|()"',=<>]/.test(token) ? token : undefined
    if (key === undefined) fail('a key')
    at++
    return (has) => has(key)
  }

  const test = either()
  return at === tokens.length ? test : fail('"&&" or "||"')
}
