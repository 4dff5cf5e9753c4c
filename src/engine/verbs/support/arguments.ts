/** A verb's arguments that are not functions. */
import type { StageArgument } from '../../model/pipeline.ts'
import { UsageError } from '../../system/errors.ts'

export function textArgument(verb: string, argument: StageArgument | undefined, wanted: string): string {
  if (typeof argument === 'string' && argument.trim() !== '') return argument
  throw new UsageError(`${verb} needs ${wanted}`)
}

export function countArgument(verb: string, argument: StageArgument | undefined, least = 0): number {
  const wanted = `a whole number${least > 0 ? ` of ${least} or more` : ''}, as in "${verb} 10"`
  const text = textArgument(verb, argument, wanted)
  if (/^\d+$/.test(text) && Number(text) >= least) return Number(text)
  throw new UsageError(`${verb} needs ${wanted}, but found ${JSON.stringify(text)}`)
}
