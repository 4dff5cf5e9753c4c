/** The aggregators' names, which help needs without the code behind them. */
import type { AggregatorName } from '../../model/scope.ts'

// prettier-ignore
const FIRST_NAMES = [
  'count', 'sum', 'mean', 'min', 'max', 'median', 'percentile', 'first', 'last', 'list', 'distinct',
] as const

export const AGGREGATOR_NAMES = [...FIRST_NAMES, 'stddev', 'variance', 'corr'] as const
export const WINDOW_AGGREGATOR_NAMES = [...AGGREGATOR_NAMES, 'prev'] as const

/** The names that were added since 1.0 give way to the user's own. */
export function yieldingWhereNew(names: readonly string[]): AggregatorName[] {
  return names.map((name) => ({ name, yields: !FIRST_NAMES.some((first) => first === name) }))
}
