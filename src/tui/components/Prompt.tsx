import { Box, Text } from 'ink'
import TextInput from 'ink-text-input'
import type { ReactElement } from 'react'
import { kebabCase } from '../../engine/model/options.ts'
import type { Dialog, Event } from '../state/state.ts'
import { span, textOf } from '../terminal/line.ts'
import { cursorIn, lineInSight } from '../views/entry.ts'
import { Cursor } from './Lines.tsx'

type Asking = Extract<Dialog, { entry: unknown }>

interface Props {
  readonly dialog: Asking
  readonly width: number
  readonly dispatch: (event: Event) => void
}

/**
 * A one-line question. `ink-text-input` draws the answer, and takes what is typed and Enter. Moving and deleting are
 * left to the reducer, since it has no Home, Ctrl+U or Ctrl+W, and would delete half of an emoji.
 */
export function Prompt({ dialog, width, dispatch }: Props): ReactElement {
  const [label, placeholder] = wordsOf(dialog)
  const { entry } = dialog
  const room = width - label.length - 1
  const value = textOf(lineInSight(entry, [span(entry.text)], room))
  return (
    <Box height={1} gap={1}>
      <Text bold>{label}</Text>
      <Box width={room}>
        <Text wrap="truncate" dimColor={value === ''}>
          {/* It keeps a cursor of its own, which only a new instance puts at the end. */}
          <TextInput
            key={value}
            value={value}
            placeholder={placeholder}
            showCursor={false}
            onChange={(next) => dispatch({ type: 'text', text: next.slice(value.length) })}
            onSubmit={() => dispatch({ type: 'key', name: 'enter' })}
          />
        </Text>
        <Cursor cell={cursorIn(entry, room).cell} />
      </Box>
    </Box>
  )
}

function wordsOf(dialog: Asking): [label: string, placeholder: string] {
  switch (dialog.kind) {
    case 'choice':
      return dialog.at
        ? ['Choose:', 'Type a name, or use the arrows']
        : [':', 'An action, a column or the number of a record']
    case 'name':
      return ['Rename to:', span(dialog.old).text]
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
