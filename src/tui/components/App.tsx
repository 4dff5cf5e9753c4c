import { Box, Text } from 'ink'
import type { ComponentProps, ReactElement } from 'react'
import { isTooSmall } from '../state/layout.ts'
import { framedViewer } from '../views/pane.ts'
import { Body } from './Body.tsx'
import { Footer } from './Footer.tsx'
import { Lines } from './Lines.tsx'
import { Popup } from './Popup.tsx'
import { Stages } from './Stages.tsx'
import { TopBar } from './TopBar.tsx'

export function App({ state, ...footer }: ComponentProps<typeof Footer>): ReactElement {
  if (isTooSmall(state)) return <Text>The window is too small. Ctrl+C leaves.</Text>
  return (
    <Box flexDirection="column" width={state.size.columns}>
      {state.viewer ? (
        <Lines lines={framedViewer(state, state.viewer)} placing="inserted" />
      ) : (
        <>
          <TopBar state={state} />
          <Stages state={state} />
          <Body state={state} />
        </>
      )}
      <Footer state={state} {...footer} />
      <Popup state={state} />
    </Box>
  )
}
