/** What each aggregator accepts, and what gathers it. */
import type { Aggregation, UserFunction } from '../../model/scope.ts'
import type { Watch } from '../../model/watch.ts'
import { UsageError } from '../../system/errors.ts'
import { parseDecimal, type Numeric } from '../../values/decimal.ts'
import { isMissing, wordsFor } from '../../values/kinds.ts'
import { ASCENDING, DESCENDING, sortKeyOf, type Direction } from '../../values/order.ts'
import { readingAdvice } from '../../values/quantities/advice.ts'
import { identityOf } from '../../values/value-map.ts'
import { CountColumn, type Column } from '../grouping/columns.ts'
import { DistinctColumn } from '../grouping/distinct-column.ts'
import { EndColumn } from '../grouping/end-column.ts'
import { ExtremeColumn } from '../grouping/extreme-column.ts'
import { PercentileColumn } from '../grouping/percentile-column.ts'
import { CorrelationColumn, VarianceColumn } from '../grouping/spread-columns.ts'
import type { GroupMeasure } from '../grouping/stage.ts'
import { SumColumn } from '../grouping/sum-column.ts'
import { AccumulatorColumn } from '../grouping/value-columns.ts'
import { combined } from '../support/calls.ts'
import { OrderWatch } from '../support/order-watch.ts'
import { MovingPercentile, SlidingEnd, SlidingExtreme } from '../windows/accumulators.ts'
import {
  Count,
  Distinct,
  Extreme,
  First,
  Last,
  List,
  Mean,
  Sum,
  type Accumulator,
  type Moving,
  type Ranked,
} from './accumulators.ts'
import type { WINDOW_AGGREGATOR_NAMES } from './names.ts'
import { readDateQuickly, readPairQuickly, readTextQuickly, type QuickRead } from './quick-reads.ts'
import { Correlation, Deviation, Variance, type Pair } from './spread.ts'

/**
 * Gives a value in the form that the accumulator takes, or `undefined` to skip it. All checking is done here, so
 * that a bad record is known before any accumulator has changed.
 */
type Read = (value: unknown, aggregator: string) => unknown

interface Aggregator {
  readonly read: Read
  /** For its `column`. */
  readonly quickRead?: QuickRead
  create(percent: number): Accumulator
  /** For `aggregate`, where an accumulator for each group would be slow. */
  column?(use: { percent: number; isOnlyCounted: boolean; isFinal: boolean }): Column
  /** For `rolling`, where what `create` gives would be slow. */
  sliding?(percent: number): Moving
}

const extreme = (direction: Direction): Aggregator => ({
  read: readRanked,
  quickRead: readDateQuickly,
  create: () => new Extreme(direction),
  column: () => new ExtremeColumn(direction),
  sliding: () => new SlidingExtreme(direction),
})

const PERCENTILE: Aggregator = {
  read: readNumber,
  create: (percent) => new MovingPercentile(percent),
  column: ({ percent, isFinal }) => new PercentileColumn(percent, isFinal),
}

const AGGREGATORS: Readonly<Record<(typeof WINDOW_AGGREGATOR_NAMES)[number], Aggregator>> = {
  count: { read: readAny, create: () => new Count(), column: () => new CountColumn() },
  sum: { read: readNumber, create: () => new Sum(), column: () => new SumColumn(false) },
  mean: { read: readNumber, create: () => new Mean(), column: () => new SumColumn(true) },
  min: extreme(ASCENDING),
  max: extreme(DESCENDING),
  median: PERCENTILE,
  percentile: PERCENTILE,
  first: {
    read: readAny,
    quickRead: readTextQuickly,
    create: () => new First(),
    column: () => new EndColumn(true),
    sliding: () => new SlidingEnd('first'),
  },
  last: {
    read: readAny,
    quickRead: readTextQuickly,
    create: () => new Last(),
    column: () => new EndColumn(false),
    sliding: () => new SlidingEnd('last'),
  },
  list: { read: readAny, create: () => new List() },
  distinct: {
    read: readKey,
    create: () => new Distinct(),
    column: ({ isOnlyCounted, isFinal }) => new DistinctColumn(isOnlyCounted, isFinal),
  },
  stddev: { read: readNumber, create: () => new Deviation(), column: () => new VarianceColumn(true) },
  variance: { read: readNumber, create: () => new Variance(), column: () => new VarianceColumn(false) },
  corr: {
    read: readPair,
    quickRead: readPairQuickly,
    create: () => new Correlation(),
    column: () => new CorrelationColumn(),
  },
  // It is no summary, and has a column of its own (windows/columns.ts).
  prev: { read: (value) => value, create: () => new Last() },
}

/** One call of an aggregator in the user's text. */
export interface Measure extends GroupMeasure {
  create(): Accumulator
  /** For a window that loses its oldest values. */
  createSliding(): Moving
  /** Gives the warnings that wait for the end of the input. */
  judge?(): void
}

export const EVERY_RECORD: UserFunction = { call: () => true, traits: { reads: [], yields: 'other' } }

export function measureOf(
  { aggregator: name, args, isOnlyCounted = false }: Aggregation['calls'][number],
  watch: Watch,
): Measure {
  const { read, quickRead, create, column, sliding = create } = AGGREGATORS[name as keyof typeof AGGREGATORS]
  const percent = name === 'percentile' ? percentOf(args) : 50
  const argument = name === 'percentile' ? args[0] : argumentOf(name, args)
  const measure: Measure = {
    name,
    argument,
    read,
    readsNumbers: read === readNumber || read === readRanked,
    quickReader: quickRead && ((rows) => quickRead(args, rows)),
    countsAll: argument === EVERY_RECORD,
    create: () => create(percent),
    createColumn: (isFinal) =>
      column?.({ percent, isOnlyCounted, isFinal }) ?? new AccumulatorColumn(() => create(percent), isFinal),
    createSliding: () => sliding(percent),
  }
  if (read !== readRanked) return measure
  const order = new OrderWatch(watch, argument)
  return {
    ...measure,
    read(value) {
      if (watch.sampling) order.see(value)
      return readRanked(value, name)
    },
    judge: () => order.judge(),
  }
}

function argumentOf(name: string, args: readonly UserFunction[]): UserFunction {
  if (name === 'corr') {
    if (args.length === 2) return combined(args)
    throw new UsageError(`corr takes two values, as in corr(.size, .ms), but was given ${args.length}`)
  }
  if (args.length === 1 || (args.length === 0 && name === 'count')) return args[0] ?? EVERY_RECORD
  const advice =
    args.length > 1 && (name === 'min' || name === 'max') ? `; within a record, use Math.${name}` : ''
  throw new UsageError(`${name} takes one value, as in ${name}(.ms), but was given ${args.length}${advice}`)
}

function percentOf(args: readonly UserFunction[]): number {
  let percent: unknown
  const isFixed = args.length === 2 && args[1].traits.reads.every((path) => path.length === 0)
  try {
    percent = isFixed ? readNumber(args[1].call(undefined), 'percentile') : undefined
  } catch {
    // It depends on the record, or is no number.
  }
  if (typeof percent === 'number' && percent >= 0 && percent <= 100) return percent
  throw new UsageError('percentile takes a value and a fixed number from 0 to 100, as in percentile(.ms, 95)')
}

function readAny(value: unknown): unknown {
  return isMissing(value) ? undefined : value
}

function readKey(value: unknown): unknown {
  // Throws for what cannot be compared.
  if (typeof value !== 'string' && typeof value !== 'number') identityOf(value)
  return readAny(value)
}

function readNumber(value: unknown, aggregator: string): Numeric | undefined {
  if (typeof value === 'number' && !Number.isNaN(value)) return value
  if (isMissing(value)) return undefined
  if (typeof value === 'bigint') return value
  if (typeof value === 'boolean') return Number(value)
  return (typeof value === 'string' ? parseDecimal(value) : undefined) ?? refuse(value, aggregator)
}

function readPair(values: unknown, aggregator: string): Pair | undefined {
  const a = readNumber((values as unknown[])[0], aggregator)
  const b = readNumber((values as unknown[])[1], aggregator)
  return a === undefined || b === undefined ? undefined : [a, b]
}

function readRanked(value: unknown, aggregator: string): Ranked | undefined {
  if (isMissing(value)) return undefined
  const key = sortKeyOf(value) ?? refuse(value, aggregator)
  return typeof value === 'object' ? { key, value } : (key as Ranked)
}

function refuse(value: unknown, aggregator: string): never {
  throw new Error(`${aggregator} needs a number, but found ${wordsFor(value)}${adviceFor(value)}`)
}

function adviceFor(value: unknown): string {
  if (Number.isNaN(value)) return ', which arithmetic gives for text or a missing field'
  if (value instanceof Date) return '; put + before it for its milliseconds'
  return typeof value === 'string' ? `; ${readingAdvice(value) ?? 'filter such records out'}` : ''
}
