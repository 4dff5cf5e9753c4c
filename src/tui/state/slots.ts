/** Where the four choices stand in the top bar. */
import { span, textWidth } from '../terminal/line.ts'
import { inUseFor, SLOTS } from './formats.ts'
import type { Slot, State } from './state.ts'

export interface SlotLabel {
  readonly slot: Slot
  readonly name: string
  /** Where it starts on the screen, and the cells up to the next. */
  readonly column: number
  readonly width: number
}

/** The four choices, at the right of the top bar. */
export function slotLabels(state: State): SlotLabel[] {
  const { size } = state
  const gap = size.columns < 80 ? 2 : 3
  let column = size.columns
  const labels = SLOTS.toReversed().map((slot, fromRight) => {
    const { text: name } = span([...inUseFor(slot, state).name].slice(0, 12).join(''))
    const width = slot.length + 1 + textWidth(name) + (fromRight === 0 ? 1 : gap)
    return { slot, name, width, column: (column -= width) }
  })
  return labels.toReversed().filter((label) => label.column >= 0)
}

export function slotAt(state: State, cell: number): Slot | undefined {
  return slotLabels(state).find(({ column, width }) => cell >= column && cell < column + width)?.slot
}
