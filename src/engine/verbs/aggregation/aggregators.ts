/** The names that `aggregate` knows, and what each accepts. */
import type { Aggregation, UserFunction } from '../../model/scope.ts'
import { UsageError } from '../../system/errors.ts'
import { parseDecimal, type Numeric } from '../../values/decimal.ts'
import { isMissing, wordsFor } from '../../values/kinds.ts'
import { ASCENDING, DESCENDING, sortKeyOf } from '../../values/order.ts'
import { identityOf } from '../../values/value-map.ts'
import {
  Count,
  Distinct,
  Extreme,
  First,
  Last,
  List,
  Mean,
  Percentile,
  Sum,
  type Accumulator,
  type Ranked,
} from './accumulators.ts'

/**
 * Gives a value in the form that the accumulator takes, or `undefined` to skip it. All checking is done here, so
 * that a bad record is known before any accumulator has changed.
 */
type Read = (value: unknown, aggregator: string) => unknown

interface Aggregator {
  readonly read: Read
  create(percent: number): Accumulator
}

const AGGREGATORS: Readonly<Record<string, Aggregator>> = {
  count: { read: readAny, create: () => new Count() },
  sum: { read: readNumber, create: () => new Sum() },
  mean: { read: readNumber, create: () => new Mean() },
  min: { read: readRanked, create: () => new Extreme(ASCENDING) },
  max: { read: readRanked, create: () => new Extreme(DESCENDING) },
  median: { read: readNumber, create: () => new Percentile(50) },
  percentile: { read: readNumber, create: (percent) => new Percentile(percent) },
  first: { read: readAny, create: () => new First() },
  last: { read: readAny, create: () => new Last() },
  list: { read: readAny, create: () => new List() },
  distinct: { read: readKey, create: () => new Distinct() },
}

export const AGGREGATOR_NAMES: readonly string[] = Object.keys(AGGREGATORS)

/** One call of an aggregator in the user's text. */
export interface Measure {
  readonly name: string
  readonly argument: UserFunction
  readonly read: Read
  create(): Accumulator
}

const EVERY_RECORD: UserFunction = { call: () => true, traits: { reads: [], yields: 'other' } }

export function measureOf({ aggregator: name, args }: Aggregation['calls'][number]): Measure {
  const { read, create } = AGGREGATORS[name]
  if (name === 'percentile') {
    const percent = percentOf(args)
    return { name, argument: args[0], read, create: () => create(percent) }
  }
  if (args.length > 1 || (args.length === 0 && name !== 'count')) {
    const advice =
      args.length > 1 && (name === 'min' || name === 'max') ? `; within a record, use Math.${name}` : ''
    throw new UsageError(`${name} takes one value, as in ${name}(.ms), but was given ${args.length}${advice}`)
  }
  return { name, argument: args[0] ?? EVERY_RECORD, read, create: () => create(0) }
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
  return typeof value === 'string' ? '; convert it, as with parseFloat(), or filter such records out' : ''
}
