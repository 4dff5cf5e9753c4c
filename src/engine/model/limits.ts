import type { Options } from './pipeline.ts'

export const DEFAULT_MAX_RECORD = 256 * 2 ** 20
export const DEFAULT_MAX_DEPTH = 1000

export interface Limits {
  /** In bytes. */
  readonly maxRecord: number
  /** Arrays and objects inside one another: `[[1]]` has depth 2. */
  readonly maxDepth: number
}

export function limitsOf(options: Options): Limits {
  return {
    maxRecord: options.maxRecord ?? DEFAULT_MAX_RECORD,
    maxDepth: options.maxDepth ?? DEFAULT_MAX_DEPTH,
  }
}
