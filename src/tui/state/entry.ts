/** Editing one line, with the keys of a shell. */
import { graphemesOf } from '../terminal/line.ts'
import type { Entry } from './state.ts'

export const EMPTY_ENTRY: Entry = { text: '', cursor: 0 }

export function entryOf(text: string): Entry {
  return { text, cursor: text.length }
}

/** Where the cursor would go. */
type Motion = (entry: Entry) => number

const NEARBY = 64

const start: Motion = () => 0
const end: Motion = ({ text }) => text.length
const back: Motion = ({ text, cursor }) =>
  cursor - ([...graphemesOf(text.slice(Math.max(0, cursor - NEARBY), cursor))].at(-1)?.length ?? 0)
const forward: Motion = ({ text, cursor }) =>
  cursor + ([...graphemesOf(text.slice(cursor, cursor + NEARBY))][0]?.length ?? 0)

/** Passes what lies before the next word, and then the word. */
function overWord(direction: 1 | -1, letter: RegExp): Motion {
  return ({ text, cursor }) => {
    const ahead = direction > 0 ? [...text.slice(cursor)] : [...text.slice(0, cursor)].reverse()
    const word = ahead.findIndex((each) => letter.test(each))
    const after = word < 0 ? -1 : ahead.findIndex((each, index) => index > word && !letter.test(each))
    return cursor + direction * ahead.slice(0, after < 0 ? undefined : after).join('').length
  }
}

const WORD_LETTER = /[\p{L}\p{M}\p{N}_$]/u
const wordBack = overWord(-1, WORD_LETTER)
const wordForward = overWord(1, WORD_LETTER)

const MOVES: Record<string, Motion> = {
  left: back,
  'ctrl+b': back,
  right: forward,
  'ctrl+f': forward,
  home: start,
  'ctrl+a': start,
  end,
  'ctrl+e': end,
  'alt+b': wordBack,
  'alt+left': wordBack,
  'ctrl+left': wordBack,
  'alt+f': wordForward,
  'alt+right': wordForward,
  'ctrl+right': wordForward,
}
const DELETIONS: Record<string, Motion> = { backspace: back, delete: forward, 'ctrl+d': forward }
const KILLS: Record<string, Motion> = {
  'ctrl+u': start,
  'ctrl+k': end,
  'ctrl+w': overWord(-1, /\S/),
  'alt+backspace': wordBack,
  'alt+d': wordForward,
  'ctrl+delete': wordForward,
}

/** `undefined` for a key that does not edit. `killed` is what Ctrl+Y puts back. */
export function editEntry(
  entry: Entry,
  key: string,
  killed: string,
): { entry: Entry; killed: string } | undefined {
  if (MOVES[key]) return { entry: { ...entry, cursor: MOVES[key](entry) }, killed }
  if (key === 'ctrl+y') return { entry: insert(entry, killed), killed }
  const motion = DELETIONS[key] ?? KILLS[key]
  if (!motion) return undefined
  const [from, to] = [entry.cursor, motion(entry)].sort((a, b) => a - b)
  return {
    entry: { text: entry.text.slice(0, from) + entry.text.slice(to), cursor: from },
    killed: (KILLS[key] && entry.text.slice(from, to)) || killed,
  }
}

/** Puts `inserted` at the cursor, in place of the `replaces` characters before it. */
export function insert({ text, cursor }: Entry, inserted: string, replaces = 0): Entry {
  const before = text.slice(0, cursor - replaces) + inserted
  return { text: before + text.slice(cursor), cursor: before.length }
}
