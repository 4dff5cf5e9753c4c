import { Box, Text } from 'ink'
import type { ReactElement } from 'react'
import { isTooSmall } from '../state/layout.ts'
import type { State } from '../state/state.ts'
import { Body } from './Body.tsx'
import { Footer } from './Footer.tsx'
import { OnTyped } from './LineEditor.tsx'
import { Popup } from './Popup.tsx'
import { Stages } from './Stages.tsx'
import { TopBar } from './TopBar.tsx'

interface Props {
  readonly state: State
  /** What `p` would print. */
  readonly command: string
  readonly onTyped: (text: string) => void
}

export function App({ state, command, onTyped }: Props): ReactElement {
  if (isTooSmall(state)) return <Text>The window is too small. Ctrl+C leaves.</Text>
  return (
    <OnTyped.Provider value={onTyped}>
      <Box flexDirection="column" width={state.size.columns}>
        <TopBar state={state} />
        <Stages state={state} />
        <Body state={state} />
        <Footer state={state} command={command} />
        <Popup state={state} />
      </Box>
    </OnTyped.Provider>
  )
}
