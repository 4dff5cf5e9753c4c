/** Colours JavaScript and JSON. It must cope with unfinished text, which no parser does. */
import { NAME } from '../../engine/paths/dot-path.ts'
import { span, type Line } from '../terminal/line.ts'
import { PLAIN, THEME, type Style } from '../terminal/style.ts'

const STRING = /"(?:[^"\\]|\\.?)*"?|'(?:[^'\\]|\\.?)*'?|`(?:[^`\\]|\\.?)*`?/.source

const RULES: readonly (readonly [string, Style])[] = [
  [/\/\/.*|\/\*[^]*?(?:\*\/|$)/.source, THEME.quiet],
  [/(?<=(?:^|[{,])\s{0,200})"(?:[^"\\]|\\.)*"(?=:)/.source, THEME.key],
  [STRING, THEME.string],
  [/(?<=(?:^|[(,=:!&|?>])\s?)\/(?:[^/\\\n]|\\.)+\/[a-z]*/.source, THEME.string],
  [
    /(?:0[xob][\da-fA-F]+|\d[\d_]*(?:\.\d+)?(?:[eE][+-]?\d+)?)n?|(?:true|false|null|undefined|NaN)\b/.source,
    THEME.number,
  ],
  [
    /(?:async|await|const|delete|else|for|function|if|in|let|new|of|return|this|typeof|while)\b|=>/.source,
    THEME.keyword,
  ],
  [`\\.${NAME}\\(`, PLAIN],
  [`\\.${NAME}`, THEME.key],
  [NAME, PLAIN],
]

let tokens: RegExp | undefined

export interface Token {
  readonly text: string
  readonly style: Style
}

/** The whole text in pieces, not yet made safe to show. */
export function tokensOf(text: string): Token[] {
  tokens ??= new RegExp(RULES.map(([pattern]) => `(${pattern})`).join('|'), 'gu')
  const found: Token[] = []
  let end = 0
  for (const match of text.matchAll(tokens)) {
    if (match.index > end) found.push({ text: text.slice(end, match.index), style: PLAIN })
    found.push({ text: match[0], style: RULES.find((_, index) => match[index + 1] !== undefined)![1] })
    end = match.index + match[0].length
  }
  return end < text.length ? [...found, { text: text.slice(end), style: PLAIN }] : found
}

export function highlight(text: string): Line {
  return tokensOf(text).map((token) => span(token.text, token.style))
}
