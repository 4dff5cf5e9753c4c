/** The ways of writing a time that have only one reading, and so need no format. */
import { dateOfDay, dayNumber, firstIsoMonday, type CalendarDate } from './calendar.ts'
import {
  hourOfDay,
  instantOfParts,
  millisecondsOf,
  MONTH_PATTERN,
  monthNamed,
  offsetNamed,
  WEEKDAY_PATTERN,
  type Clock,
} from './parts.ts'

type Groups = Partial<Record<string, string>>

let shapes: RegExp[] | undefined

function createShapes(): RegExp[] {
  const fraction = String.raw`(?:[.,](?<fraction>\d+))?`
  const time = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)${fraction})?(?: ?(?<half>[ap])\.?m\.?)?`
  const tightTime = String.raw`(?<hour>\d\d)(?:(?<minute>\d\d)(?:(?<second>\d\d)${fraction})?)?`
  // An offset may be followed by its name, as Go, JavaScript, Java and mail programs write it.
  const offset = String.raw`(?<offset>(?:GMT|UTC)?[-+\u2212]\d\d?(?::?\d\d(?::\d\d)?)?|Z)(?: [a-z]{2,5}| [-+]\d+| ?\(.*\)|\[.*\])?`
  const zone = String.raw`(?: ?(?:${offset}|(?<zoneName>[a-z]{2,4})))?`
  const andTime = String.raw`(?:(?:[T_:]|,? (?:at |- )?)${time}${zone})?`
  const weekday = String.raw`(?:(?:${WEEKDAY_PATTERN})\.?,? ?)?`
  const month = String.raw`(?<monthName>${MONTH_PATTERN})\.?`
  const day = String.raw`(?<day>\d\d?)(?:st|nd|rd|th|\.)?`
  const year = String.raw`(?<year>\d{4})`
  const isoDate = String.raw`(?<year>\d{4}|[-+]\d{6})(?<mark>[-/.])(?<month>\d\d?)\k<mark>(?<day>\d\d?)`
  return [
    `${isoDate}${andTime}`,
    `${weekday}${month} ${day} ${time}`,
    `${weekday}(?<dayFirst>)${day}[-/ ]?${month},?[-/ ]?${year}${andTime}`,
    `${weekday}${month}[-/ ]${day}(?:, ?|[-/ ])${year}${andTime}`,
    `${weekday}${month} ${day} ${time}${zone} ${year}`,
    `${weekday}${month} ${day} ${time} ${year}${zone}`,
    `${year}[-/ ]${month}(?:[-/ ]${day}${andTime})?`,
    `${month},?[-/ ]${year}`,
    `${isoDate}T${tightTime}${zone}`,
    String.raw`${year}(?<month>\d\d)(?<day>\d\d)T${tightTime}${zone}`,
    String.raw`${year}-(?<month>\d\d)`,
    String.raw`${year}-(?<dayOfYear>\d{3})(?:T${time}${zone})?`,
    String.raw`${year}-?W(?<week>\d\d)(?:-?(?<weekday>[1-7])${andTime})?`,
  ].map((shape) => new RegExp(`^${shape}$`, 'i'))
}

/** `undefined` if the text has none of the shapes, and `NaN` if it has one but there is no such time. */
export function instantOfText(text: string, clock: Clock): number | undefined {
  const tidy = text
    .trim()
    .replace(/^\[(.*)\]$/, '$1')
    .replace(/\s+/g, ' ')
  for (const shape of (shapes ??= createShapes())) {
    const groups: Groups | undefined = shape.exec(tidy)?.groups
    if (groups) return hasVagueZone(groups) ? undefined : instantOfGroups(groups, clock)
  }
  return undefined
}

/** Outside RFC 2822, CST is China's time as often as Chicago's. */
function hasVagueZone({ zoneName, dayFirst }: Groups): boolean {
  if (zoneName === undefined) return false
  return Number.isNaN(offsetNamed(zoneName)) || (/^CST$/i.test(zoneName) && dayFirst === undefined)
}

function instantOfGroups(groups: Groups, clock: Clock): number {
  const date = dateIn(groups)
  if (!date) return NaN
  const zone = groups.offset ?? groups.zoneName
  return instantOfParts(
    {
      year: groups.year === undefined ? undefined : date.year,
      month: date.month,
      day: date.day,
      hour: hourOfDay(Number(groups.hour ?? 0), groups.half),
      minute: Number(groups.minute ?? 0),
      second: Number(groups.second ?? 0),
      millisecond: millisecondsOf(groups.fraction),
      offset: zone === undefined ? undefined : offsetNamed(zone),
    },
    clock,
  )
}

function dateIn({
  monthName,
  month,
  day,
  dayOfYear,
  week,
  weekday,
  ...groups
}: Groups): CalendarDate | undefined {
  const year = Number(groups.year)
  if (dayOfYear !== undefined) {
    const date = dateOfDay(dayNumber(year, 1, Number(dayOfYear)))
    return date.year === year ? date : undefined
  }
  if (week !== undefined) {
    const days = firstIsoMonday(year) + (Number(week) - 1) * 7 + Number(weekday ?? 1) - 1
    return days >= firstIsoMonday(year) && days < firstIsoMonday(year + 1) ? dateOfDay(days) : undefined
  }
  return { year, month: monthName ? monthNamed(monthName) : Number(month), day: Number(day ?? 1) }
}
