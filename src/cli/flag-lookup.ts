/** Which flag a spelling means. That depends on the extensions that the command selects. */
import { builtinRegistry } from '../engine/extensions/builtins.ts'
import type { Definition } from '../engine/model/definition.ts'
import { camelCase } from '../engine/model/options.ts'
import type { Options, Pipeline } from '../engine/model/pipeline.ts'
import { findByFileName, findExtension, type Registry } from '../engine/model/registry.ts'
import { chooseReader, chooseWriter } from '../engine/plan/choices.ts'
import { UsageError } from '../engine/system/errors.ts'
import {
  commandFlags,
  extensionFlags,
  extensionsOf,
  type Flag,
  type FlagTable,
  type Side,
  type SidedDefinition,
} from './flags.ts'

/** Letters that pxi 0.37 left to plugins, and that scripts may therefore pass to one. */
const PLUGIN_LETTERS = new Set(['e', 'n', 'o', 'p', 'r'])

/** The extensions that a pipeline uses. A name that is unknown is left out: the run reports it. */
export function selectedBy(pipeline: Pipeline, registry: Registry): SidedDefinition[] {
  const { readers, writers, defaults } = registry
  const selected: SidedDefinition[] = []
  function add(definition: Definition | undefined, side: Side = ''): void {
    if (definition && !selected.some((each) => each.definition === definition))
      selected.push({ definition, side })
  }

  const inputs = pipeline.inputs.length > 0 ? pipeline.inputs : ['-']
  for (const input of inputs) add(readerOf(input, pipeline, registry), 'd')
  for (const output of editsInputs(pipeline.options) ? inputs : [pipeline.options.output ?? '-'])
    add(writerOf(output, pipeline, registry) ?? findExtension(writers, pipeline.to ?? defaults.to), 's')
  add(findExtension(registry.chunkers, pipeline.by ?? defaults.by))
  add(findExtension(registry.verbs, pipeline.with ?? defaults.with))
  for (const stage of pipeline.stages) {
    const verb = stage.verb === undefined ? undefined : findExtension(registry.verbs, stage.verb)
    add(verb)
    if (verb?.parameters[0] === 'file') add(findByFileName(readers, String(stage.args[0])))
  }
  return selected
}

/** Whether each input is written in its own format. */
export function editsInputs({ inPlace, diff, keepLayout }: Options): boolean {
  return Boolean(inPlace || diff || keepLayout)
}

/** Whether a function may call `read()`, on a file of any format. */
export function mayReadFiles({ stages }: Pipeline): boolean {
  return stages.some(({ args }) => /\bread\b|^fn:/m.test(args.join('\n')))
}

/** Undefined where the run would refuse the choice. */
export function readerOf(name: string, pipeline: Pipeline, registry: Registry): Definition | undefined {
  return unlessRefused(() => chooseReader(pipeline, registry, { name }))
}

export function writerOf(name: string, pipeline: Pipeline, registry: Registry): Definition | undefined {
  return unlessRefused(() => chooseWriter(pipeline, registry, name))
}

function unlessRefused(choose: () => Definition): Definition | undefined {
  try {
    return choose()
  } catch (error) {
    if (error instanceof UsageError) return undefined
    throw error
  }
}

export class FlagLookup {
  readonly registry: Registry
  readonly selected: readonly SidedDefinition[]
  /** Then flags that pxi does not know are the plugin's. */
  readonly pluginSelected: boolean
  readonly #command = commandFlags()
  // Built at first use: most commands have no flag that belongs to a format.
  #ofSelected: FlagTable | undefined
  #ofAll: FlagTable | undefined

  constructor(registry: Registry, selected: readonly SidedDefinition[]) {
    this.registry = registry
    this.selected = selected
    this.pluginSelected = selected.some(({ definition }) => definition.fromPlugin)
  }

  /** The flag for a letter or a long name, unless it is unknown or is left to a plugin. */
  find(spelling: string): Flag | undefined {
    if (!this.pluginSelected) return this.known(spelling)
    const name = camelCase(spelling)
    const flag = this.#inUse(name)
    if (!PLUGIN_LETTERS.has(name) && !flag?.option.yields) return flag
    return extensionFlags(this.selected.filter(({ definition }) => definition.fromPlugin)).get(name)
  }

  /** The new option that pxi may have a use for, though `find` leaves its spelling to a plugin. */
  shared(spelling: string): Flag | undefined {
    const flag = this.#inUse(camelCase(spelling))
    return flag?.option.yields ? flag : undefined
  }

  /** What the spelling means while no plugin is selected. */
  known(spelling: string): Flag | undefined {
    const name = camelCase(spelling)
    return this.#command.get(name) ?? this.#selectedFlags().get(name) ?? this.#allFlags().get(name)
  }

  spellings(): string[] {
    return [...this.#command.keys(), ...this.#allFlags().keys()]
  }

  /** Whether a selected reader (`d`) or writer (`s`) is of a delimited format. */
  isDelimited(side: Side): boolean {
    return this.selected.some(
      (each) => each.side === side && each.definition.options?.some(({ sided }) => sided),
    )
  }

  #inUse(name: string): Flag | undefined {
    return this.#command.get(name) ?? this.#selectedFlags().get(name)
  }

  #selectedFlags(): FlagTable {
    return (this.#ofSelected ??= extensionFlags(this.selected))
  }

  #allFlags(): FlagTable {
    const fromPlugins = (): SidedDefinition[] =>
      extensionsOf(this.registry).filter((each) => each.definition.fromPlugin)
    return (this.#ofAll ??= extensionFlags([...extensionsOf(builtinRegistry()), ...fromPlugins()]))
  }
}
