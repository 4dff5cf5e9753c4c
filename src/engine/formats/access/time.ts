/** The times of access logs: `01/May/2024:01:30:00 +0200`, or ISO 8601 as nginx can write it. */
const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec'

const CLOCK = String.raw`(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,9})?`
const ZONE = String.raw`[+-][01]\d:?[0-5]\d`
const DAY_AND_MONTH =
  String.raw`(?:(?:0[1-9]|[12]\d)/(?:Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec)` +
  '|30/(?:Jan|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec)|31/(?:Jan|Ma[ry]|Jul|Aug|Oct|Dec))'
const ISO_DATE = String.raw`\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])`

/** All that it matches can be converted, so a line is bad or not whether its time is read or not. */
export const TIME = String.raw`${DAY_AND_MONTH}/\d\d\d\d:${CLOCK} ${ZONE}|${ISO_DATE}T${CLOCK}(?:Z|${ZONE})`

/** Gives a function from a match of `TIME` to ISO text in UTC. Neighbouring lines mostly share their minute. */
export function timeConverter(): (time: string) => string {
  let lastMinute = '?'
  let lastZone = '?'
  let utcMinute = ''
  return (time) => {
    const isIso = time[4] === '-'
    const secondsAt = isIso ? 17 : 18
    if (!time.startsWith(lastMinute) || !time.endsWith(lastZone)) {
      lastMinute = time.slice(0, secondsAt)
      lastZone = /(?:Z|[+-][\d:]+)$/.exec(time)![0]
      const local = isIso ? lastMinute : isoMinute(lastMinute)
      utcMinute = new Date(`${local}00${lastZone}`).toISOString().slice(0, -'00.000Z'.length)
    }
    return `${utcMinute}${time.slice(secondsAt, secondsAt + 2)}Z`
  }
}

function isoMinute(minute: string): string {
  const month = String(MONTHS.indexOf(minute.slice(3, 6)) / 3 + 1).padStart(2, '0')
  return `${minute.slice(7, 11)}-${month}-${minute.slice(0, 2)}T${minute.slice(12)}`
}
