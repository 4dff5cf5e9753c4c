/** A cell's text in Markdown as GitHub reads it, both ways. */
import { visible } from '../../values/visible.ts'

const anyOf = (patterns: readonly RegExp[]): RegExp =>
  new RegExp(patterns.map(({ source }) => source).join('|'), 'gi')

/** What GitHub turns into a link. It takes the text up to a space or `<` as it stands, backslashes too. */
const LINK_START = /(?:https?|ftp):\/\/|www\./gi
const BARE_LINK = new RegExp(`(?:${LINK_START.source})[^ \\r\\n]*`, 'gi')

/** A link that is sure to be seen as one, and whose end leaves no markup outside it. */
const SURE_LINK = /^(?:\w+:\/\/)?[a-z\d][a-z\d.-]*(?::\d+)?(?:[/?#][^<\\\s]*)?$/i
const MARKUP_AT_END = /[*_~;][?!.,:'")]*$/

const MARKUP = anyOf([
  /\\(?=[!-/:-@[-`{-~\0-\x1f]|$)/, // would escape what follows
  /<(?=[a-z/!?]|[^\s<>@]*@)/, // starts HTML, or a mail address
  /&(?=#?\w+;)/, // starts an entity
  /\](?=\()|\[(?=\^)/, // makes a link, an image or a footnote
  /[*_`~]/, // emphasis or code, if it has a partner
])

/** Escapes only what could act as markup, so that `user_id` and `5 * 3` stay as they are. */
export function escapeMarkdown(text: string): string {
  if (!/[^\w ,.:/-]|_/.test(text)) return text
  const signs = markupIn(text).reverse()
  const firstBracket = text.indexOf('[')
  let result = ''
  let done = 0

  function escapedUpTo(end: number): string {
    let escaped = ''
    while ((signs.at(-1) ?? end) < end) escaped += `${text.slice(done, (done = signs.pop()!))}\\`
    return escaped + text.slice(done, (done = end))
  }

  for (const { index, 0: link } of text.matchAll(BARE_LINK)) {
    result += escapedUpTo(index)
    const escaped = escapedUpTo(index + link.length)
    const isSure =
      /[ (]/.test(text[index - 1] ?? ' ') &&
      (firstBracket < 0 || firstBracket > index) &&
      SURE_LINK.test(link) &&
      !MARKUP_AT_END.test(link.slice(-20))
    result += isSure || escaped === link ? link : escaped.replace(LINK_START, keptFromLinking)
  }
  result += escapedUpTo(text.length)
  return visible(result.replaceAll('|', '\\|').replace(/\r\n?|\n/g, '<br>'))
}

function keptFromLinking(start: string): string {
  return start.replace(/[:.]/, '\\$&')
}

/** The offsets of the signs that need a backslash. */
function markupIn(text: string): number[] {
  const isWordCharacter = (at: number): boolean =>
    /[\dA-Za-z\xc0-\xd6\xd8-\xf6\xf8-\u024f]/.test(text[at] ?? '')
  return Array.from(text.matchAll(MARKUP), ({ index }) => index).filter((at) => {
    const sign = text[at]
    const lacksPartner = '*_`~'.includes(sign) && text.indexOf(sign, at + 1) < 0 && text.indexOf(sign) === at
    const isInsideWord = sign === '_' && isWordCharacter(at - 1) && isWordCharacter(at + 1)
    return !lacksPartner && !isInsideWord
  })
}

const ENTITIES: Readonly<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
  nbsp: '\xa0',
}

const ESCAPES = anyOf([
  /\\([!-/:-@[-`{-~])/,
  /&(#\d{1,7}|#x[\da-f]{1,6}|[a-z]+);/,
  /(<br ?\/?>)/,
  // Links and code stand as they are.
  new RegExp(`(?:${LINK_START.source})[^\\s<]*`),
  /``.{1,1000}?``|`[^`]+`/,
])

/** Takes a cell whose `\|` are already `|`. Markup such as `**bold**` is kept as text. */
export function unescapeMarkdown(cell: string): string {
  return cell.replace(ESCAPES, (whole, sign?: string, entity?: string, lineBreak?: string) => {
    if (!entity) return sign ?? (lineBreak ? '\n' : whole)
    if (entity[0] !== '#') return Object.hasOwn(ENTITIES, entity) ? ENTITIES[entity] : whole
    const code = Number(entity.replace('#', '0'))
    return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code).toWellFormed() : whole
  })
}
