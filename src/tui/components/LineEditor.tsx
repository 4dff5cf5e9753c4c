import { Box, Transform } from 'ink'
import TextInput from 'ink-text-input'
import { createContext, useContext, type ReactElement } from 'react'
import type { Entry } from '../state/state.ts'
import { clip, slice, span, textOf, textWidth, widthOf, type Line } from '../terminal/line.ts'
import { sequenceOf, THEME } from '../terminal/style.ts'
import { Lines } from './Lines.tsx'

/** Takes what is typed into whichever line has the cursor. */
export const OnTyped = createContext<(text: string) => void>(() => {})

interface Props {
  readonly entry: Entry
  /** The entry's text, coloured. */
  readonly line: Line
  readonly width: number
  readonly placeholder?: string
}

/** Where the cursor stands in an editor of this width, and how many cells have scrolled out to the left. */
export function cursorIn({ text, cursor }: Entry, width: number): { cell: number; scrolled: number } {
  const before = textWidth(span(text.slice(0, cursor)).text)
  const step = Math.max(1, width >> 2)
  const scrolled = Math.max(0, Math.ceil((before - width + 2) / step) * step)
  return { cell: before - scrolled, scrolled }
}

/**
 * `ink-text-input` only types rightly at the end of its value. So it gets the part left of the cursor and nothing
 * but printable text, and the reducer does all other editing.
 */
export function LineEditor({ entry, line, width, placeholder }: Props): ReactElement {
  const onTyped = useContext(OnTyped)
  const { cell, scrolled } = cursorIn(entry, width)
  const left =
    scrolled > 0
      ? [span('…', THEME.quiet), ...slice(line, scrolled + 1, scrolled + cell)]
      : slice(line, 0, cell)
  const right =
    entry.text === ''
      ? [span(placeholder ?? '', THEME.quiet)]
      : slice(line, scrolled + cell, scrolled + width + 1)
  const value = textOf(left)
  return (
    <Box width={width} height={1}>
      <Box width={widthOf(left)} flexShrink={0}>
        <Transform
          transform={() => left.map(({ text, style }) => sequenceOf(style) + text).join('') + sequenceOf(0)}
        >
          {/* It keeps a cursor of its own, which only a new instance puts at the end. */}
          <TextInput
            key={value}
            value={value}
            showCursor={false}
            onChange={(next) => onTyped(next.slice(value.length))}
          />
        </Transform>
      </Box>
      <Lines lines={[clip(right, width - cell)]} hasCursor />
    </Box>
  )
}
