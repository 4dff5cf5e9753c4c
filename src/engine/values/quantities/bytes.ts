/** Sizes as programs print them. `K` and `KiB` are 1024 bytes, and `kB` is 1000. */
import type { Numeric } from '../decimal.ts'
import { ENGLISH, readNumber } from './number.ts'

const PREFIXES = 'KMGTPE'

export function readBytes(text: string): Numeric | undefined {
  const [, digits, prefix = '', unit = ''] =
    /^([-+]?[\d.,]+(?:e[-+]?\d+)?) ?([KMGTPE])?(i|iB|B|bytes?)?$/i.exec(text.trim()) ?? []
  const size = digits === undefined ? undefined : readNumber(digits, ENGLISH)
  if (size === undefined) return undefined
  // `Mb` is as often megabits.
  if ((unit === 'b' && /[A-Z]/.test(prefix)) || (prefix === '' && /^i/i.test(unit))) return undefined
  if (prefix === '') return typeof size === 'bigint' ? size : Math.round(size)
  const base = unit[0] === 'B' || unit[0] === 'b' ? 1000 : 1024
  return Math.round(Number(size) * base ** (PREFIXES.indexOf(prefix.toUpperCase()) + 1))
}
