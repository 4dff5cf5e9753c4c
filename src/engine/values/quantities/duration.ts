/** Lengths of time, in milliseconds. Months and years have no fixed length, so they are not among them. */
import { DOT, NINE, SPACE, ZERO } from '../../system/ascii.ts'

// Sums are made in whole nanoseconds, so that 1.1s is exactly 1100.
const MILLISECOND = 1e6
const SECOND = 1e9
const MINUTE = 60 * SECOND
const HOUR = 60 * MINUTE
const DAY = 24 * HOUR

const UNITS: readonly (readonly [nanoseconds: number, names: string])[] = [
  [1, 'ns nsec nanosecond nanoseconds'],
  [1e3, 'us µs μs usec microsecond microseconds'],
  [MILLISECOND, 'ms msec msecs millisecond milliseconds'],
  [SECOND, 's sec secs second seconds'],
  [MINUTE, 'm min mins minute minutes'],
  [HOUR, 'h hr hrs hour hours'],
  [DAY, 'd day days'],
  [7 * DAY, 'w wk wks week weeks'],
]

let unitSizes: Map<string, number> | undefined

/** `250ms`, `1h 30m`, `01:02:03`, `2-01:02:03` as `ps` writes it, or ISO 8601's `PT1H30M`. */
export function readDuration(text: string): number | undefined {
  const trimmed = text.trim()
  const isNegative = trimmed.startsWith('-')
  const size = isNegative || trimmed.startsWith('+') ? trimmed.slice(1) : trimmed
  const nanoseconds = sumOfTerms(size) ?? sumOfTerms(inTerms(size))
  return nanoseconds === undefined ? undefined : (isNegative ? 0 - nanoseconds : nanoseconds) / MILLISECOND
}

function inTerms(text: string): string {
  const clock = /^(?:(\d+)(?:-| days?,? ))?(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$/.exec(text)
  if (clock) return `${clock[1] ?? 0}d${clock[2]}h${clock[3]}m${clock[4]}s`
  const isIso = /^P(?:[\d.]+W)?(?:[\d.]+D)?(?:T(?:[\d.]+H)?(?:[\d.]+M)?(?:[\d.]+S)?)?$/.test(text)
  return isIso ? text.replace(/[PT]/g, '').toLowerCase() : text.replaceAll(', ', ' ')
}

/** Numbers with their units, from the largest unit down. */
function sumOfTerms(text: string): number | undefined {
  unitSizes ??= new Map(UNITS.flatMap(([size, names]) => names.split(' ').map((name) => [name, size])))
  const { length } = text
  let total: number | undefined
  let previous = Infinity
  for (let at = 0; at < length;) {
    const start = at
    let digits = 0
    let divisor = 0
    for (; at < length; at++) {
      const code = text.charCodeAt(at)
      if (code === DOT && divisor === 0) divisor = 1
      else if (code < ZERO || code > NINE) break
      else {
        digits = digits * 10 + (code - ZERO)
        divisor *= 10
      }
    }
    if (at === start || divisor === 1) return undefined
    while (at < length && text.charCodeAt(at) === SPACE) at++
    const unitStart = at
    while (at < length && text.charCodeAt(at) > NINE) at++
    const unit = unitSizes.get(text.slice(unitStart, at))
    if (unit === undefined || unit >= previous) return undefined
    total =
      (total ?? 0) +
      (unit % (divisor || 1) === 0 ? digits * (unit / (divisor || 1)) : (digits * unit) / divisor)
    previous = unit
    while (at < length && text.charCodeAt(at) === SPACE) at++
  }
  return total
}
