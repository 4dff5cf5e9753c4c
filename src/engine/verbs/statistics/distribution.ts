/** The values of a histogram, which must all be known before the bins can be chosen. */
import { parseDecimal } from '../../values/decimal.ts'
import { wordsFor } from '../../values/kinds.ts'
import { readingAdvice } from '../../values/quantities/advice.ts'
import { isMissingValue } from '../../values/quantities/missing.ts'
import { Multiples } from '../../values/quantities/multiples.ts'
import { DAY, HOUR, LAST_INSTANT, MINUTE, SECOND } from '../../values/time/calendar.ts'
import { readInstant } from '../../values/time/instant.ts'
import type { Clock } from '../../values/time/parts.ts'
import { startOfPeriod, type Period } from '../../values/time/period.ts'
import type { Zone } from '../../values/time/zone.ts'
import { firstIndex } from '../support/search.ts'

const MOST_BINS = 20
const CHUNK_SIZE = 8192

type Chunks = readonly Float64Array[]

interface Bin {
  readonly from: number | Date
  readonly to: number | Date
  readonly count: number
}

class Numbers {
  count = 0
  readonly #full: Float64Array[] = []
  readonly #chunk: number[] = []

  add(value: number): void {
    this.count++
    if (this.#chunk.push(value) === CHUNK_SIZE) this.chunks()
  }
  merge(chunks: Chunks): void {
    for (const chunk of chunks) {
      this.#full.push(chunk)
      this.count += chunk.length
    }
  }
  chunks(): Chunks {
    if (this.#chunk.length > 0) this.#full.push(new Float64Array(this.#chunk.splice(0)))
    return this.#full
  }
}

export class Distribution {
  readonly #clock: Clock
  readonly #numbers = new Numbers()
  readonly #instants = new Numbers()

  constructor(clock: Clock) {
    this.#clock = clock
  }

  add(value: unknown): void {
    const number = typeof value === 'string' ? (parseDecimal(value) ?? parseDecimal(value.trim())) : value
    if (typeof number === 'number' || typeof number === 'bigint') {
      if (Number.isFinite(Number(number))) return this.#numbers.add(Number(number))
    } else {
      const instant = readInstant(value, this.#clock)
      if (instant !== undefined && Math.abs(instant) <= LAST_INSTANT) return this.#instants.add(instant)
    }
    if (isMissingValue(value) && !Number.isNaN(value)) return
    const advice = readingAdvice(value) ?? 'countBy counts other values'
    throw new Error(`histogram needs a number or a date, but found ${wordsFor(value)}; ${advice}`)
  }

  save(): [numbers: Chunks, instants: Chunks] {
    return [this.#numbers.chunks(), this.#instants.chunks()]
  }

  merge([numbers, instants]: [Chunks, Chunks]): void {
    this.#numbers.merge(numbers)
    this.#instants.merge(instants)
  }

  /** What is wrong if there are values of both kinds. No thread can tell by itself which are the odd ones. */
  mixture(): string | undefined {
    const [numbers, dates] = [this.#numbers.count, this.#instants.count]
    if (numbers === 0 || dates === 0) return undefined
    const odd = numbers >= dates ? 'dates' : 'numbers'
    return `numbers and dates are mixed (${numbers} and ${dates}), so the ${odd} are left out; date() reads both as times`
  }

  bins(): Bin[] {
    const areDates = this.#instants.count > this.#numbers.count
    const chunks = (areDates ? this.#instants : this.#numbers).chunks()
    if (chunks.length === 0) return []
    let [least, greatest] = [Infinity, -Infinity]
    for (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at++) {
        least = Math.min(least, chunk[at])
        greatest = Math.max(greatest, chunk[at])
      }
    }
    const all = (test: (value: number) => boolean): boolean => chunks.every((chunk) => chunk.every(test))
    const edges = areDates
      ? timeEdges(least, greatest, all, this.#clock.zone)
      : numberEdges(least, greatest, least === greatest || all(Number.isInteger))
    const counts = countsBetween(edges, chunks)
    const shown = areDates ? edges.map((edge) => new Date(edge)) : edges
    return counts.map((count, index) => ({
      from: shown[index],
      to: structuredClone(shown[index + 1]),
      count,
    }))
  }
}

function countsBetween(edges: readonly number[], chunks: Chunks): number[] {
  const counts = edges.slice(1).map(() => 0)
  let value = 0
  const isAbove = (bin: number): boolean => edges[bin + 1] > value
  for (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at++) {
      value = chunk[at]
      counts[firstIndex(counts.length - 1, isAbove)]++
    }
  }
  return counts
}

function numberEdges(least: number, greatest: number, needsWholeWidth: boolean): number[] {
  const smallest = Math.floor(Math.log10(greatest / MOST_BINS - least / MOST_BINS)) - 1
  for (let exponent = Math.max(smallest, needsWholeWidth ? 0 : -320); ; exponent++) {
    for (const digit of [1, 2, 5]) {
      const multiples = new Multiples(Number(`${digit}e${exponent}`))
      const [first, last] = [multiples.indexOf(least), multiples.indexOf(greatest)]
      if (first === undefined || last === undefined || last - first >= MOST_BINS) continue
      const edges = Array.from({ length: last - first + 2 }, (_, index) => multiples.at(first + index))
      // At a double's last digit, an edge may round onto a value or another edge.
      const enclose = edges[0] <= least && edges.at(-1)! > greatest
      if (enclose && new Set(edges).size === edges.length) return edges
    }
  }
}

function* roundPeriods(): Generator<Period> {
  const lengths = [
    ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
    ...[SECOND, MINUTE].flatMap((unit) => [1, 2, 5, 10, 15, 30].map((count) => count * unit)),
    ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
  ]
  for (const count of lengths) yield { unit: 'time', count }
  for (const count of [1, 2, 7, 14]) yield { unit: 'day', count }
  for (const count of [1, 2, 3, 6]) yield { unit: 'month', count }
  for (let years = 1; ; years *= 10)
    for (const digit of [1, 2, 5]) yield { unit: 'month', count: 12 * digit * years }
}

function lengthOf({ unit, count }: Period): number {
  return count * (unit === 'time' ? 1 : unit === 'day' ? DAY : 31 * DAY)
}

function timeEdges(
  least: number,
  greatest: number,
  all: (test: (value: number) => boolean) => boolean,
  zone: Zone,
): number[] {
  // As whole numbers get a width of at least 1, days get at least a day.
  const grain =
    [DAY, SECOND].find((unit) => all((instant) => (instant + zone.offsetAt(instant)) % unit === 0)) ?? 1
  for (const period of roundPeriods()) {
    const length = lengthOf(period)
    if (length < grain || greatest - least > (MOST_BINS + 1) * length) continue
    const edges = [startOfPeriod(least, period, zone)]
    // Periods differ in length, so the next start is sought in small steps.
    for (let probe = edges[0]; edges.at(-1)! <= greatest; probe += Math.ceil(length / 4)) {
      const start = startOfPeriod(probe, period, zone)
      if (start > edges.at(-1)!) edges.push(start)
    }
    if (edges.length <= MOST_BINS + 1) return edges
  }
  return []
}
