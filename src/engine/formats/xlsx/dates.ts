/** In a workbook a date is a number of days, and only its cell's format says so. */

const DAY = 86_400_000
/** The serial numbers of 1 January 1970, in the two date systems. */
const SERIAL_OF_1970 = { from1900: 25_569, from1904: 24_107 }
/** Excel counts a 29 February 1900 that never was, so dates before this one are a day off. */
const FIRST_OF_MARCH_1900 = 61
const YEAR_10000 = Date.UTC(10_000, 0)

/** `elapsed` is a time whose hours run on past 24, as in `[h]:mm`. */
export type DateParts = 'date' | 'time' | 'both' | 'elapsed'

/** The formats that a workbook does not spell out, East Asian and Thai ones included. */
const BUILT_IN: Readonly<Record<DateParts, readonly number[]>> = {
  date: [
    14, 15, 16, 17, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 81,
  ],
  time: [18, 19, 20, 21, 32, 33, 45, 47, 75, 76, 78, 80],
  both: [22, 77],
  elapsed: [46, 79],
}

export function datePartsOf(id: number, code: string | undefined): DateParts | undefined {
  if (code === undefined)
    return (Object.keys(BUILT_IN) as DateParts[]).find((parts) => BUILT_IN[parts].includes(id))
  const [bare] = code.replace(/"[^"]*"|[\\_*]./g, '').split(';')
  if (/\[(?:h+|m+|s+)]/i.test(bare)) return 'elapsed'
  const letters = bare.replace(/\[[^\]]*]|general|am\/pm|a\/p/gi, '')
  // Beside digits of a number, a letter is a unit that somebody forgot to quote.
  if (/[#?]|(?<!s[.,]0*)0/i.test(letters)) return undefined
  const hasTime = /[hs]/i.test(letters)
  const hasDate = /[dy]|mmm/i.test(letters) || (!hasTime && /m/i.test(letters))
  return hasDate ? (hasTime ? 'both' : 'date') : hasTime ? 'time' : undefined
}

/**
 * ISO text without a zone, or the number if it is no date. What the format hides is kept: a date with a time of
 * day gives both.
 */
export function dateOfSerial(serial: number, parts: DateParts, countsFrom1904: boolean): string | number {
  const milliseconds = Math.round(serial * DAY)
  if (!(milliseconds >= 0 && milliseconds < 2 * YEAR_10000)) return serial
  if (parts === 'elapsed' || (parts === 'time' && milliseconds <= DAY)) {
    const hours = String(Math.floor(milliseconds / 3_600_000)).padStart(2, '0')
    return hours + isoText(milliseconds).slice(13)
  }
  if (!countsFrom1904 && milliseconds < DAY) return isoText(milliseconds).slice(11)
  const epoch = countsFrom1904
    ? SERIAL_OF_1970.from1904
    : SERIAL_OF_1970.from1900 - Number(serial < FIRST_OF_MARCH_1900 - 1)
  const time = milliseconds - epoch * DAY
  if (time >= YEAR_10000) return serial
  return parts === 'date' && time % DAY === 0 ? isoText(time).slice(0, 10) : isoText(time)
}

function isoText(time: number): string {
  return new Date(time).toISOString().slice(0, time % 1000 === 0 ? 19 : 23)
}

/** In UTC. Nothing for a date that programs do not agree on, or cannot show. */
export function serialOfDate(date: Date): number | undefined {
  const serial = date.getTime() / DAY + SERIAL_OF_1970.from1900
  return serial >= FIRST_OF_MARCH_1900 && date.getTime() < YEAR_10000 ? serial : undefined
}
