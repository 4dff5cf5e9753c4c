/** A selected plugin gets every option that came after 1.0, as it always did. This says when pxi uses one as well. */
import type { Pipeline } from '../engine/model/pipeline.ts'
import type { FlagLookup } from './flag-lookup.ts'
import type { Flag } from './flags.ts'
import type { KnownFlag, UnknownFlag } from './tokens.ts'

interface Shared {
  /** Of names that pxi has no use for here. */
  readonly undeclared: UnknownFlag[]
  /** pxi uses them, and passes them on. */
  readonly taken: KnownFlag[]
  /** They have a name of pxi's, but cannot be meant for it. */
  readonly declined: UnknownFlag[]
}

type Command = Pick<Pipeline, 'inputs' | 'options'>

export function shareFlags(tokens: readonly UnknownFlag[], command: Command, lookup: FlagLookup): Shared {
  const shared: Shared = { undeclared: [], taken: [], declined: [] }
  for (const token of tokens) {
    const { name, typed, value } = token
    const flag = lookup.shared(name)
    if (!flag) shared.undeclared.push(token)
    else if (!isForPxi(flag, value, command, lookup)) shared.declined.push(token)
    else shared.taken.push({ kind: 'flag', flag, typed, values: value === undefined ? [] : [value] })
  }
  return shared
}

function isForPxi(
  { key, option }: Flag,
  value: string | undefined,
  { inputs, options }: Command,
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
