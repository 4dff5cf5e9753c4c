/** An escape, a class, a count, or any one unit. */
const TOKEN = /\\[^]|\[(?:\\[^]|[^\]\\])*\]|\{\d+(?:,\d*)?\}|[^]/g
/** Escapes that go on after their first letter. */
const LONG_ESCAPE = /^\\[\dckpPux]/
const LITERAL = /^(?:\\[^\w]|[^\\^$.*+?()[\]{}|\ud800-\udfff])$/
const MAY_BE_NONE = /^(?:[*?]|\{\d)/

/** Texts of which every match of a regular expression holds at least one: the longest literal run of each alternative. */
export function requiredTexts(pattern: string): string[] | undefined {
  const tokens = pattern.match(TOKEN) ?? []
  if (tokens.some((token) => LONG_ESCAPE.test(token))) return undefined
  const longest = ['']
  let [run, depth] = ['', 0]
  for (const [index, token] of tokens.entries()) {
    depth += Number(token === '(') - Number(token === ')')
    if (depth === 0 && token === '|') longest.unshift('')
    const isRequired = depth === 0 && LITERAL.test(token) && !MAY_BE_NONE.test(tokens[index + 1] ?? '')
    run = isRequired ? run + token.at(-1) : ''
    if (run.length > longest[0].length) longest[0] = run
  }
  return longest.includes('') ? undefined : longest
}
