import { useMemo, type ReactElement } from 'react'
import type { Side, State } from '../state/state.ts'
import type { Line } from '../terminal/line.ts'
import { framedPage, framedPane, whatShapes } from '../views/pane.ts'
import { Lines } from './Lines.tsx'

/** The two panes, or a page in their place. */
export function Body({ state }: { state: State }): ReactElement {
  const input = usePane(state, 'input')
  const output = usePane(state, 'output')
  const panes = useMemo(
    () => (input.length > 0 ? input.map((line, row) => [...line, ...(output[row] ?? [])]) : output),
    [input, output],
  )
  return (
    <Lines
      lines={state.dialog?.kind === 'page' ? framedPage(state, state.dialog) : panes}
      placing="inserted"
    />
  )
}

/** A key that is being echoed changes neither pane, so it need not wait for them to be drawn. */
function usePane(state: State, side: Side): readonly Line[] {
  return useMemo(() => framedPane(state, side), whatShapes(state, side))
}
