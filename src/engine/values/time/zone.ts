/** A time zone's offsets from UTC. `Intl` knows them but is slow, so it is asked about each day only once. */
import { UsageError } from '../../system/errors.ts'
import { DAY, HOUR, LAST_INSTANT, MINUTE, SECOND } from './calendar.ts'

const MOST_DAYS_KEPT = 200_000
/** Each of these knows the abbreviations of its own part of the world. */
const NAMING_LOCALES = ['en-US', 'en-GB', 'en-AU', 'en-IN']

/** No zone has changed its clocks twice in a day. */
interface Day {
  readonly before: number
  readonly after: number
  /** The first instant with the offset `after`. */
  readonly change: number
}

let zones: Map<string, Zone> | undefined

/** `name` is an IANA name, or `local`. Throws a `UsageError` for any other. */
export function zoneNamed(name: string = 'UTC'): Zone {
  zones ??= new Map()
  if (name === 'local') return new Zone(name)
  if (!zones.has(name)) zones.set(name, new Zone(name))
  return zones.get(name)!
}

export class Zone {
  readonly isUtc: boolean
  readonly #name: string | undefined
  readonly #offsetFormat: Intl.DateTimeFormat | undefined
  #nameFormats: Intl.DateTimeFormat[] | undefined
  readonly #days = new Map<number, Day>()
  #latestNumber = NaN
  #latest: Day = { before: 0, after: 0, change: 0 }
  /** A day of wall time that is far from any change, with its offset. */
  #calmNumber = NaN
  #calmOffset = 0

  constructor(name: string) {
    this.isUtc = name === 'UTC'
    this.#name = name === 'local' ? undefined : name
    try {
      this.#offsetFormat = this.isUtc ? undefined : this.#format('en-US', 'longOffset')
    } catch {
      throw new UsageError(`--tz does not know the zone ${JSON.stringify(name)}. ${adviceFor(name)}`)
    }
  }

  /** What is added to an instant to give the wall time. */
  offsetAt(instant: number): number {
    if (this.isUtc) return 0
    const day = this.#day(Math.floor(instant / DAY))
    return instant < day.change ? day.before : day.after
  }

  /** A wall time that occurs twice is the earlier, and one that is skipped moves forward by the gap. */
  instantOf(wall: number): number {
    if (this.isUtc) return wall
    const number = Math.floor(wall / DAY)
    if (number === this.#calmNumber) return wall - this.#calmOffset
    const { before } = this.#day(number - 1)
    const { after } = this.#day(number + 1)
    if (before === after) {
      this.#calmNumber = number
      this.#calmOffset = before
      return wall - before
    }
    const isAfter = this.offsetAt(wall - before) !== before && this.offsetAt(wall - after) === after
    return wall - (isAfter ? after : before)
  }

  /** The first instant at which the clocks show this time or a later one. */
  firstInstantFrom(wall: number): number {
    const instant = this.instantOf(wall)
    const gap = instant + this.offsetAt(instant) - wall
    return gap === 0 ? instant : this.#changeBetween(instant - gap, instant)
  }

  /** Such as CEST, where English has one. */
  abbreviationAt(instant: number): string | undefined {
    if (this.isUtc) return 'UTC'
    this.#nameFormats ??= NAMING_LOCALES.map((locale) => this.#format(locale, 'short'))
    for (const format of this.#nameFormats) {
      const name = /\s([A-Z]+)$/.exec(format.format(instant))?.[1]
      if (name) return name
    }
    return undefined
  }

  #day(number: number): Day {
    if (number === this.#latestNumber) return this.#latest
    let day = this.#days.get(number)
    if (!day) {
      const [start, end] = [number * DAY, (number + 1) * DAY]
      const [before, after] = [this.#ask(start), this.#ask(end)]
      day = { before, after, change: before === after ? end : this.#changeBetween(start, end) }
      if (this.#days.size === MOST_DAYS_KEPT) this.#days.clear()
      this.#days.set(number, day)
    }
    this.#latestNumber = number
    return (this.#latest = day)
  }

  #changeBetween(early: number, late: number): number {
    const before = this.#ask(early)
    while (late - early > 1) {
      const middle = Math.floor((early + late) / 2)
      if (this.#ask(middle) === before) early = middle
      else late = middle
    }
    return late
  }

  #ask(instant: number): number {
    const text = this.#offsetFormat!.format(Math.max(-LAST_INSTANT, Math.min(LAST_INSTANT, instant)))
    const [, sign, hours = 0, minutes = 0, seconds = 0] = /([-+−])(\d+):(\d+)(?::(\d+))?$/.exec(text) ?? []
    const size = Number(hours) * HOUR + Number(minutes) * MINUTE + Number(seconds) * SECOND
    return sign === '+' ? size : 0 - size
  }

  #format(locale: string, timeZoneName: 'short' | 'longOffset'): Intl.DateTimeFormat {
    return new Intl.DateTimeFormat(locale, { timeZone: this.#name, timeZoneName, year: 'numeric' })
  }
}

function adviceFor(name: string): string {
  const city = `/${name.split('/').at(-1)!.replaceAll(' ', '_').toLowerCase()}`
  const meant = Intl.supportedValuesOf('timeZone').find((each) => each.toLowerCase().endsWith(city))
  return meant ? `Write ${meant}` : 'Give an IANA name such as Europe/Berlin, or UTC, or local'
}
