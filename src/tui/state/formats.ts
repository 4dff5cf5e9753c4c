/** The top bar's four choices and their options, all from the registry's definitions. */
import { SidedOptions, type Dialect } from '../../engine/formats/delimited/options.ts'
import type { Definition, OptionDefinition } from '../../engine/model/definition.ts'
import { GENERAL_OPTIONS, kebabCase, negated } from '../../engine/model/options.ts'
import type { Options } from '../../engine/model/pipeline.ts'
import type { Registry } from '../../engine/model/registry.ts'
import { chooseApplier, chooseChunker, chooseReader, chooseWriter } from '../../engine/plan/choices.ts'
import { messageOf } from '../../engine/system/errors.ts'
import { outputNameOf } from '../model/output-name.ts'
import type { Settings, Slot, State } from './state.ts'

export const SLOTS: readonly Slot[] = ['by', 'from', 'with', 'to']

const INPUT_OPTIONS = new Set(['encoding', 'skipLines'])

export function choicesFor(slot: Slot, registry: Registry): readonly Definition[] {
  const appliers = registry.verbs.filter((verb) => verb.applier)
  const all: readonly Definition[] = {
    by: registry.chunkers,
    from: registry.readers,
    with: appliers,
    to: registry.writers,
  }[slot]
  return all.filter((each, index) => all.findIndex(({ name }) => name === each.name) === index)
}

/** What holds now, by flag, file name or default. */
export function chosenFor(slot: Slot, settings: Settings, registry: Registry): Definition {
  const pipeline = { ...settings, stages: [] }
  const [name = '-'] = settings.inputs
  try {
    if (slot === 'by') return chooseChunker(pipeline, registry)
    if (slot === 'with') return chooseApplier(pipeline, registry)
    if (slot === 'to') return chooseWriter(pipeline, registry, outputNameOf(pipeline))
    return chooseReader(pipeline, registry, { name, format: name.startsWith('@') ? 'json' : undefined })
  } catch (error) {
    return { name: settings[slot] ?? registry.defaults[slot], description: messageOf(error) }
  }
}

/** Whether the user has asked for a way of writing, which only the output's text shows. */
export function hasChosenOutput(settings: Settings, registry: Registry): boolean {
  const isGiven = ({ name }: OptionDefinition): boolean => settings.options[name] !== undefined
  return (
    settings.to !== undefined ||
    settings.with !== undefined ||
    outputNameOf({ ...settings, stages: [] }) !== undefined ||
    optionsFor('to', settings, registry).some(isGiven)
  )
}

/** As `chosenFor`, but the input itself may have called for another reader than its name does. */
export function inUseFor(slot: Slot, { draft, registry, preview }: State): Definition {
  const actual = slot === 'from' && draft.settings.from === undefined ? preview.source?.reader : undefined
  return registry.readers.find(({ name }) => name === actual) ?? chosenFor(slot, draft.settings, registry)
}

export function optionsFor(slot: Slot, settings: Settings, registry: Registry): OptionDefinition[] {
  const general = slot === 'from' ? GENERAL_OPTIONS.filter(({ name }) => INPUT_OPTIONS.has(name)) : []
  const own = chosenFor(slot, settings, registry).options ?? []
  // Those of delimited text are many, and the others matter more. New ones come after those that fingers know.
  const rank = ({ sided, yields }: OptionDefinition): number => (yields ? 2 : sided ? 1 : 0)
  return [...own.toSorted((a, b) => rank(a) - rank(b)), ...general]
}

/** Options that only the last choice knew go with it. */
export function withChoice(settings: Settings, slot: Slot, name: string, registry: Registry): Settings {
  const changed = { ...settings, [slot]: name }
  const keysOf = (each: Slot, from: Settings): string[] =>
    optionsFor(each, from, registry).flatMap((option) => formsOf(option, each))
  const known = new Set(SLOTS.flatMap((each) => keysOf(each, changed)))
  return {
    ...changed,
    options: without(
      settings.options,
      keysOf(slot, settings).filter((key) => !known.has(key)),
    ),
  }
}

/** The keys under which an option may be given, the one that wins first. */
function formsOf({ name, sided, letter }: OptionDefinition, slot: Slot): string[] {
  if (!sided) return [name]
  const own = (slot === 'from' ? 'd' : 's') + name
  return [own, name, ...(letter ? [letter] : []), negated(own), negated(name)]
}

function without(options: Options, keys: readonly string[]): Options {
  return Object.fromEntries(Object.entries(options).filter(([key]) => !keys.includes(key)))
}

export function isSwitchedOn(
  option: OptionDefinition,
  slot: Slot,
  settings: Settings,
  registry: Registry,
): boolean {
  if (!option.sided) return Boolean(settings.options[option.name] ?? option.default)
  const dialect = chosenFor(slot, settings, registry).name as Dialect
  const sided = new SidedOptions(settings.options, dialect, slot === 'from' ? 'reader' : 'writer')
  return sided.isOn(option.name as Parameters<SidedOptions['isOn']>[0])
}

/** As the user would type it. `undefined` if it was not given. */
export function givenText(option: OptionDefinition, slot: Slot, { options }: Settings): string | undefined {
  const value = formsOf(option, slot)
    .map((key) => options[key])
    .find((each) => each !== undefined && typeof each !== 'boolean')
  if (value === undefined) return undefined
  return Array.isArray(value) ? JSON.stringify(value) : String(value)
}

export function withSwitch(settings: Settings, option: OptionDefinition, slot: Slot, on: boolean): Settings {
  const forms = formsOf(option, slot)
  const options = without(settings.options, forms)
  if (on !== Boolean(option.default))
    options[on || !option.sided ? forms[0] : negated(forms[0])] = on || !!option.sided
  return { ...settings, options }
}

/** An empty text takes the option away. Throws for a text that is not of the option's kind. */
export function withValue(settings: Settings, option: OptionDefinition, slot: Slot, text: string): Settings {
  const forms = formsOf(option, slot)
  // The other forms of a sided option reach the other side too, so they stay if this one can beat them.
  if (text === '') return { ...settings, options: without(settings.options, forms) }
  return { ...settings, options: { ...settings.options, [forms[0]]: valueOf(option, text) } }
}

function valueOf({ name, kind, choices }: OptionDefinition, text: string): unknown {
  const refuse = (wanted: string): never => {
    throw new Error(`--${kebabCase(name)} takes ${wanted}`)
  }
  if (choices && !choices.includes(text)) refuse(`one of ${choices.join(', ')}`)
  if (kind === 'text') return text
  if (kind !== 'list') return /^\d+$/.test(text) ? Number(text) : refuse('a whole number')
  if (!text.trimStart().startsWith('[')) return text.split(',').map((item) => item.trim())
  try {
    return (JSON.parse(text) as unknown[]).map(String)
  } catch {
    return refuse('names with commas between them, or a JSON array')
  }
}
