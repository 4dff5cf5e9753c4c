import { render } from 'ink-testing-library'
import { createElement } from 'react'
import { expect, onTestFinished, test, vi } from 'vitest'
import { LineEditor, OnTyped } from '../../src/tui/components/LineEditor.tsx'
import { span } from '../../src/tui/terminal/line.ts'

test('the text input draws what is left of the cursor, and hands on only what is typed', () => {
  const onTyped = vi.fn()
  const editor = (text, cursor) =>
    createElement(
      OnTyped,
      { value: onTyped },
      createElement(LineEditor, { entry: { text, cursor }, line: [span(text)], width: 20 }),
    )
  const { lastFrame, rerender, stdin, unmount } = render(editor('ab', 1))
  onTestFinished(unmount)
  expect(lastFrame()).toBe('a')

  // As after a completion, which moves the cursor without the input's knowledge.
  rerender(editor('a東京b', 3))
  stdin.write('👍🏽x')
  expect(lastFrame()).toBe('a東京')
  expect(onTyped.mock.calls).toEqual([['👍🏽x']])
})
