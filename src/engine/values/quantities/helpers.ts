/** The helpers that read numbers, sizes, lengths of time and dates. Each gives `null` for a missing value. */
import { parseDecimal, type Numeric } from '../decimal.ts'
import { wordsFor } from '../kinds.ts'
import { LAST_INSTANT } from '../time/calendar.ts'
import { checkedFormat } from '../time/directives.ts'
import { clockOf, instantOf, type TimeOptions } from '../time/instant.ts'
import type { Clock } from '../time/parts.ts'
import { monthsBefore, readPeriod, startOfPeriod } from '../time/period.ts'
import { formatReader } from '../time/read-format.ts'
import { formatWriter } from '../time/write-format.ts'
import { readingAdvice } from './advice.ts'
import { readBytes } from './bytes.ts'
import { readDuration } from './duration.ts'
import { isMissingValue } from './missing.ts'
import { Multiples } from './multiples.ts'
import { ENGLISH, readNumber, styleOf } from './number.ts'

type Helper = (value?: unknown, second?: unknown) => unknown

const MOST_REMEMBERED = 100

export const VALUE_HELPERS = [
  {
    name: 'num',
    description: 'The number in text such as 1,200.50, $5, 30% or (45.00); a locale reads 3.250,00',
    examples: ['num(.price)', 'num(.betrag, "de")'],
    yields: true,
  },
  {
    name: 'bytes',
    description: 'The bytes in a size such as 4.0K, 512Mi or 2GB',
    examples: ['bytes(.size)'],
    yields: true,
  },
  {
    name: 'duration',
    description: 'The milliseconds in a length of time such as 250ms, 1h30m or 01:02:03',
    examples: ['duration(.took) > duration("2s")'],
    yields: true,
  },
  {
    name: 'date',
    description: 'A Date, from the usual ways to write a time, from a count since 1970, or by a format',
    examples: ['date(.ts)', 'date(.day, "%d.%m.%Y")'],
    yields: true,
  },
  {
    name: 'strftime',
    description: 'A time as text, in the zone of --tz',
    examples: ['strftime(.ts, "%Y-%m-%d %H:%M")'],
    yields: true,
  },
  {
    name: 'bucket',
    description: 'A number rounded down to a multiple, or the start of the period that holds a time',
    examples: ['bucket(.ms, 100)', 'bucket(.ts, "5m")'],
    yields: true,
  },
  {
    name: 'ago',
    description: 'The Date that long before the run began',
    examples: ['date(.ts) > ago("2h")'],
    yields: true,
  },
] as const

export type ValueHelperName = (typeof VALUE_HELPERS)[number]['name']

/** One helper, with caches of its own. Throws a `UsageError` if it needs `--tz`, and that is no zone. */
export function valueHelpers(options: TimeOptions, name: ValueHelperName): Helper {
  if (name === 'num') return createNum()
  if (name === 'bytes') return bytes
  if (name === 'duration') return duration
  const creators = { date: createDate, strftime: createStrftime, bucket: createBucket, ago: createAgo }
  return creators[name](clockOf(options))
}

/** For what is worked out from a locale, format or step, which is nearly always the same as last time. */
function remembering<Result>(create: (key: unknown) => Result): (key: unknown) => Result {
  const known = new Map<unknown, Result>()
  let latestKey: unknown = known
  let latest: Result
  return (key) => {
    if (key === latestKey) return latest
    if (known.size === MOST_REMEMBERED) known.clear()
    if (!known.has(key)) known.set(key, create(key))
    latestKey = key
    return (latest = known.get(key)!)
  }
}

/** `list.map(num)` passes an index too. */
function isAbsent(second: unknown): boolean {
  return second === undefined || second === null || typeof second === 'number'
}

function isNumeric(value: unknown): value is Numeric {
  return typeof value === 'bigint' || (typeof value === 'number' && !Number.isNaN(value))
}

/** For a value that a helper could not read. */
function nullOrRefusal(value: unknown, helper: string, wanted: string): null {
  if (isMissingValue(value)) return null
  const other = readingAdvice(value, 'v')
  const isLocale = helper === 'num' && other?.includes('num(v,')
  const advice = isLocale ? `for its locale, ${other}` : other ? `${wanted}; ${other}` : wanted
  throw new Error(`${helper} cannot read ${wordsFor(value)}; ${advice}`)
}

function createNum(): Helper {
  const styleFor = remembering(styleOf)
  return (value, locale) => {
    const style = isAbsent(locale) ? ENGLISH : styleFor(locale)
    const number = typeof value === 'string' ? readNumber(value, style) : value
    if (isNumeric(number)) return number
    const wanted = isAbsent(locale) ? 'such as 1,200.50, or a locale after it' : `of the locale "${locale}"`
    return nullOrRefusal(value, 'num', `it takes a number ${wanted}`)
  }
}

function bytes(value: unknown): Numeric | null {
  const size =
    typeof value === 'string' ? readBytes(value) : typeof value === 'number' ? Math.round(value) : value
  return isNumeric(size)
    ? size
    : nullOrRefusal(value, 'bytes', 'it takes a size such as 512, 4.0K, 1.5GiB or 2MB')
}

function duration(value: unknown): Numeric | null {
  return millisecondsIn(value, 'duration')
}

function millisecondsIn(value: unknown, helper: string): Numeric | null {
  const length = typeof value === 'string' ? (readDuration(value) ?? parseDecimal(value.trim())) : value
  return isNumeric(length)
    ? length
    : nullOrRefusal(value, helper, 'it takes a length such as 250ms, 1h30m, 2d or 01:02:03')
}

function createDate(clock: Clock): Helper {
  const readerFor = remembering((format) => formatReader(checkedFormat(format, 'date'), clock))
  return givingDates((value, format) => {
    if (isAbsent(format) || !(typeof value === 'string' || isNumeric(value)))
      return instantOf(value, clock, 'date')
    const instant = readerFor(format)(String(value))
    if (instant !== undefined && Math.abs(instant) <= LAST_INSTANT) return instant
    if (isMissingValue(value)) return null
    const problem = instant === undefined ? 'it does not fit' : 'there is no such time'
    throw new Error(`date cannot read ${wordsFor(value)} by the format ${JSON.stringify(format)}: ${problem}`)
  })
}

/** Code that only orders its dates calls `instant` in its place (language/rewrite/dates.ts). */
function givingDates(instantFor: (value?: unknown, second?: unknown) => number | null): Helper {
  const helper: Helper = (value, second) => {
    const instant = instantFor(value, second)
    return instant === null ? null : new Date(instant)
  }
  const instant: Helper = (value, second) => {
    const exact = instantFor(value, second)
    return exact === null ? null : Math.abs(exact) <= LAST_INSTANT ? Math.trunc(exact) + 0 : new Date(NaN)
  }
  return Object.defineProperty(helper, 'instant', { value: instant })
}

function createStrftime(clock: Clock): Helper {
  const writerFor = remembering((format) => formatWriter(checkedFormat(format, 'strftime'), clock.zone))
  return (value, format) => {
    const write = writerFor(format)
    const instant = instantOf(value, clock, 'strftime')
    return instant === null ? null : write(instant)
  }
}

function createBucket(clock: Clock): Helper {
  const bucketsFor = remembering((step): ((value: unknown) => unknown) => {
    const size = typeof step === 'string' ? parseDecimal(step) : step
    if (isNumeric(size) && size > 0 && size < Infinity) return numberBuckets(new Multiples(Number(size)))
    const period = typeof step === 'string' ? readPeriod(step) : undefined
    if (!period)
      throw new Error(
        `bucket needs a step: a number above 0, or a period such as "30s", "5m", "1h", "1d", "1w", "1mo" or "1y", but found ${wordsFor(step)}`,
      )
    return (value) => {
      const instant = instantOf(value, clock, 'bucket')
      return instant === null ? null : new Date(startOfPeriod(instant, period, clock.zone))
    }
  })
  return (value, step) => bucketsFor(step)(value)
}

function numberBuckets(multiples: Multiples): (value: unknown) => Numeric | null {
  return (value) => {
    const number = typeof value === 'string' ? parseDecimal(value.trim()) : value
    if (!isNumeric(number))
      return nullOrRefusal(
        value,
        'bucket',
        'a number as step needs a number, and a time needs a period such as "5m"',
      )
    if (typeof number === 'bigint' && Number.isInteger(multiples.step)) {
      const step = BigInt(multiples.step)
      return number - (((number % step) + step) % step)
    }
    const index = multiples.indexOf(Number(number))
    return index === undefined ? number : multiples.at(index)
  }
}

function createAgo({ now, zone }: Clock): Helper {
  const instantFor = remembering((length) => {
    const period = typeof length === 'string' && /\d/.test(length) ? readPeriod(length) : undefined
    if (period?.unit === 'month') return monthsBefore(now, period.count, zone)
    const milliseconds = millisecondsIn(length, 'ago')
    return milliseconds === null ? null : now - Number(milliseconds)
  })
  return givingDates(instantFor)
}
