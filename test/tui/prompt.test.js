import { render } from 'ink-testing-library'
import { createElement } from 'react'
import { expect, onTestFinished, test, vi } from 'vitest'
import { Prompt } from '../../src/tui/components/Prompt.tsx'

test('the text input of a prompt draws the answer, and takes text and Enter', () => {
  const dispatch = vi.fn()
  const prompt = (text, cursor) =>
    createElement(Prompt, { dialog: { kind: 'search', entry: { text, cursor } }, width: 30, dispatch })
  const { lastFrame, rerender, stdin, unmount } = render(prompt('', 0))
  onTestFinished(unmount)
  const shown = () => lastFrame().replace(/\x1b\[\d+m/g, '')
  expect(shown()).toBe('Search: A regular expression')

  rerender(prompt('a東京b', 3))
  stdin.write('👍🏽x')
  stdin.write('\r')
  expect(shown()).toBe('Search: a東京b')
  expect(dispatch.mock.calls).toEqual([[{ type: 'text', text: '👍🏽x' }], [{ type: 'key', name: 'enter' }]])

  rerender(prompt('abcdefghijklmnopqrstuvwxyz', 26))
  expect(shown()).toBe('Search: …lmnopqrstuvwxyz')
})
