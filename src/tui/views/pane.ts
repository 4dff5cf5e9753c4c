import { isStale, recordsIn, shownAnswer } from '../state/content.ts'
import { linesInSight, sightOf } from '../state/scrolling.ts'
import type { Side, State } from '../state/state.ts'
import { fit, overlay, restyle, slice, span, type Line } from '../terminal/line.ts'
import { DIM, INVERSE, THEME } from '../terminal/style.ts'
import { markMatches, patternOf } from './search.ts'

/** What a pane shows inside its border. */
export function paneLines(state: State, side: Side): readonly Line[] {
  const sight = sightOf(state, side)
  const { sheet, viewport, header } = sight
  if (sheet.length === 0) return [[span(reasonForNothing(state, side), THEME.quiet)]]

  const isDimmed = side === 'output' && isStale(state)
  const hasCursor = state.mode === 'browse' && state.focus === side
  const [from, to] = sheet.cursorRange?.(viewport) ?? [0, viewport.width]
  const rows = linesInSight(sight).map(({ row, line }) => {
    const shown = isDimmed ? restyle(line, () => DIM) : line
    if (!hasCursor || row !== sight.row) return shown
    return overlay(
      shown,
      restyle(slice(fit(shown, viewport.width), from, to), () => INVERSE),
      from,
    )
  })
  const marked = state.search === undefined ? rows : markMatches(rows, patternOf(state.search))
  return header ? [isDimmed ? restyle(header, () => DIM) : header, ...marked] : marked
}

function reasonForNothing(state: State, side: Side): string {
  const { activity, source, problem } = state.preview
  if (side === 'output' ? !shownAnswer(state) : !source)
    return problem && side === 'output' ? 'No preview' : ''
  if (recordsIn(state, side).count > 0)
    return side === 'output' && !state.panes.output.view ? 'Nothing written' : ''
  const nothing = side === 'output' ? 'No results' : 'No records'
  return activity ? `${nothing} yet` : nothing
}
