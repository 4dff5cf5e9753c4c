import { tokenizer, tokTypes, type Token } from 'acorn'

const OUTSIDE = new Set([
  'sh',
  'require',
  'import',
  'fetch',
  'process',
  'eval',
  'Function',
  'globalThis',
  'global',
])

/**
 * The first name in a text by which it could reach outside the pipeline. It goes by tokens, so the text may be
 * unfinished. A field of that name (`.process`, `{fetch: 1}`) and words in strings do not count.
 */
export function reachesOutside(text: string): string | undefined {
  const tokens = tokensOf(text)
  for (const [index, token] of tokens.entries()) {
    if (token.type !== tokTypes.name && !token.type.keyword) continue
    const name = (token as Token & { value: string }).value
    if (OUTSIDE.has(name) && !isField(tokens[index - 1], token, tokens[index + 1])) return name
  }
  return undefined
}

function isField(before: Token | undefined, token: Token, after: Token | undefined): boolean {
  // A dot with space after it may be the record itself.
  if (before?.type === tokTypes.dot || before?.type === tokTypes.questionDot)
    return before.end === token.start
  return (
    (before?.type === tokTypes.braceL || before?.type === tokTypes.comma) && after?.type === tokTypes.colon
  )
}

function tokensOf(text: string): Token[] {
  const tokens: Token[] = []
  try {
    for (const token of tokenizer(text, { ecmaVersion: 'latest' })) tokens.push(token)
  } catch {
    // Text that cannot be cut into tokens cannot run either, so those before the fault are enough.
  }
  return tokens
}
