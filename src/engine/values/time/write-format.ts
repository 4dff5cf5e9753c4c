/** Writes a time by a strftime format. */
import {
  dateOfDay,
  DAY,
  dayNumber,
  firstIsoMonday,
  HOUR,
  MINUTE,
  modulo,
  MONTHS,
  SECOND,
  weekdayOf,
  WEEKDAYS,
  type CalendarDate,
} from './calendar.ts'
import { piecesOf, type Directive } from './directives.ts'
import type { Zone } from './zone.ts'

interface Moment {
  readonly instant: number
  readonly zone: Zone
  readonly offset: number
  readonly days: number
  readonly date: CalendarDate
  /** Milliseconds since midnight. */
  readonly time: number
}

type Write = (moment: Moment) => string
type Writer = (directive: Directive) => Write

const number =
  (usualWidth: number, valueOf: (moment: Moment) => number, usualFill = '0'): Writer =>
  ({ flag, width = usualWidth }) => {
    const fill = flag === '_' ? ' ' : flag === '0' ? '0' : usualFill
    const padded = (value: number): string =>
      value < 0 ? `-${padded(-value)}` : String(value).padStart(flag === '-' ? 0 : width, fill)
    const small = Array.from({ length: 62 }, (_, value) => padded(value))
    return (moment) => {
      const value = valueOf(moment)
      return value >= 0 && value < small.length ? small[value] : padded(value)
    }
  }

const word =
  (textOf: Write): Writer =>
  ({ flag, width = 0 }) =>
  (moment) =>
    (flag === '^' ? textOf(moment).toUpperCase() : textOf(moment)).padStart(width)

const fraction =
  (usualWidth: number): Writer =>
  ({ width = usualWidth }) =>
  ({ time }) =>
    String(SECOND + (time % SECOND))
      .slice(1, 1 + width)
      .padEnd(width, '0')

const hourOf = ({ time }: Moment): number => Math.floor(time / HOUR)
const hourOfTwelve = (moment: Moment): number => hourOf(moment) % 12 || 12
const dayOfYear = ({ days, date }: Moment): number => days - dayNumber(date.year, 1, 1)
/** A week belongs to the year of its Thursday. */
const isoYearOf = ({ days }: Moment): number => dateOfDay(days - weekdayOf(days - 1) + 3).year

function offsetText(offset: number, separator: string): string {
  const minutes = Math.floor(Math.abs(offset) / MINUTE)
  const pair = (value: number): string => String(value).padStart(2, '0')
  return `${offset < 0 ? '-' : '+'}${pair(Math.floor(minutes / 60))}${separator}${pair(minutes % 60)}`
}

const writers = (): Record<string, Writer> => ({
  a: word(({ days }) => WEEKDAYS[weekdayOf(days)].slice(0, 3)),
  A: word(({ days }) => WEEKDAYS[weekdayOf(days)]),
  b: word(({ date }) => MONTHS[date.month - 1].slice(0, 3)),
  B: word(({ date }) => MONTHS[date.month - 1]),
  C: number(2, ({ date }) => Math.floor(date.year / 100)),
  d: number(2, ({ date }) => date.day),
  e: number(2, ({ date }) => date.day, ' '),
  f: fraction(6),
  g: number(2, (moment) => modulo(isoYearOf(moment), 100)),
  G: number(4, isoYearOf),
  H: number(2, hourOf),
  I: number(2, hourOfTwelve),
  j: number(3, (moment) => dayOfYear(moment) + 1),
  k: number(2, hourOf, ' '),
  l: number(2, hourOfTwelve, ' '),
  L: fraction(3),
  m: number(2, ({ date }) => date.month),
  M: number(2, ({ time }) => Math.floor(time / MINUTE) % 60),
  N: fraction(9),
  p: word((moment) => (hourOf(moment) < 12 ? 'AM' : 'PM')),
  P: word((moment) => (hourOf(moment) < 12 ? 'am' : 'pm')),
  q: number(1, ({ date }) => Math.ceil(date.month / 3)),
  s: number(1, ({ instant }) => Math.floor(instant / SECOND)),
  S: number(2, ({ time }) => Math.floor(time / SECOND) % 60),
  u: number(1, ({ days }) => weekdayOf(days) || 7),
  U: number(2, (moment) => Math.floor((dayOfYear(moment) + 7 - weekdayOf(moment.days)) / 7)),
  V: number(2, (moment) => Math.floor((moment.days - firstIsoMonday(isoYearOf(moment))) / 7) + 1),
  w: number(1, ({ days }) => weekdayOf(days)),
  W: number(2, (moment) => Math.floor((dayOfYear(moment) + 7 - weekdayOf(moment.days - 1)) / 7)),
  y: number(2, ({ date }) => modulo(date.year, 100)),
  Y: number(4, ({ date }) => date.year),
  z:
    ({ flag }) =>
    ({ offset }) =>
      offsetText(offset, flag === ':' ? ':' : ''),
  Z: word(({ zone, instant, offset }) => zone.abbreviationAt(instant) ?? offsetText(offset, '')),
})

/** The shortest time in which each directive's text can change, where that is not a day. */
// prettier-ignore
const GRAINS: Readonly<Record<string, number>> = {
  f: 1, L: 1, N: 1, s: SECOND, S: SECOND, M: MINUTE, H: HOUR, I: HOUR, k: HOUR, l: HOUR, p: HOUR, P: HOUR, Z: SECOND,
}

export function formatWriter(format: string, zone: Zone): (instant: number) => string {
  const known = writers()
  const pieces = piecesOf(format, known)
  const steps = pieces.map((piece) => (typeof piece === 'string' ? () => piece : known[piece.letter](piece)))
  const grain = Math.min(...pieces.map((piece) => (typeof piece !== 'string' && GRAINS[piece.letter]) || DAY))
  // Neighbours mostly give the same text, and a string that is used again has its hash ready for grouping.
  let [latestGrains, latestOffset, latestText] = [NaN, NaN, '']
  return (instant) => {
    const offset = zone.offsetAt(instant)
    const wall = instant + offset
    const grains = Math.floor(wall / grain)
    if (grains === latestGrains && offset === latestOffset) return latestText
    const days = Math.floor(wall / DAY)
    const moment = { instant, zone, offset, days, date: dateOfDay(days), time: wall - days * DAY }
    let text = ''
    for (const step of steps) text += step(moment)
    latestGrains = grains
    latestOffset = offset
    return (latestText = text)
  }
}
