import type stringWidth from 'string-width'
import { loadPackage } from '../../system/installation.ts'

/** The exact width of a longer text is of no use, and slow to find. */
const LONGEST_MEASURED = 4000

let measureWidth: typeof stringWidth | undefined

/** Latin letters take one cell each. */
export function isNarrow(text: string): boolean {
  return !/[^ -~\xa0-\xac\xae-\u024f]/.test(text)
}

/** The cells of a terminal that the text takes. */
export function displayWidth(text: string): number {
  if (text.length > LONGEST_MEASURED || isNarrow(text)) return text.length
  measureWidth ??= loadPackage<{ default: typeof stringWidth }>('string-width').default
  return measureWidth(text)
}
