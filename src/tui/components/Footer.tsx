import { Box } from 'ink'
import type { ReactElement } from 'react'
import type { Event, State } from '../state/state.ts'
import { clip, span, type Line } from '../terminal/line.ts'
import { THEME } from '../terminal/style.ts'
import { hintLine } from '../views/hints.ts'
import { progressText, statusLine } from '../views/status.ts'
import { Lines } from './Lines.tsx'
import { Prompt } from './Prompt.tsx'

interface Props {
  readonly state: State
  /** What `p` would print. */
  readonly command: string
  readonly dispatch: (event: Event) => void
}

/** The command or a prompt, the status, and the keys. */
export function Footer({ state, command, dispatch }: Props): ReactElement {
  const width = state.size.columns - 2
  const { dialog } = state
  return (
    <Box flexDirection="column" paddingX={1}>
      {dialog && 'entry' in dialog ? (
        <Prompt dialog={dialog} width={width} dispatch={dispatch} />
      ) : (
        <Lines lines={[clip([span('$ ', THEME.quiet), span(command)], width)]} />
      )}
      <Lines lines={[clip(questionOf(state) ?? statusLine(state, width), width)]} />
      <Lines lines={[clip(hintLine(state, width), width)]} />
    </Box>
  )
}

function questionOf(state: State): Line | undefined {
  const { dialog } = state
  if (dialog?.kind === 'copy') return [span('Copy what?')]
  if (dialog?.kind === 'replace') return [span(`${dialog.file} exists. Replace it?`, THEME.warning)]
  if (dialog?.kind === 'writing')
    return [span(`Writing ${dialog.file} `), span(progressText(dialog.bytes, state), THEME.accent)]
  return undefined
}
