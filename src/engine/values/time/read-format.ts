/** Reads a time by a strftime format, which becomes a regular expression with a group for each directive. */
import { dateOfDay, dayNumber, firstIsoMonday, modulo, SECOND, weekdayOf, WEEKDAYS } from './calendar.ts'
import { piecesOf } from './directives.ts'
import {
  hourOfDay,
  instantOfParts,
  millisecondsOf,
  MONTH_PATTERN,
  monthNamed,
  offsetNamed,
  WEEKDAY_PATTERN,
  type Clock,
  type TimeParts,
} from './parts.ts'

/** Beside the plain parts, those from which the year, the day or the hour must be worked out. */
interface Found extends TimeParts {
  century: number | undefined
  shortYear: number | undefined
  dayOfYear: number | undefined
  /** The first day of a week, given its year. */
  weekStart: ((year: number) => number) | undefined
  weekday: number | undefined
  half: string | undefined
  epochSeconds: number | undefined
}

type Reader = readonly [pattern: string, take: (found: Found, text: string) => unknown]

/** POSIX's rule for a year of two digits. */
const FIRST_SHORT_YEAR_OF_THE_1900S = 69

function readers(): Record<string, Reader> {
  const pair = String.raw` ?\d\d?`
  const weekFrom = (firstWeekday: number): Reader => [
    String.raw`[0-4]?\d|5[0-3]`,
    (found, week) =>
      (found.weekStart = (year) => {
        const newYear = dayNumber(year, 1, 1)
        return newYear + modulo(firstWeekday - weekdayOf(newYear), 7) + (Number(week) - 1) * 7
      }),
  ]
  const weekday: Reader = [
    WEEKDAY_PATTERN,
    (found, name) =>
      (found.weekday = WEEKDAYS.findIndex((each) => each.toLowerCase().startsWith(name.toLowerCase()))),
  ]
  const month: Reader = [MONTH_PATTERN, (found, name) => (found.month = monthNamed(name))]
  const day: Reader = [pair, (found, text) => (found.day = Number(text))]
  const hour: Reader = [pair, (found, text) => (found.hour = Number(text))]
  const hourOfTwelve: Reader = [pair, (found, text) => (found.hour = Number(text) > 12 ? NaN : Number(text))]
  const half: Reader = ['[ap]m', (found, text) => (found.half = text)]
  const fraction: Reader = [String.raw`\d+`, (found, text) => (found.millisecond = millisecondsOf(text))]
  const year: Reader = [String.raw`\d{4}`, (found, text) => (found.year = Number(text))]
  const shortYear: Reader = [String.raw`\d\d`, (found, text) => (found.shortYear = Number(text))]
  const offset = String.raw`Z|[-+\u2212]\d\d(?::?\d\d)?`
  return {
    a: weekday,
    A: weekday,
    b: month,
    B: month,
    C: [String.raw`\d\d`, (found, text) => (found.century = Number(text))],
    d: day,
    e: day,
    f: fraction,
    g: shortYear,
    G: year,
    H: hour,
    I: hourOfTwelve,
    j: [String.raw`\d{1,3}`, (found, text) => (found.dayOfYear = Number(text))],
    k: hour,
    l: hourOfTwelve,
    L: fraction,
    m: [pair, (found, text) => (found.month = Number(text))],
    M: [pair, (found, text) => (found.minute = Number(text))],
    N: fraction,
    p: half,
    P: half,
    q: ['[1-4]', (found, text) => (found.month = Number(text) * 3 - 2)],
    s: [String.raw`-?\d+`, (found, text) => (found.epochSeconds = Number(text))],
    S: [pair, (found, text) => (found.second = Number(text))],
    u: ['[1-7]', (found, text) => (found.weekday = Number(text) % 7)],
    U: weekFrom(0),
    V: [
      String.raw`0?[1-9]|[1-4]\d|5[0-3]`,
      (found, week) => (found.weekStart = (isoYear) => firstIsoMonday(isoYear) + (Number(week) - 1) * 7),
    ],
    w: ['[0-6]', (found, text) => (found.weekday = Number(text))],
    W: weekFrom(1),
    y: shortYear,
    Y: year,
    z: [`${offset}|UTC|GMT`, (found, text) => (found.offset = offsetNamed(text))],
    Z: [`[a-z]{2,5}|${offset}`, (found, text) => (found.offset ??= offsetNamed(text))],
  }
}

/** The reader gives `undefined` for text that does not fit the format, and `NaN` if there is no such time. */
export function formatReader(format: string, clock: Clock): (text: string) => number | undefined {
  const known = readers()
  const pieces = piecesOf(format.trim(), known)
  const letters = pieces.flatMap((piece) => (typeof piece === 'string' ? [] : piece.letter))
  const takes = letters.map((letter) => known[letter][1])
  const source = pieces.map((piece) =>
    typeof piece === 'string' ? literalPattern(piece) : `(${known[piece.letter][0]})`,
  )
  const pattern = new RegExp(`^${source.join('').replace(/(?:\\s\*)+/g, '\\s*')}$`, 'i')
  // A day without a year is a recent one, as in syslog. A time alone has no day to be recent.
  const usualYear = letters.some((letter) => 'bBmdej'.includes(letter)) ? undefined : 1970
  return (text) => {
    const match = pattern.exec(text.trim())
    if (!match) return undefined
    const found = nothingFound(usualYear)
    for (let index = 0; index < takes.length; index++) takes[index](found, match[index + 1])
    return instantOfFound(found, clock)
  }
}

function literalPattern(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&').replace(/\s+/g, '\\s*')
}

// prettier-ignore
function nothingFound(year: number | undefined): Found {
  return {
    year, month: 1, day: 1, hour: 0, minute: 0, second: 0, millisecond: 0, offset: undefined, century: undefined,
    shortYear: undefined, dayOfYear: undefined, weekStart: undefined, weekday: undefined, half: undefined,
    epochSeconds: undefined,
  }
}

function instantOfFound(found: Found, clock: Clock): number {
  const { century, shortYear, dayOfYear, weekStart, weekday, epochSeconds } = found
  if (epochSeconds !== undefined) return epochSeconds * SECOND + found.millisecond
  if (shortYear !== undefined)
    found.year = (century ?? (shortYear < FIRST_SHORT_YEAR_OF_THE_1900S ? 20 : 19)) * 100 + shortYear
  else if (century !== undefined) found.year = century * 100
  found.hour = hourOfDay(found.hour, found.half)
  if (dayOfYear === undefined && weekStart === undefined) return instantOfParts(found, clock)
  if (found.year === undefined) return NaN
  const start = weekStart?.(found.year) ?? dayNumber(found.year, 1, dayOfYear!)
  const date = dateOfDay(
    weekStart && weekday !== undefined ? start + modulo(weekday - weekdayOf(start), 7) : start,
  )
  return weekStart || date.year === found.year ? instantOfParts({ ...found, ...date }, clock) : NaN
}
