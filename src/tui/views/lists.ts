/** The lists that float over the panes: completions, menus, options and the history. */
import type { OptionDefinition } from '../../engine/model/definition.ts'
import { kebabCase } from '../../engine/model/options.ts'
import { clamp } from '../model/clamp.ts'
import { highlight } from '../sheets/syntax.ts'
import { completionOf } from '../state/completing.ts'
import { historyItems, historyText } from '../state/dialogs.ts'
import { chosenFor, givenText, inUseFor, isSwitchedOn, optionsFor } from '../state/formats.ts'
import { menuItems } from '../state/menus.ts'
import type { Slot, State } from '../state/state.ts'
import { clip, clipMiddle, fit, spaces, span, widthOf, type Line } from '../terminal/line.ts'
import { BOLD, THEME } from '../terminal/style.ts'
import { frame } from './frame.ts'

export interface List {
  readonly title?: string
  /** Cells, which are aligned in columns. */
  readonly rows: readonly (readonly Line[])[]
  readonly index: number
  readonly mostRows: number
  readonly mostWidth: number
}

const SLOT_TITLES: Record<Slot, string> = {
  by: 'Cut the input by',
  from: 'Read as',
  with: 'A stage without a verb is',
  to: 'Write as',
}

export function listOf(state: State): List | undefined {
  const { dialog, draft, registry } = state
  const dialogSize = { mostRows: 20, mostWidth: 100 }
  switch (dialog?.kind) {
    case undefined:
      return completionList(state)
    case 'choice': {
      const rows = dialog
        .choicesFor(dialog.entry.text)
        .map(({ label, detail = '' }) => [
          clipMiddle([span(label)], Math.min(60, state.size.columns - 16)),
          [span(detail, dialog.at ? THEME.quiet : THEME.accent)],
        ])
      return {
        ...dialogSize,
        mostRows: clamp(state.size.rows >> 1, 4, 20),
        title: dialog.title,
        rows,
        index: dialog.index,
      }
    }
    case 'menu': {
      const chosen = inUseFor(dialog.slot, state)
      const rows = menuItems(state, dialog).map((item) => [
        [span(item === chosen ? '● ' : '  ', THEME.accent), span(item.name)],
        [span(item.description, THEME.quiet)],
      ])
      return { ...dialogSize, title: SLOT_TITLES[dialog.slot], rows, index: dialog.index }
    }
    case 'options':
    case 'value': {
      const { slot } = dialog
      const options = optionsFor(slot, draft.settings, registry)
      const rows = options.map((option) => {
        const on = option.kind === 'switch' && isSwitchedOn(option, slot, draft.settings, registry)
        const given =
          option.kind === 'switch' ? (on ? 'on' : undefined) : givenText(option, slot, draft.settings)
        const usual = option.kind === 'switch' ? 'off' : usualText(option, slot, state)
        const value = given === undefined ? span(usual, THEME.quiet) : span(given, THEME.accent | BOLD)
        return [[span(kebabCase(option.name))], clip([value], 16)]
      })
      const index = dialog.kind === 'value' ? options.indexOf(dialog.option) : dialog.index
      return {
        ...dialogSize,
        title: `${SLOT_TITLES[slot]} ${chosenFor(slot, draft.settings, registry).name}`,
        rows,
        index,
      }
    }
    case 'history': {
      const rows = historyItems(state, dialog).map((stages) => [highlight(historyText(stages).slice(0, 400))])
      return { ...dialogSize, title: 'Earlier pipelines', rows, index: dialog.index }
    }
    default:
      return undefined
  }
}

/** What holds while the option is not given. */
function usualText({ name, default: usual }: OptionDefinition, slot: Slot, { preview }: State): string {
  const detected = slot === 'from' ? preview.source?.detected : undefined
  return String(detected?.[`s${name}`] ?? detected?.[name] ?? usual ?? '')
}

function completionList(state: State): List | undefined {
  const suggestions = completionOf(state)?.suggestions
  if (!suggestions) return undefined
  const rows = suggestions.map(({ label, kind, example }) => [
    clip([span(label || '""')], Math.min(60, state.size.columns >> 1)),
    [span(kind, THEME.quiet)],
    clip(example, 44),
  ])
  const index = Math.min(state.completing!.index, rows.length - 1)
  return { rows, index, mostRows: clamp(state.size.rows >> 2, 4, 10), mostWidth: 110 }
}

/** The list in its frame, no larger than the room that there is. */
export function framed(list: List, room: { width: number; height: number }): Line[] {
  const all = list.rows.length > 0 ? list.rows : [[[span('Nothing', THEME.quiet)]]]
  const count = Math.min(all.length, list.mostRows, room.height - 2)
  const first = clamp(list.index - (count >> 1), 0, all.length - count)
  const widths = all[0].map((_, cell) =>
    Math.max(...all.slice(0, 200).map((row) => widthOf(row[cell], room.width))),
  )
  const place = count < all.length ? `${list.index + 1} of ${all.length}` : ''
  const natural = widths.reduce((sum, width) => sum + (width && width + 2), -2)
  const lines = all
    .slice(first, first + count)
    .map((cells) =>
      cells.flatMap((cell, at) =>
        widths[at] > 0 ? [spaces(at && 2), ...(at < cells.length - 1 ? fit(cell, widths[at]) : cell)] : [],
      ),
    )
  return frame(lines, {
    width: Math.min(room.width, list.mostWidth, Math.max(natural, (list.title ?? place).length + 2) + 4),
    height: count + 2,
    title: list.title ? [span(list.title, BOLD)] : [],
    caption: place ? [span(place, THEME.quiet)] : [],
    isActive: true,
    chosen: list.rows.length > 0 ? list.index - first : undefined,
  })
}
