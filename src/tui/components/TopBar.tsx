import { Box, Text } from 'ink'
import type { ReactElement } from 'react'
import { slotLabels } from '../state/slots.ts'
import type { State } from '../state/state.ts'
import { inputLabel } from '../views/top-bar.ts'
import { Lines } from './Lines.tsx'

export function TopBar({ state }: { state: State }): ReactElement {
  const labels = slotLabels(state)
  const open = state.dialog && 'slot' in state.dialog ? state.dialog.slot : undefined
  return (
    <Box height={1} paddingLeft={1}>
      <Lines lines={[inputLabel(state, labels[0].column - 3)]} flexGrow={1} />
      {labels.map(({ slot, name, width }) => (
        <Box key={slot} width={width} flexShrink={0}>
          <Text>
            <Text dimColor>{slot}</Text> <Text inverse={slot === open}>{name}</Text>
          </Text>
        </Box>
      ))}
    </Box>
  )
}
