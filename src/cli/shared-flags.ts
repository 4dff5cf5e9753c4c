/** A selected plugin gets every option that came after 1.0, as it always did. This says when pxi uses one as well. */
import type { Pipeline } from '../engine/model/pipeline.ts'
import type { FlagLookup } from './flag-lookup.ts'
import type { Flag } from './flags.ts'

export function isForPxi(
  { key, option }: Flag,
  value: string | undefined,
  { inputs, options }: Pick<Pipeline, 'inputs' | 'options'>,
  lookup: FlagLookup,
): boolean {
  const hasItsForm = option.kind === 'switch' ? /^(?:true|false|)$/.test(value ?? '') : Boolean(value)
  if (!hasItsForm) return false
  const pluginWrites = lookup.selected.some(({ definition, side }) => side === 's' && definition.fromPlugin)
  switch (key) {
    case 'diff':
      // Beside --in-place it must always hold, or a dry run would change files.
      return Boolean(options.inPlace) || (inputs.length > 0 && !pluginWrites)
    case 'keepLayout':
      return !pluginWrites
    case 'splitBy':
      return options.output?.includes('{}') ?? false
    case 'fromEnd':
      return Boolean(options.follow)
    default:
      return true
  }
}
