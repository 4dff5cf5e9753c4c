/**
 * V8's messages quote code: "$pxi3 is not iterable". So a generated name carries, in hexadecimal, the text that it
 * stands for, and a message can be put back into the user's words without any record of the names.
 */
import { shortened } from '../../values/kinds.ts'

const LONGEST_LABEL = 40

export function labelled(name: string, text: string): string {
  return `${name}_${Buffer.from(shortened(text.replace(/\s+/g, ' '), LONGEST_LABEL)).toString('hex')}`
}

export function inUserTerms(message: string): string {
  return message
    .replace(/\$pxi\d+_([\da-f]+)(?:\(\.\.\.\))?/g, (_, hex: string) => Buffer.from(hex, 'hex').toString())
    .replaceAll('$pxi.variables.values.', '')
    .replaceAll('$pxi.stringify', 'JSON.stringify')
}
