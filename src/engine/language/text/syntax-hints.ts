/** Words for a syntax error. The text is known to be wrong, so a hint may go by what it looks like. */
import { ExpressionError } from '../../model/expression-error.ts'
import { UsageError } from '../../system/errors.ts'
import type { SyntaxFault } from './syntax.ts'

export const SEPARATE_STAGES =
  "There is no pipe: give each step as an argument of its own, as in pxi '.a' '.b'."
export const PARENTHESIZE_OBJECT = 'To return an object, put it in parentheses: x => ({a: x.a}).'
export const COMPARE = 'To compare, write === in place of =.'

const PATH_ALONE = "A path must be a whole map stage, as in pxi '.items[]' '.name'."

/** What stands before the fault, what stands at it, and the advice. The first that fits is given. */
const HINTS: readonly (readonly [before: RegExp, at: RegExp, advice: string])[] = [
  [/^/, /^and\b/i, 'Write && for "and".'],
  [/^/, /^or\b/i, 'Write || for "or".'],
  [/\bnot\s*$/, /^/, 'Write ! for "not".'],
  [/\[\s*$/, /^\]\??\s*\|/, SEPARATE_STAGES],
  [/\[\s*$/, /^\]/, PATH_ALONE],
  [/^/, /^\.\./, PATH_ALONE],
  [/\.$/, /^["']/, 'Write a key that is not a name in brackets: .["a-b"].'],
  [/[\w\])]\.$/, /^\[/, 'Leave out the dot before the bracket: .a[0].'],
  [/[\w\])]$/, /^\.\d/, 'Write an index, or a key that begins with a digit, in brackets: .a[0].'],
  [/\[\s*-?\d*\s*$/, /^:/, 'Take a part of an array or a string with .slice(from, to).'],
  [/\bif\b/, /\bthen\b/, 'Write a choice as test ? a : b.'],
  [
    /[\w\]]\?\s*$/,
    /^(?:$|[|,)\]}])/,
    'Leave out the "?": a chain that starts with a dot allows missing fields.',
  ],
  [/=>\s*\{[^{}]*$/, /^(?::|\.\.\.)/, PARENTHESIZE_OBJECT],
  [/^/, /^@/, 'Choose the output format with --to, as in --to csv.'],
  [/^\s*\w+\s+$/, /^[\w"'`{]/, 'If this is a verb, give it and its argument as two arguments.'],
  [/^/, /^[“”‘’]/, 'Use straight quotes.'],
]

export function syntaxError(
  source: { text: string; file: string | undefined },
  fault: SyntaxFault,
): UsageError {
  const { text } = source
  if (fault instanceof RangeError || fault.message.startsWith('Not enough stack'))
    return new UsageError('the expression is nested too deeply')
  const [before, at] = [text.slice(0, fault.pos), text.slice(fault.pos)]
  const message = fault.message.replace(/ \(\d+:\d+\)$/, '')
  const advice =
    message === 'Assigning to rvalue'
      ? COMPARE
      : HINTS.find((hint) => hint[0].test(before) && hint[1].test(at))?.[2]
  return new ExpressionError(source, fault.pos, `syntax error: ${reworded(message, at)}`, advice)
}

function reworded(message: string, at: string): string {
  if (message === 'Assigning to rvalue') return 'this cannot be assigned to'
  if (message !== 'Unexpected token') return message[0]!.toLowerCase() + message.slice(1)
  const token = /^(?:[\w$]+|\.+|[=!<>&|]+|\S)/u.exec(at)?.[0]
  return token === undefined
    ? 'unexpected end'
    : `unexpected ${token === '"' ? 'string' : JSON.stringify(token)}`
}
