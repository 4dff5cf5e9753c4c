/** The menus under the top bar: a list of formats, the chosen one's options, and one option's value. */
import type { Definition, OptionDefinition } from '../../engine/model/definition.ts'
import { messageOf } from '../../engine/system/errors.ts'
import { writesBytes } from './content.ts'
import { EMPTY_ENTRY, entryOf } from './entry.ts'
import {
  choicesFor,
  chosenFor,
  givenText,
  inUseFor,
  isSwitchedOn,
  optionsFor,
  withChoice,
  withSwitch,
  withValue,
} from './formats.ts'
import { isSplit } from './layout.ts'
import { withDraft } from './stages.ts'
import {
  complain,
  NEW_PANE,
  say,
  type Action,
  type DialogOf,
  type Pane,
  type Slot,
  type State,
} from './state.ts'

export const openMenu =
  (slot: Slot): Action =>
  (state) => {
    const { registry, preview } = state
    const fitting = slot === 'from' ? preview.source?.fittingReader : undefined
    const wanted = fitting ?? inUseFor(slot, state).name
    const index = Math.max(
      0,
      choicesFor(slot, registry).findIndex(({ name }) => name === wanted),
    )
    return { ...state, dialog: { kind: 'menu', slot, entry: EMPTY_ENTRY, index } }
  }

/** The choices that start with what has been typed: by name, or failing that by a file's extension. */
export function menuItems(state: State, { slot, entry }: DialogOf<'menu'>): readonly Definition[] {
  const typed = entry.text.toLowerCase()
  const choices: readonly (Definition & { extensions?: readonly string[] })[] = choicesFor(
    slot,
    state.registry,
  )
  const fits = (names: readonly string[] = []): boolean =>
    names.some((each) => each.toLowerCase().startsWith(typed))
  const named = choices.filter(({ name, aliases }) => fits([name, hintNameOf(name)]) || fits(aliases))
  return named.length > 0 ? named : choices.filter(({ extensions }) => fits(extensions))
}

/** What the status line calls a format. */
export function hintNameOf(name: string): string {
  return name === 'string' ? 'lines' : name
}

export function choose(state: State, menu: DialogOf<'menu'>): State {
  const { draft, registry } = state
  const item = menuItems(state, menu)[menu.index]
  if (!item) return state
  const closed = { ...state, dialog: undefined }
  const chosen =
    item === chosenFor(menu.slot, draft.settings, registry)
      ? closed
      : withDraft(closed, { settings: withChoice(draft.settings, menu.slot, item.name, registry) })
  // Only the output's text shows what a writer does.
  if (menu.slot !== 'to') return chosen
  const output: Pane = { ...NEW_PANE, view: writesBytes(chosen) ? 'table' : 'text' }
  return { ...chosen, focus: isSplit(chosen) ? chosen.focus : 'output', panes: { ...chosen.panes, output } }
}

export function chooseAndOpenOptions(state: State, menu: DialogOf<'menu'>): State {
  const chosen = choose(state, menu)
  if (chosen.dialog) return chosen
  const { settings } = chosen.draft
  if (optionsFor(menu.slot, settings, state.registry).length === 0)
    return say(chosen, `${chosenFor(menu.slot, settings, state.registry).name} has no options`)
  return { ...chosen, dialog: { kind: 'options', slot: menu.slot, index: 0 } }
}

export function optionAtCursor({ dialog, draft, registry }: State): OptionDefinition | undefined {
  if (dialog?.kind === 'value') return dialog.option
  return dialog?.kind === 'options'
    ? optionsFor(dialog.slot, draft.settings, registry)[dialog.index]
    : undefined
}

export function changeOption(state: State, { slot }: DialogOf<'options'>): State {
  const { settings } = state.draft
  const option = optionAtCursor(state)
  if (!option) return state
  if (option.kind !== 'switch')
    return {
      ...state,
      dialog: { kind: 'value', slot, option, entry: entryOf(givenText(option, slot, settings) ?? '') },
    }
  const on = !isSwitchedOn(option, slot, settings, state.registry)
  return withDraft(state, { settings: withSwitch(settings, option, slot, on) })
}

export function backToOptions(state: State, { slot, option }: DialogOf<'value'>): State {
  const index = Math.max(0, optionsFor(slot, state.draft.settings, state.registry).indexOf(option))
  return { ...state, dialog: { kind: 'options', slot, index } }
}

export function setValue(state: State, dialog: DialogOf<'value'>): State {
  try {
    const settings = withValue(state.draft.settings, dialog.option, dialog.slot, dialog.entry.text)
    return backToOptions(withDraft(state, { settings }), dialog)
  } catch (error) {
    return complain(state, messageOf(error))
  }
}
