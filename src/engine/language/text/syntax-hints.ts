/** Words for a syntax error. The text is known to be wrong, so a hint may go by what it looks like. */
import { ExpressionError } from '../../model/expression-error.ts'
import { UsageError } from '../../system/errors.ts'
import { shortened } from '../../values/kinds.ts'
import type { SyntaxFault } from './syntax.ts'

export const SEPARATE_STAGES =
  "There is no pipe: give each step as an argument of its own, as in pxi '.a' '.b'."
export const PARENTHESIZE_OBJECT = 'To return an object, put it in parentheses: x => ({a: x.a}).'
export const COMPARE = 'To compare, write === in place of =.'

const PATH_ALONE =
  "A path must be a whole map stage, as in pxi '.items[]' '.name', or be assigned to or deleted."
const EDIT_EACH =
  "To change each match by its own value, use the verb update, as in update '.rows[].n' '. + 1'."
const NO_SQL =
  "A stage is JavaScript. For SQL's clauses there are verbs: filter, pick, aggregate, sortBy, head and join."

/** What stands before the fault, what stands at it, and the advice. The first that fits is given. */
const HINTS: readonly (readonly [before: RegExp, at: RegExp, advice: string])[] = [
  [/^\s*select\s+(?:[\w*]|$)/i, /^/, NO_SQL],
  [/\bcount\(\s*$/i, /^\*/, 'Write count() to count the records.'],
  [/\(\s*distinct\s*$/i, /^/, 'Write distinct(.a).length for the number of different values.'],
  [/^/, /^(?:not\s+)?i?like\b/i, 'Write .a.includes("text"), .a.startsWith("text") or /pattern/.test(.a).'],
  [/^/, /^not\s+in\b/i, 'Write !["x", "y"].includes(.a).'],
  [/^/, /^IN\b/, 'Write ["x", "y"].includes(.a).'],
  [/^/, /^between\b/i, 'Write a range as .a >= 1 && .a <= 9.'],
  [/^/, /^is\s+(?:not\s+)?(?:null|none)\b/i, 'Write .a == null or .a != null. An empty cell is "".'],
  [
    /^/,
    /^(?:contains|startswith|endswith)\b/i,
    'Write .a.includes("text"), .a.startsWith("text") or .a.endsWith("text").',
  ],
  [/^/, /^(?:desc|asc)\s*$/i, 'sortBy puts the least first, and sortByDesc the greatest.'],
  [/^/, /^as\s+\$/, 'Write a variable as a statement: const name = .a; …'],
  [/^/, /^as\s+\w/i, 'Name a value in an object, as in {total: sum(.a)}.'],
  [/<$/, /^>/, 'Write !== for "not equal".'],
  [/^/, /^!?~\s*["/]/, 'Write /pattern/.test(.a) to match a pattern.'],
  [/^\s*lambda\s*$/, /^/, 'Write a function as x => x.a, or only .a.'],
  [/\bf$/, /^["']/, 'Write a template in backticks: `${.a} and ${.b}`.'],
  [/[[(][^[(]+$/, /^for\s+\w+\s+in\b/, 'Write .list.map(item => …), or .list.filter(item => …).'],
  [/\S\s+$/, /^if\b.*\belse\b/, 'Write a choice as test ? a : b.'],
  [/^\s*(?:CASE\s+)?$/, /^(?:case\s+)?when\b/i, 'Write a choice as test ? a : b.'],
  [
    /\bprint\s*$/,
    /^/,
    'The value of a stage is what is printed. For several fields, write [.a, .b] with --to tsv.',
  ],
  [/[\w\])]\s*\/\/.*$/, /^$/, '// begins a comment. For a default value, write ??.'],
  [/^/, /^and\b/i, 'Write && for "and".'],
  [/^/, /^or\b/i, 'Write || for "or".'],
  [/\bnot\s*$/, /^/, 'Write ! for "not".'],
  [/\[\s*$/, /^\]\??\s*\|/, SEPARATE_STAGES],
  [/\[\s*\][^=]*=[^=]*\[\s*$/, /^\]/, EDIT_EACH],
  [/\[\s*$/, /^\*\s*\]/, 'Write [] for every element, or begin JSONPath with $.'],
  [/\[\s*$/, /^\]/, PATH_ALONE],
  [/^/, /^\.\./, PATH_ALONE],
  [/[{,]\s*$/, /^\.\w+\s*[,}]/, 'Give each value a key, as in {a: .a}, or use the verb pick.'],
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
      ? (bracketsFor(text, HYPHENATED_TARGET) ?? COMPARE)
      : (bracketsFor(text, ODD_KEY) ??
        updateFor(text) ??
        HINTS.find((hint) => hint[0].test(before) && hint[1].test(at))?.[2] ??
        bracketsForSpaces(before, at))
  return new ExpressionError(source, fault.pos, `syntax error: ${reworded(message, at)}`, advice)
}

/** Each has the key in its first group. A hyphen is taken for one only where no subtraction can be meant. */
const ODD_KEY =
  /"(?:[^"\\]|\\.)*"|'[^']*'|\.([@#][\w:-]+|%[A-Za-z]\w*|[A-Za-z]\w*%(?!\s*[\w.(+-]))|(?<=(?:\[\]|\.\.)\S*|\.)\.(\w+(?:-[A-Za-z]\w*)+)|\.(\w+(?:-[A-Za-z]\w*)+)(?=\S*\[\])/g
const HYPHENATED_TARGET = /"(?:[^"\\]|\\.)*"|'[^']*'|\.(\w+(?:-\w+)+)(?=[^\s=]*\s*[-+*/?|]*=[^=])/g

/** The text with its keys in brackets, if some cannot stand after a dot. */
function bracketsFor(text: string, pattern: RegExp): string | undefined {
  const mended = text.replace(pattern, (whole, ...groups: unknown[]) => {
    const key = groups.slice(0, -2).find((group) => group !== undefined)
    if (key === undefined) return whole
    const follows = /[\w$\])]/.test(text.charAt((groups.at(-2) as number) - 1))
    return `${follows ? '' : '.'}[${JSON.stringify(key)}]`
  })
  return mended === text ? undefined : `Write a key that is not a name in brackets: ${shortened(mended, 200)}`
}

/** `.jobs[].steps.push(step)`. */
function updateFor(text: string): string | undefined {
  const [, path, call] = /^\s*(\.[^\s()']*)(\.(?:push|unshift|sort|reverse)\([^']*\))\s*$/.exec(text) ?? []
  return path && /\[\]|\.\./.test(path)
    ? `To change each match, write update '${path}' '${call}'.`
    : undefined
}

/** `.first name`. */
function bracketsForSpaces(before: string, at: string): string | undefined {
  const [first, rest] = [/\.(\w+ )$/.exec(before)?.[1], /^\w+(?: \w+)*/.exec(at)?.[0]]
  return first && rest && `Write a key with spaces in brackets: .["${first}${rest}"].`
}

function reworded(message: string, at: string): string {
  if (message === 'Assigning to rvalue') return 'this cannot be assigned to'
  if (message !== 'Unexpected token') return message[0]!.toLowerCase() + message.slice(1)
  const token = /^(?:[\w$]+|\.+|[=!<>&|]+|\S)/u.exec(at)?.[0]
  return token === undefined
    ? 'unexpected end'
    : `unexpected ${token === '"' ? 'string' : JSON.stringify(token)}`
}
