/** Which text may stand bare in YAML. Many programs still read YAML 1.1, so text must be safe there too. */
import { visible } from '../../values/visible.ts'

const WORD = /^(?:~|null|true|false|yes|no|on|off|=|<<|[+-]?\.inf|\.nan)$/i
const NUMBER = /^[+-]?(?:0[xob][\da-f_]+|(?=[\d.e])[\d_]*(?::[0-5]?\d)*(?:\.[\d_]*)?(?:e[+-]?\d+)?)$/i
const DATE = /^\d{4}-\d\d?-\d\d?(?:$|[Tt \t])/
const SYNTAX = /^$|^[\s,[\]{}#&*!|>'"%@`]|^[-?:](?: |$)|^(?:---|\.\.\.)|: | #|[\s:]$/
const UNPRINTABLE = /[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/

/** Whether some reader takes this bare text for another type. As keys, `y` and `n` are too common to quote. */
export function isAmbiguous(text: string, isKey: boolean): boolean {
  return WORD.test(text) || NUMBER.test(text) || DATE.test(text) || (!isKey && /^[yn]$/i.test(text))
}

function isPrintable(text: string): boolean {
  return !UNPRINTABLE.test(text) && text.isWellFormed()
}

export function stringText(text: string, isKey: boolean): string {
  if (isPrintable(text) && !SYNTAX.test(text) && !isAmbiguous(text, isKey)) return text
  const quoted = visible(JSON.stringify(text))
  return quoted.replace(/[\ufeff\ufffe\uffff]/g, (each) => `\\u${each.charCodeAt(0).toString(16)}`)
}

/** Whether text of several lines reads back the same from a `|` block with no further indicators. */
export function fitsBlock(text: string): boolean {
  const isBare = text.includes('\n') && !/^\s|\n\n$|(?:^|\n)[ \t]+(?:\n|$)/.test(text)
  return isBare && isPrintable(text.replace(/[\n\t]/g, ' '))
}

export function numberText(number: number): string {
  if (Number.isFinite(number)) return String(number)
  return Number.isNaN(number) ? '.nan' : number > 0 ? '.inf' : '-.inf'
}
