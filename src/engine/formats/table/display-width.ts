import type stringWidth from 'string-width'
import { loadPackage } from '../../system/installation.ts'

/** The exact width of a longer text is of no use, and slow to find. */
const LONGEST_MEASURED = 4000

let measureWidth: typeof stringWidth | undefined

const LATIN = ' -~\xa0-\xac\xae-\u024f'
/** Greek and Cyrillic letters, and then kana, Han and Hangul. None of them joins its neighbour. */
const OTHER_NARROW = '\u0391-\u03a1\u03a3-\u0482\u048a-\u052f'
const WIDE = '\u3041-\u3096\u30a1-\u30ff\u4e00-\u9fff\uac00-\ud7a3'
const FIRST_WIDE = 0x3041
const NOT_LATIN = new RegExp(`[^${LATIN}]`)
const NO_LONE_LETTER = new RegExp(`[^${LATIN}${OTHER_NARROW}${WIDE}]`)

/** Latin letters take one cell each. */
export function isNarrow(text: string): boolean {
  return !NOT_LATIN.test(text)
}

/** The cells of a terminal that the text takes. */
export function displayWidth(text: string): number {
  if (text.length > LONGEST_MEASURED || isNarrow(text)) return text.length
  if (!NO_LONE_LETTER.test(text)) {
    let width = text.length
    for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) >= FIRST_WIDE) width++
    return width
  }
  measureWidth ??= loadPackage<{ default: typeof stringWidth }>('string-width').default
  return measureWidth(text)
}
