import { constants } from 'node:buffer'
import { limitsOf } from '../../model/limits.ts'
import type { Options } from '../../model/pipeline.ts'

/** The longest string, less room for the block in which a record ends. */
export const MAX_TEXT_SIZE = constants.MAX_STRING_LENGTH - 2 ** 20

/** `--max-record`, as far as a string can hold it. */
export function textLimitOf(options: Options): number {
  return Math.min(limitsOf(options).maxRecord, MAX_TEXT_SIZE)
}
