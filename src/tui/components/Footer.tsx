import { Box, Text } from 'ink'
import type { ReactElement } from 'react'
import { kebabCase } from '../../engine/model/options.ts'
import type { Dialog, State } from '../state/state.ts'
import { clip, span, type Line } from '../terminal/line.ts'
import { THEME } from '../terminal/style.ts'
import { hintsFor } from '../views/hints.ts'
import { progressText, statusLine } from '../views/status.ts'
import { LineEditor } from './LineEditor.tsx'
import { Lines } from './Lines.tsx'

/** The command or a prompt, the status, and the keys. */
export function Footer({ state, command }: { state: State; command: string }): ReactElement {
  const width = state.size.columns - 2
  const { dialog } = state
  const { hints, gap } = hintsFor(state, width)
  return (
    <Box flexDirection="column" paddingX={1}>
      {dialog && 'entry' in dialog ? (
        <Prompt dialog={dialog} width={width} />
      ) : (
        <Lines lines={[clip([span('$ ', THEME.quiet), span(command)], width)]} />
      )}
      <Lines lines={[clip(questionOf(state) ?? statusLine(state, width), width)]} />
      <Box height={1} gap={gap}>
        {hints.map(([key, action]) => (
          <Text key={key}>
            <Text color="cyan">{key}</Text> <Text dimColor>{action}</Text>
          </Text>
        ))}
      </Box>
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

type Asking = Extract<Dialog, { entry: unknown }>

function wordsOf(dialog: Asking): [label: string, placeholder: string] {
  switch (dialog.kind) {
    case 'menu':
      return [`--${dialog.slot}`, 'Type a name, or use the arrows']
    case 'value':
      return [`--${kebabCase(dialog.option.name)}`, dialog.option.placeholder ?? '']
    case 'history':
      return ['History:', 'Type to search']
    case 'search':
      return ['Search:', 'A regular expression']
    case 'file':
      return ['Write to:', 'A file name, such as result.csv']
  }
}

function Prompt({ dialog, width }: { dialog: Asking; width: number }): ReactElement {
  const [label, placeholder] = wordsOf(dialog)
  return (
    <Box height={1} gap={1}>
      <Text bold>{label}</Text>
      <LineEditor
        entry={dialog.entry}
        line={[span(dialog.entry.text)]}
        width={width - label.length - 1}
        placeholder={placeholder}
      />
    </Box>
  )
}
