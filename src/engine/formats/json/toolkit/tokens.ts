import { Assembler } from '../../../values/assembler.ts'
import { excerpt } from '../../wording.ts'
import { unescape } from '../lexical.ts'
import { addWord } from '../parse.ts'
import { Printer } from '../printer.ts'
import { type Part, ValueWalk } from '../value-walk.ts'
import { inputFor, type JsonInput, type JsonReadOptions, scannerFor } from './input.ts'

/** One part of a JSON value. */
export interface JsonToken {
  /** A `literal` is `true`, `false` or `null`. A `string` may follow `stringPiece`s, which are its beginning. */
  readonly type:
    | 'startObject'
    | 'endObject'
    | 'startArray'
    | 'endArray'
    | 'key'
    | 'stringPiece'
    | 'string'
    | 'number'
    | 'literal'
  /** A key or string without its quotes and escapes, a number or literal as it was written, else empty. */
  readonly text: string
}

export interface JsonTokenizerOptions extends JsonReadOptions {
  /** Pass on an unfinished string at the end of each `write`, so that no string is ever held whole. */
  readonly stringPieces?: boolean
}

/** Text to tokens. It reads any run of JSON values. */
export function createJsonTokenizer(
  onToken: (token: JsonToken) => void,
  options: JsonTokenizerOptions = {},
): JsonInput {
  const scanner = scannerFor(options)
  const { window } = scanner
  const closers: Part[] = []
  let stringFrom: number | undefined
  /** The first half of a surrogate pair, which waits so that each piece is well formed. */
  let halfCharacter = ''

  function begin(): void {
    if (scanner.kind === 'string') stringFrom = scanner.start + 1
    if (scanner.kind !== 'object' && scanner.kind !== 'array') return
    closers.push(scanner.kind === 'object' ? 'endObject' : 'endArray')
    onToken({ type: scanner.kind === 'object' ? 'startObject' : 'startArray', text: '' })
  }

  function end(): void {
    if (scanner.depth < closers.length) return onToken({ type: closers.pop()!, text: '' })
    if (stringFrom === undefined) {
      const text = window.text(scanner.start, scanner.position)
      return onToken({ type: /^[tfn]/.test(text) ? 'literal' : 'number', text })
    }
    const text = halfCharacter + unescape(window.text(stringFrom, scanner.position - 1))
    stringFrom = undefined
    halfCharacter = ''
    onToken({ type: 'string', text })
  }

  function passPiece(from: number): void {
    const all = halfCharacter + unescape(window.text(from, scanner.position))
    halfCharacter = /[\ud800-\udbff]/.test(all.slice(-1)) ? all.slice(-1) : ''
    stringFrom = scanner.position
    const text = all.slice(0, all.length - halfCharacter.length)
    if (text) onToken({ type: 'stringPiece', text })
  }

  scanner.watched = Infinity
  return inputFor(scanner, {
    hear(event) {
      if (event === 'begin') begin()
      else if (event === 'end') end()
      else if (event === 'key') onToken({ type: 'key', text: scanner.key() })
      else if (event === 'more' && options.stringPieces && stringFrom !== undefined) passPiece(stringFrom)
    },
    neededFrom: () => stringFrom,
  })
}

/** Tokens to values. Give each token to the function that this returns. Key order and numbers stay exact. */
export function createJsonAssembler(onValue: (value: unknown) => void): (token: JsonToken) => void {
  const assembler = new Assembler()
  const check = createTokenCheck()
  let pieces = ''
  return ({ type, text }) => {
    check(type, text)
    if (type === 'stringPiece') {
      pieces += text
      return
    }
    if (type === 'startObject' || type === 'startArray') assembler.open(type === 'startObject' ? {} : [])
    else if (type === 'endObject' || type === 'endArray') assembler.close()
    else if (type === 'key') assembler.key(text)
    else if (type === 'string') assembler.add(pieces + text)
    else addWord(text, assembler)
    pieces = ''
    if (assembler.complete) onValue(assembler.result)
  }
}

/** A value to tokens, as `JSON.stringify` would see it, with a `BigInt` as its digits. */
export function* jsonTokens(value: unknown): Generator<JsonToken, void, undefined> {
  const walk = new ValueWalk(value)
  for (let type = walk.next(); type; type = walk.next())
    yield { type, text: type.startsWith('start') || type.startsWith('end') ? '' : walk.text }
}

/**
 * Tokens to text. The function that this returns gives the text for each token, and a newline after each
 * outermost value. `indent` is a number of spaces, or the text of one level.
 */
export function createJsonPrinter(
  options: { readonly indent?: number | string } = {},
): (token: JsonToken) => string {
  const printer = new Printer({ indent: options.indent })
  const check = createTokenCheck()
  let isInString = false
  return ({ type, text }) => {
    const endsValue = check(type, text)
    const isPiece = type === 'stringPiece'
    const isNonFinite = type === 'number' && /^(?:NaN|-?Infinity)$/.test(text)
    const printed = isInString
      ? JSON.stringify(text).slice(1)
      : printer.print(isPiece ? 'string' : type, isNonFinite ? 'null' : text)
    isInString = isPiece
    // A piece leaves its string open.
    return isPiece ? printed.slice(0, -1) : endsValue ? printed + '\n' : printed
  }
}

const NUMBER = /^(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|NaN|-?Infinity)$/
const LITERAL = /^(?:true|false|null)$/

/** The function throws if a token is malformed or out of place, and says whether it ends an outermost value. */
function createTokenCheck(): (type: JsonToken['type'], text: string) => boolean {
  const closers: Part[] = []
  let previous: JsonToken['type'] | undefined
  return (type, text) => {
    if ((type === 'number' && !NUMBER.test(text)) || (type === 'literal' && !LITERAL.test(text)))
      throw new TypeError(`${excerpt(String(text))} is no ${type} of JSON`)
    const closer = closers.at(-1)
    const isCloser = type === 'endObject' || type === 'endArray'
    let fits: boolean
    if (previous === 'stringPiece') fits = type === 'stringPiece' || type === 'string'
    else if (closer === 'endObject' && previous !== 'key') fits = type === 'key' || type === closer
    else fits = isCloser ? type === closer && previous !== 'key' : type !== 'key'
    if (!fits)
      throw new TypeError(`the token ${type} cannot come ${previous ? `here, after ${previous}` : 'first'}`)
    previous = type
    if (isCloser) closers.pop()
    else if (type === 'startObject' || type === 'startArray')
      closers.push(type === 'startObject' ? 'endObject' : 'endArray')
    return closers.length === 0 && type !== 'stringPiece'
  }
}
