/** Which helper reads a text, for the messages that name one. */
import { isDecimal } from '../decimal.ts'
import { clockOf, likelyFormats, readInstant } from '../time/instant.ts'
import { readBytes } from './bytes.ts'
import { readDuration } from './duration.ts'
import { isMissingMark } from './missing.ts'
import { ENGLISH, GERMAN, readNumber, styleOf, type NumberStyle } from './number.ts'

const LONGEST_QUANTITY = 80

export interface Conversion {
  readonly helper: 'num' | 'bytes' | 'duration' | 'date'
  /** A locale or a format. */
  readonly second?: string
}

/** Those that read the text, the likeliest first. A mark for a missing value gets none. */
export function conversionsOf(text: string): Conversion[] {
  if (text.length > LONGEST_QUANTITY || !/\d/.test(text)) return []
  const reads = (style: NumberStyle): boolean => readNumber(text, style) !== undefined
  const bare = text.trim()
  const found: (Conversion | false)[] = [
    reads(ENGLISH) && { helper: 'num' },
    reads(GERMAN) && { helper: 'num', second: 'de' },
    /\d\s\d{3}/.test(text) && reads(styleOf('fr')) && { helper: 'num', second: 'fr' },
    /\d['’]\d{3}/.test(text) && reads(styleOf('de-CH')) && { helper: 'num', second: 'de-CH' },
    /\d,\d\d,\d{3}/.test(text) && reads(styleOf('en-IN')) && { helper: 'num', second: 'en-IN' },
    (isDecimal(bare) || readDuration(text) !== undefined) && { helper: 'duration' },
    readBytes(text) !== undefined && { helper: 'bytes' },
    !isDecimal(bare) && Number.isFinite(readInstant(text, clockOf({}))) && { helper: 'date' },
    ...likelyFormats(bare).map((second): Conversion => ({ helper: 'date', second })),
  ]
  return found.filter((each) => each !== false)
}

/** `num(.price, "de")`. */
export function callText({ helper, second }: Conversion, argument: string): string {
  return `${helper}(${argument}${second === undefined ? '' : `, ${JSON.stringify(second)}`})`
}

/** The call that reads the text, if a helper does. Where the day may come first or second, it names both. */
export function conversionFor(text: string, argument: string): string | undefined {
  if (isMissingMark(text)) return `num(${argument})`
  const conversions = conversionsOf(text)
  const shown = conversions.slice(0, conversions[0]?.helper === 'date' ? 2 : 1)
  return shown.map((each) => callText(each, argument)).join(' or ') || undefined
}

/** The same as a clause. `1.2M` may be a count and `5m` a distance, which those helpers would misread. */
export function readingAdvice(value: unknown, argument: string = '…'): string | undefined {
  const call = typeof value === 'string' ? conversionFor(value, argument) : undefined
  if (call?.startsWith('bytes(')) return `if it is a size in bytes, read it with ${call}`
  return call && `${call.startsWith('duration(') ? 'if it is a length of time, ' : ''}read it with ${call}`
}
