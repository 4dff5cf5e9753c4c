/** Which text may stand bare in YAML. Many programs still read YAML 1.1, so text must be safe there too. */
import { visible } from '../../values/visible.ts'

const WORD = /^(?:~|null|true|false|yes|no|on|off|=|<<|[+-]?\.inf|\.nan)$/i
const NUMBER = /^[+-]?(?:0[xob][\da-f_]+|(?=[\d.e])[\d_]*(?::[0-5]?\d)*(?:\.[\d_]*)?(?:e[+-]?\d+)?)$/i
const DATE = /^\d{4}-\d\d?-\d\d?(?:$|[Tt \t])/
const SYNTAX = /^$|^[\s,[\]{}#&*!|>'"%@`]|^[-?:](?: |$)|^(?:---|\.\.\.)|: | #|[\s:]$/
/** Inside brackets, libyaml also stops at a question mark, and at a colon that starts the text. */
const FLOW_SYNTAX = /[,[\]{}?]|^:/
const UNPRINTABLE = /[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/

/** Booleans to some readers of YAML 1.1, but as keys too common to quote unless the input did. */
export function isLetterKey(text: string): boolean {
  return text.length === 1 && 'ynYN'.includes(text)
}

/** Whether some reader takes this bare text for another type. */
export function isAmbiguous(text: string, isKey: boolean): boolean {
  return WORD.test(text) || NUMBER.test(text) || DATE.test(text) || (!isKey && isLetterKey(text))
}

/** Whether readers that take one of these bare texts for a date or a boolean take the other for one too. */
export function areOfOneType(text: string, other: string): boolean {
  return [DATE, /^(?:yes|no|on|off)$/i].some((type) => type.test(text) && type.test(other))
}

export function isPrintable(text: string): boolean {
  return !UNPRINTABLE.test(text) && text.isWellFormed()
}

/** Whether the syntax lets the text stand without quotes, whatever it is then taken for. */
export function fitsPlain(text: string, inFlow: boolean): boolean {
  return isPrintable(text) && !SYNTAX.test(text) && !(inFlow && FLOW_SYNTAX.test(text))
}

export function stringText(text: string, isKey: boolean, inFlow = false): string {
  return fitsPlain(text, inFlow) && !isAmbiguous(text, isKey) ? text : doubleQuoted(text)
}

export function doubleQuoted(text: string): string {
  const quoted = visible(JSON.stringify(text))
  return quoted.replace(
    /[\u2028\u2029\ufeff\ufffe\uffff]/g,
    (each) => `\\u${each.charCodeAt(0).toString(16)}`,
  )
}

/** In the given quotes, if they can hold the text. */
export function quoted(text: string, form: 'single' | 'double'): string {
  return form === 'single' && isPrintable(text) ? `'${text.replaceAll("'", "''")}'` : doubleQuoted(text)
}

/** Whether text of several lines reads back the same from a `|` block with no further indicators. */
export function fitsBlock(text: string): boolean {
  const isBare = text.includes('\n') && !/^\s|\n\n$|(?:^|\n)[ \t]+(?:\n|$)/.test(text)
  return isBare && isPrintable(text.replace(/[\n\t]/g, ' '))
}

/** To YAML 1.1, an exponent without a point before it and a sign in it makes a string. */
export function numberText(number: number, spelling = String(number)): string {
  if (!Number.isFinite(number)) return Number.isNaN(number) ? '.nan' : number > 0 ? '.inf' : '-.inf'
  const [, digits, letter, sign, power] = /^(.*)(e)([+-]?)(\d+)$/i.exec(spelling) ?? []
  return letter ? `${digits}${digits.includes('.') ? '' : '.0'}${letter}${sign || '+'}${power}` : spelling
}
