/** A workbook spells a character that XML cannot hold as `_xHHHH_`, and such text itself with `_x005F_`. */

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' }

export function unescapeText(text: string): string {
  if (!text.includes('_x')) return text
  return text.replace(/_x([\dA-Fa-f]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
}

/** As the content of an element. */
export function escapeText(text: string): string {
  return text.replace(/[&<>\0-\x08\x0b-\x1f\ufffe\uffff\p{Surrogate}]|_(?=x[\dA-Fa-f]{4})/gu, (character) => {
    if (character === '\r') return '&#13;'
    const code = character.charCodeAt(0).toString(16).toUpperCase()
    return ENTITIES[character] ?? `_x${code.padStart(4, '0')}_`
  })
}
