import { END_OF_INPUT } from '../faults.ts'
import { errorFor, inputFor, JsonError, type JsonReadOptions, scannerFor } from './input.ts'

type Chunk = string | Uint8Array

export interface JsonCheckOptions extends JsonReadOptions {
  /** Accept any number of values, as in JSON Lines, instead of exactly one. */
  readonly many?: boolean
}

/**
 * Validates JSON text of any size, building nothing. Gives the first fault, or `undefined` if there is none.
 * It rejects only if the source fails.
 */
export async function checkJson(
  source: Chunk | Iterable<Chunk> | AsyncIterable<Chunk>,
  options: JsonCheckOptions = {},
): Promise<JsonError | undefined> {
  const scanner = scannerFor(options)
  let values = 0
  const input = inputFor(scanner, {
    hear(event) {
      if (event === 'begin' && ++values > 1 && !options.many)
        throw errorFor({ ...scanner.root(), problem: `expected ${END_OF_INPUT}`, found: 'a second value' })
    },
  })
  try {
    for await (const chunk of typeof source === 'string' || source instanceof Uint8Array ? [source] : source)
      input.write(chunk)
    input.end()
  } catch (error) {
    if (error instanceof JsonError) return error
    throw error
  }
  if (values > 0 || options.many) return undefined
  return errorFor({ ...scanner.here(), problem: 'expected a value', found: END_OF_INPUT })
}
