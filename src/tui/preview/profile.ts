/** What the fields view shows: the statistics of `describe`, with a histogram or the commonest values. */
import { stringifyJson } from '../../engine/formats/json/stringify.ts'
import { isMissing } from '../../engine/values/kinds.ts'
import { isFields } from '../../engine/values/layout.ts'
import { clockOf, type TimeOptions } from '../../engine/values/time/instant.ts'
import type { Clock } from '../../engine/values/time/parts.ts'
import { FieldStatistics, type LocatedSummary } from '../../engine/verbs/statistics/field-statistics.ts'
import type { FieldProfile, Profile } from '../model/protocol.ts'
import { isNumeric, timeOf } from '../model/measures.ts'
import { formatCount } from '../model/wording.ts'

const MOST_RECORDS = 10_000
const MOST_FIELDS = 500
const BINS = 12
const COMMONEST = 6
const FREQUENT = 200
/** With no more values than this, numbers are listed like words. */
const FEW_VALUES = 6

export class Profiler {
  readonly #statistics = new FieldStatistics()
  readonly #records: unknown[] = []
  readonly #clock: Clock

  constructor(options: TimeOptions = {}) {
    this.#clock = clockOf(options)
  }

  /** False once it has enough. */
  add(record: unknown): boolean {
    this.#statistics.add(record)
    return this.#records.push(record) < MOST_RECORDS
  }

  profile(complete: boolean): Profile {
    const found = new Map<string, readonly unknown[]>([['[]', this.#records]])
    const valuesAt = (path: LocatedSummary['path']): readonly unknown[] => {
      const key = JSON.stringify(path)
      if (!found.has(key)) found.set(key, below(valuesAt(path.slice(0, -1)), path.at(-1)!))
      return found.get(key)!
    }
    const fields = this.#statistics
      .locatedSummaries()
      .slice(0, MOST_FIELDS)
      .map((summary) => {
        // A field is filled in a share of the records, or of the elements of the nearest array above it.
        const holders = valuesAt(summary.path.slice(0, summary.path.lastIndexOf(null) + 1))
        return profileOf(summary, valuesAt(summary.path), holders.length, this.#clock)
      })
    return { fields, count: this.#records.length, complete }
  }
}

function below(values: readonly unknown[], step: string | null): unknown[] {
  if (step === null) return values.flatMap((value) => (Array.isArray(value) ? value : []))
  return values
    .filter((value) => isFields(value) && Object.hasOwn(value, step))
    .map((value) => (value as Record<string, unknown>)[step])
}

function profileOf(
  summary: LocatedSummary,
  values: readonly unknown[],
  places: number,
  clock: Clock,
): FieldProfile {
  const { path, types, count, distinct, estimated, min, max } = summary
  const scalars = values.filter((value) => !isMissing(value) && typeof value !== 'object')
  const measured = values.filter(
    (value) => !isMissing(value) && (typeof value !== 'object' || value instanceof Date),
  )
  const areTimes = timeOf(measured[0], clock) !== undefined
  const sizes = measured.map((value) => (areTimes ? timeOf(value, clock) : isNumeric(value) && Number(value)))
  const numbers = sizes.filter((size): size is number => Number.isFinite(size))
  const isMeasure = numbers.length >= 0.9 * measured.length && new Set(numbers).size > FEW_VALUES
  const common = commonest(scalars, COMMONEST)
  const isRepeating =
    common.length > 0 &&
    (common[0][1] >= Math.max(0.02, 1.5 / scalars.length) || scalars.length <= FEW_VALUES)
  const [lowest, highest] = [Math.min, Math.max].map((pick) =>
    numbers.reduce((a, b) => pick(a, b), numbers[0]),
  )
  // Text does not sort as the times or numbers that it spells.
  const extremes = isMeasure ? [lowest, highest].map((size) => measured[sizes.indexOf(size)]) : [min, max]
  const [from, to] = extremes.map((value) => (value instanceof Date ? value.toJSON() : String(value)))
  return {
    path,
    types,
    filled: Math.min(1, count / Math.max(1, places)),
    distinct: distinct === null ? '' : (estimated ? '~' : '') + formatCount(distinct),
    range: extremes[0] === null ? undefined : [from, to],
    histogram: isMeasure ? histogramOf(numbers, lowest, highest) : undefined,
    commonest: isRepeating ? common : [],
    frequent: commonest(
      values.filter((value) => typeof value !== 'object' || value === null),
      FREQUENT,
    ),
  }
}

function commonest(values: readonly unknown[], most: number): [string, number][] {
  const counts = new Map<unknown, number>()
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1)
  return [...counts]
    .filter(([value]) => typeof value !== 'string' || value.length < 1000)
    .sort((a, b) => b[1] - a[1])
    .slice(0, most)
    .map(([value, count]) => [stringifyJson(value) ?? 'null', count / values.length])
}

function histogramOf(numbers: readonly number[], lowest: number, highest: number): number[] {
  const bins = Array.from({ length: BINS }, () => 0)
  for (const number of numbers)
    bins[Math.min(BINS - 1, Math.floor(((number - lowest) / (highest - lowest || 1)) * BINS))]++
  return bins
}
