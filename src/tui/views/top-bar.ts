import { formatSize } from '../../engine/values/size-text.ts'
import { chosenFor, SLOTS } from '../state/formats.ts'
import type { Slot, State } from '../state/state.ts'
import { clip, span, textWidth, widthOf, type Line } from '../terminal/line.ts'
import { BOLD, THEME } from '../terminal/style.ts'
import { plural } from './format.ts'

export interface SlotLabel {
  readonly slot: Slot
  readonly name: string
  /** Where it starts on the screen, and the cells up to the next. */
  readonly column: number
  readonly width: number
}

/** The four choices, at the right of the top bar. */
export function slotLabels({ draft, registry, size }: State): SlotLabel[] {
  const gap = size.columns < 80 ? 2 : 3
  let column = size.columns
  const labels = SLOTS.toReversed().map((slot, fromRight) => {
    const { text: name } = span([...chosenFor(slot, draft.settings, registry).name].slice(0, 12).join(''))
    const width = slot.length + 1 + textWidth(name) + (fromRight === 0 ? 1 : gap)
    return { slot, name, width, column: (column -= width) }
  })
  return labels.toReversed().filter((label) => label.column >= 0)
}

export function slotAt(state: State, cell: number): Slot | undefined {
  return slotLabels(state).find(({ column, width }) => cell >= column && cell < column + width)?.slot
}

/** What is being read, and how large it is. */
export function inputLabel({ draft, extent }: State, width: number): Line {
  const { inputs, options } = draft.settings
  const names =
    inputs.length > 0
      ? inputs.map((name) =>
          name === '-' ? 'stdin' : name.replace(/^\/dev\/fd\/.*/, 'pipe').replace(/.*\//s, ''),
        )
      : ['stdin']
  const name = options.nullInput
    ? 'no input'
    : names.length > 1
      ? `${names[0]} + ${plural(names.length - 1, 'file')}`
      : names[0]
  const pipe = extent.pipe && { open: ' so far', paused: ', paused' }[extent.pipe]
  const size = options.nullInput ? [] : [span(`  ${formatSize(extent.bytes)}${pipe ?? ''}`, THEME.quiet)]
  const title = width >= 32 ? [span('pxi  ', THEME.accent | BOLD)] : []
  const room = width - widthOf([...title, ...size])
  return room < 8 ? clip([span(name, BOLD)], width) : [...title, ...clip([span(name, BOLD)], room), ...size]
}
