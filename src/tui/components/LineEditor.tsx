import { Box } from 'ink'
import type { ReactElement } from 'react'
import type { Entry } from '../state/state.ts'
import { span, type Line } from '../terminal/line.ts'
import { THEME } from '../terminal/style.ts'
import { cursorIn, lineInSight } from '../views/entry.ts'
import { Cursor, Lines } from './Lines.tsx'

interface Props {
  readonly entry: Entry
  /** The entry's text, coloured. */
  readonly line: Line
  readonly width: number
  readonly placeholder: string
}

/** A stage's text. `ink-text-input` could not colour it. */
export function LineEditor({ entry, line, width, placeholder }: Props): ReactElement {
  const shown = entry.text === '' ? [span(placeholder, THEME.quiet)] : line
  return (
    <Box width={width} height={1}>
      <Lines lines={[lineInSight(entry, shown, width)]} />
      <Cursor cell={cursorIn(entry, width).cell} />
    </Box>
  )
}
