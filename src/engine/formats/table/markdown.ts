import { visible } from '../../values/visible.ts'
import type { GridStyle } from './grid.ts'

export const MARKDOWN_STYLE: GridStyle = {
  minWidth: 3,
  isRigid: true,
  escape: escapeMarkdown,
  line: (cells) => `| ${cells.join(' | ')} |`,
  rule: (columns) =>
    `| ${columns.map(({ width, isNumeric }) => (isNumeric ? ':' : '').padStart(width, '-')).join(' | ')} |`,
}

const MARKUP = new RegExp(
  [
    /\|/, // ends the cell
    /\\(?=[!-/:-@[-`{-~\0-\x1f]|$)/, // would escape what follows
    /<(?=[A-Za-z/!?])/, // starts HTML
    /&(?=#?\w+;)/, // starts an entity
    /\](?=\()/, // makes a link or an image
    /[*_`~]/, // emphasis or code, if it has a partner
  ]
    .map(({ source }) => source)
    .join('|'),
  'g',
)

/** Escapes only what could act as markup, so that `user_id` and `5 * 3` stay as they are. */
function escapeMarkdown(text: string): string {
  const isWordCharacter = (at: number): boolean =>
    /[\dA-Za-z\xc0-\xd6\xd8-\xf6\xf8-\u024f]/.test(text[at] ?? '')
  const escaped = text.replace(MARKUP, (sign, at: number) => {
    const lacksPartner = '*_`~'.includes(sign) && text.indexOf(sign, at + 1) < 0 && text.indexOf(sign) === at
    const isInsideWord = sign === '_' && isWordCharacter(at - 1) && isWordCharacter(at + 1)
    return lacksPartner || isInsideWord ? sign : `\\${sign}`
  })
  return visible(escaped.replace(/\r\n?|\n/g, '<br>'))
}
