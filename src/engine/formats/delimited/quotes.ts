/** The one place that knows how quotes and escapes nest. */
import type { Syntax } from './options.ts'

/** The offset of the first quote from `from` on that is not escaped, or -1. */
export function closingQuote(text: string, from: number, { quote, escape }: Syntax): number {
  for (let at = text.indexOf(quote, from); at >= 0; at = text.indexOf(quote, at + quote.length)) {
    if (escape === quote) {
      if (!text.startsWith(quote, at + quote.length)) return at
      at += quote.length
      continue
    }
    let escapes = 0
    for (let end = at; end > from && text.endsWith(escape, end); end -= escape.length) escapes++
    if (escapes % 2 === 0) return at
  }
  return -1
}

/** Whether the character may stand between a delimiter and a quote, where cells are trimmed. */
export function isPadding(character: string | undefined, { delimiter, quote }: Syntax): boolean {
  return (character === ' ' || character === '\t') && character !== delimiter && character !== quote
}

/** The value of what stood between two quotes. An escape before any other character is itself. */
export function unescapeCell(inside: string, { quote, escape }: Syntax): string {
  if (!inside.includes(escape)) return inside
  if (escape === quote) return inside.split(quote + quote).join(quote)
  const parts = inside.split(escape + escape)
  return parts.map((part) => part.split(escape + quote).join(quote)).join(escape)
}

export function quoteCell(value: string, { quote, escape }: Syntax): string {
  const safe = escape === quote ? value : value.split(escape).join(escape + escape)
  return quote + safe.split(quote).join(escape + quote) + quote
}
