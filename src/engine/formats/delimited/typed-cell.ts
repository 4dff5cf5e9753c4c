import type { OptionDefinition } from '../../model/definition.ts'
import { MINUS, NINE, ZERO } from '../../system/ascii.ts'

export const TYPES_OPTION: OptionDefinition = {
  name: 'types',
  kind: 'switch',
  description: 'Read a value as a number or boolean if that would be written as the same text',
}

/** A cell under `--types`. No text is lost: `007`, `1.10` and `1e3` stay strings. */
export function typedCell(text: string): string | number | bigint | boolean {
  const first = text.charCodeAt(0)
  if (first !== MINUS && !(first >= ZERO && first <= NINE))
    return text === 'true' ? true : text === 'false' ? false : text
  const number = Number(text)
  if (Math.abs(number) > Number.MAX_SAFE_INTEGER && /^-?[1-9]\d*$/.test(text)) return BigInt(text)
  return Number.isFinite(number) && String(number) === text ? number : text
}
