import { Box } from 'ink'
import type { ReactElement } from 'react'
import { VIEWS } from '../state/browsing.ts'
import { viewOf } from '../state/content.ts'
import { bodyArea, inside, paneArea, type Area } from '../state/layout.ts'
import { pageLines } from '../state/pages.ts'
import { clamp, type DialogOf, type Side, type State } from '../state/state.ts'
import { clip, spaces, span, widthOf, type Line } from '../terminal/line.ts'
import { BOLD, PLAIN, THEME } from '../terminal/style.ts'
import { paneLines } from '../views/pane.ts'
import { paneCount, paneName } from '../views/status.ts'
import { Lines } from './Lines.tsx'

/** The two panes, or a page in their place. */
export function Body({ state }: { state: State }): ReactElement {
  if (state.dialog?.kind === 'page') return <Page state={state} dialog={state.dialog} />
  return (
    <Box>
      {!state.inputHidden && <Pane state={state} side="input" />}
      <Pane state={state} side="output" />
    </Box>
  )
}

function Pane({ state, side }: { state: State; side: Side }): ReactElement {
  const isActive = state.mode === 'browse' && state.focus === side
  const count = paneCount(state, side)
  const name = span(paneName(state, side), isActive ? THEME.accent | BOLD : BOLD)
  const views = VIEWS.filter((view) => isActive || view === viewOf(state, side)).flatMap((view) => [
    spaces(1),
    span(view, view !== viewOf(state, side) || !isActive ? THEME.quiet : THEME.accent | BOLD),
  ])
  return (
    <Framed
      area={paneArea(state, side)}
      title={count.length > 0 ? [name, span(' · ', THEME.quiet), ...count] : [name]}
      caption={views.slice(1)}
      lines={paneLines(state, side)}
      isActive={isActive}
    />
  )
}

function Page({ state, dialog }: { state: State; dialog: DialogOf<'page'> }): ReactElement {
  const area = bodyArea(state)
  const { width, height } = inside(area)
  const lines = pageLines(state, dialog.page, width)
  const top = clamp(dialog.top, 0, Math.max(0, lines.length - height))
  return (
    <Framed
      area={area}
      title={[span(dialog.page === 'help' ? 'help' : 'bad records and notes', THEME.accent | BOLD)]}
      caption={top + height < lines.length ? [span('↓ more', PLAIN)] : []}
      lines={lines.slice(top, top + height)}
      isActive
    />
  )
}

interface FramedProps {
  readonly area: Area
  /** In the top border, at the left. */
  readonly title: Line
  /** In the bottom border, at the right. */
  readonly caption: Line
  readonly lines: readonly Line[]
  readonly isActive: boolean
}

function Framed({ area: { width, height }, title, caption, lines, isActive }: FramedProps): ReactElement {
  const padded = (line: Line): Line =>
    line.length > 0 ? [spaces(1), ...clip(line, width - 6), spaces(1)] : []
  return (
    <Box width={width} height={height} flexShrink={0}>
      <Box
        flexGrow={1}
        paddingX={1}
        borderStyle="round"
        borderColor={isActive ? 'cyan' : undefined}
        borderDimColor={!isActive}
      >
        <Lines lines={lines} />
      </Box>
      <Lines lines={[padded(title)]} position="absolute" marginLeft={2} />
      <Lines
        lines={[padded(caption)]}
        position="absolute"
        marginTop={height - 1}
        marginLeft={width - 2 - widthOf(padded(caption))}
      />
    </Box>
  )
}
