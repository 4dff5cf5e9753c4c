/** Numbers as people write them: `1,200.50`, `$5`, `12 EUR`, `30%`, `(45.00)`, and `3.250,00` in German. */
import { COMMA, DOT, MINUS, NINE, ZERO } from '../../system/ascii.ts'
import { EXACT_DIGITS, parseDecimal, POWERS_OF_TEN, type Numeric } from '../decimal.ts'

const DOLLAR = 0x24
const PERCENT = 0x25

export interface NumberStyle {
  /** The codes of the separators. */
  readonly point: number
  readonly group: number
  /** The digits in each group but the last: 2 in India, where 3 is seen too. */
  readonly groupSize: number
}

export const ENGLISH: NumberStyle = { point: DOT, group: COMMA, groupSize: 3 }
export const GERMAN: NumberStyle = { point: COMMA, group: DOT, groupSize: 3 }

export function styleOf(locale: unknown): NumberStyle {
  // These two need not wait for `Intl` to load its tables.
  if (locale === 'en') return ENGLISH
  if (locale === 'de') return GERMAN
  const tag = knownTag(locale)
  if (tag === undefined)
    throw new Error(
      `num needs a locale such as "en", "de", "fr" or "de-CH", but found ${JSON.stringify(locale)}`,
    )
  const parts = new Intl.NumberFormat(tag, { numberingSystem: 'latn' }).formatToParts(123_456_789.5)
  const part = (type: string): string =>
    parts.filter((each) => each.type === type).at(type === 'integer' ? -2 : 0)?.value ?? ','
  return {
    point: part('decimal').charCodeAt(0),
    group: part('group').charCodeAt(0),
    groupSize: part('integer').length,
  }
}

function knownTag(locale: unknown): string | undefined {
  try {
    return Intl.NumberFormat.supportedLocalesOf((locale as string).replace('_', '-'))[0]
  } catch {
    return undefined
  }
}

export function readNumber(text: string, style: NumberStyle): Numeric | undefined {
  return quickNumber(text, style) ?? anyNumber(text, style)
}

/** In one pass: `-$1,234.50`, `30%` and their parts. It gives what `anyNumber` gives, or nothing. */
export function quickNumber(text: string, { point, group }: NumberStyle): number | undefined {
  let end = text.length
  if (end === 0) return undefined
  const isNegative = text.charCodeAt(0) === MINUS
  let at = isNegative ? 1 : 0
  if (at < end && text.charCodeAt(at) === DOLLAR) at++
  else if (text.charCodeAt(end - 1) === PERCENT) end--

  let digits = 0
  let count = 0
  /** The count of digits at the latest group separator, and at the point. */
  let groupAt = 0
  let pointAt = 0
  for (; at < end; at++) {
    const code = text.charCodeAt(at)
    if (code >= ZERO && code <= NINE) {
      digits = digits * 10 + (code - ZERO)
      count++
    } else if (pointAt > 0 || count === 0) return undefined
    else if (code === point) pointAt = count
    else if (code !== group) return undefined
    else if (groupAt > 0 ? count - groupAt !== 3 : count > 3 || digits < POWERS_OF_TEN[count - 1])
      return undefined
    else groupAt = count
  }
  const whole = pointAt || count
  if (count === 0 || count > EXACT_DIGITS || (groupAt > 0 && whole - groupAt !== 3)) return undefined
  const size = digits / POWERS_OF_TEN[count - whole]
  return isNegative ? 0 - size : size
}

let frame: RegExp | undefined
let currencies: Set<string> | undefined
let digitPatterns: WeakMap<NumberStyle, RegExp> | undefined

/** What may stand around the digits. The digits themselves are checked by the style. */
function createFrame(): RegExp {
  const sign = '[-+−–]'
  const unit = String.raw`[A-Z]{0,3}\p{Sc}|[A-Z]{3}|[%\u2030]|kr\.?|z\u0142|K\u010d|Ft|Fr\.|Rs\.?|lei|\u5186|\u5143`
  const digits = String.raw`[.,]?\d(?:[\d.,'\u2019\s]*[\d.,])?(?:[eE][-+]?\d+)?`
  return new RegExp(`^(${sign})? ?(${unit})? ?(${sign})?(${digits})(-)? ?(${unit})?$`, 'u')
}

export function anyNumber(text: string, style: NumberStyle): Numeric | undefined {
  const spaced = text.trim().replace(/\s+/g, ' ')
  // Accountants put a negative amount in parentheses, with the currency inside or outside.
  const [, left, inside, right] = /^([^()\d]*)\(([^()]*)\)([^()\d]*)$/.exec(spaced) ?? []
  const bare = inside === undefined ? spaced : left + inside.trim() + right
  const [, sign, prefix, innerSign, digits, lastSign, suffix] = (frame ??= createFrame()).exec(bare) ?? []
  if (digits === undefined || (prefix && suffix && !/^[A-Z]{3}$/.test(suffix))) return undefined
  const signs = [sign, innerSign, lastSign, inside && '-'].filter(Boolean)
  if (signs.length > 1 || !isUnit(prefix) || !isUnit(suffix)) return undefined
  const size = sizeOf(digits, style)
  if (size === undefined || signs.length === 0 || signs[0] === '+') return size
  return size === 0 ? 0 : -size
}

/** Three capitals must be a currency, so that `5 MIO` is not 5. */
function isUnit(unit: string | undefined): boolean {
  if (unit === undefined || !/^[A-Z]{3}$/.test(unit)) return true
  return (currencies ??= new Set(Intl.supportedValuesOf('currency'))).has(unit)
}

function sizeOf(digits: string, style: NumberStyle): Numeric | undefined {
  digitPatterns ??= new WeakMap()
  if (!digitPatterns.has(style)) digitPatterns.set(style, digitPattern(style))
  const [, whole, fraction, exponent = ''] = digitPatterns.get(style)!.exec(digits) ?? []
  if (whole === undefined) return undefined
  return parseDecimal(`${whole.replace(/\D/g, '')}${fraction === undefined ? '' : `.${fraction}`}${exponent}`)
}

function digitPattern({ point, group, groupSize }: NumberStyle): RegExp {
  const separator = String.fromCharCode(group)
  const mark = /\s/.test(separator) ? ' ' : /['’]/.test(separator) ? "['’]" : `[${separator}]`
  const groupsOf = (size: number): string =>
    String.raw`[1-9]\d{0,${size - 1}}(?:${mark}\d{${size}})*${mark}\d{3}`
  const grouped = `${groupsOf(groupSize)}|${groupsOf(3)}`
  return new RegExp(String.raw`^(${grouped}|\d*)(?:[${String.fromCharCode(point)}](\d*))?([eE][-+]?\d+)?$`)
}
