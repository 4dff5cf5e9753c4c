/** Menus of actions, which narrow as the user types. */
import { EMPTY_ENTRY } from './entry.ts'
import { cursorPoint } from './scrolling.ts'
import type { Choice, State } from './state.ts'

/** Those that hold every word. A label that starts with the text comes first, and then one with a word that does. */
export function narrowed(choices: readonly Choice[], typed: string): Choice[] {
  const wanted = typed.toLowerCase().trim()
  const rank = ({ label }: Choice): number => {
    const text = label.toLowerCase()
    return text === wanted || text.endsWith(` ${wanted}`)
      ? 0
      : text.startsWith(wanted)
        ? 1
        : text.includes(` ${wanted}`)
          ? 2
          : 3
  }
  return choices
    .filter(({ label }) => wanted.split(' ').every((word) => label.toLowerCase().includes(word)))
    .sort((a, b) => rank(a) - rank(b))
}

/** Opens a menu beside the cursor. */
export function ask(state: State, title: string, choices: readonly Choice[]): State {
  const choicesFor = (typed: string): Choice[] => narrowed(choices, typed)
  return {
    ...state,
    dialog: { kind: 'choice', title, at: cursorPoint(state), choicesFor, entry: EMPTY_ENTRY, index: 0 },
  }
}
