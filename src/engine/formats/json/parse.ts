/** Text to values. `JSON.parse` does the work wherever it changes nothing. */
import { Assembler } from '../../values/assembler.ts'
import { unescape } from './lexical.ts'

/**
 * Finds all that `JSON.parse` could alter. It may also find a look-alike in a string, which only costs time.
 * In a number: an exponent, a last decimal of 0, 16 digits, `-0`, six zeros after the point. Then an integer key.
 */
const MAY_BE_ALTERED =
  /(?:^|[:,[])\s*(?:-?(?:[\d.]+[eE][-+]?\d+|\d+\.\d*0|[\d.]{16,}|0\.0{6}\d+)|-0)\s*(?:[,\]}]|$)|"(?:\d|\\u003\d){1,10}"\s*:/

/** One value of RFC 8259, exact unless `lossy`. Throws a `SyntaxError` for anything else. */
export function parseJson(text: string, options?: { readonly lossy?: boolean }): unknown {
  const value: unknown = JSON.parse(text)
  if (options?.lossy || typeof value === 'string' || !MAY_BE_ALTERED.test(text)) return value
  return assemble(text, new Assembler())
}

/** A value that the scanner has passed, with what it noticed on the way. */
export function parseScanned(
  text: string,
  { inexact, extended }: { readonly inexact: boolean; readonly extended: boolean },
  lossy: boolean,
): unknown {
  return extended || (inexact && !lossy) ? assemble(text, new Assembler(lossy)) : JSON.parse(text)
}

const WORD = /[\w+.-]+/y
const LINE_END = /[\r\n]/g

/** Builds the one value in `text`, which is known to be valid and may use the extensions of JSON. */
export function assemble(text: string, assembler: Assembler): unknown {
  // Only a colon tells that a string was a key, so each string waits for what follows it.
  let waiting: string | undefined
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code <= 0x20) continue
    switch (text[at]) {
      case '"': {
        const end = endOfString(text, at)
        waiting = unescape(text.slice(at + 1, end))
        at = end
        break
      }
      case ':':
        assembler.key(waiting!)
        waiting = undefined
        break
      case ',':
      case ']':
      case '}':
        if (waiting !== undefined) assembler.add(waiting)
        waiting = undefined
        if (text[at] !== ',') assembler.close()
        break
      case '[':
        assembler.open([])
        break
      case '{':
        assembler.open({})
        break
      case '/':
        at = endOfComment(text, at)
        break
      default:
        WORD.lastIndex = at
        WORD.test(text)
        addWord(text.slice(at, WORD.lastIndex), assembler)
        at = WORD.lastIndex - 1
    }
  }
  return waiting ?? assembler.result
}

/** Adds a number, `true`, `false` or `null`. */
export function addWord(word: string, assembler: Assembler): void {
  if (word === 'null') assembler.add(null)
  else if (word === 'true' || word === 'false') assembler.add(word === 'true')
  else assembler.addNumber(word)
}

export function endOfString(text: string, start: number): number {
  for (let quote = text.indexOf('"', start + 1); ; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0
    while (text[quote - backslashes - 1] === '\\') backslashes++
    if (backslashes % 2 === 0) return quote
  }
}

export function endOfComment(text: string, start: number): number {
  if (text[start + 1] === '*') return text.indexOf('*/', start + 2) + 1
  LINE_END.lastIndex = start
  return LINE_END.exec(text)?.index ?? text.length
}
