/** Turns what a terminal sends into keys, text, pastes and mouse events, wherever its reads are cut. */

export type TerminalInput =
  /** Named like `up`, `ctrl+a`, `alt+backspace` and `shift+tab`. */
  | { readonly type: 'key'; readonly name: string }
  | { readonly type: 'text'; readonly text: string }
  | { readonly type: 'paste'; readonly text: string }
  | MouseInput

export interface MouseInput {
  readonly type: 'mouse'
  readonly action: 'click' | 'wheelUp' | 'wheelDown'
  /** From 0. */
  readonly column: number
  readonly row: number
}

const PASTE_START = '\x1b[200~'
const PASTE_END = '\x1b[201~'
const SEQUENCE = /^\x1b(?:\[\[[A-E]|\[[0-?]*[ -/]*[@-~]|O\d?[A-Za-z])/
const UNFINISHED_SEQUENCE = /^\x1b(?:\[\[|\[[0-?]*[ -/]*|O\d?)?$/
const TEXT = /^[^\0-\x1f\x7f-\x9f]+/

const CONTROL_KEYS: Record<string, string> = {
  '\r': 'enter',
  '\n': 'enter',
  '\t': 'tab',
  '\b': 'backspace',
  '\x7f': 'backspace',
  '\x1b': 'escape',
}
const SEQUENCE_KEYS: Record<string, string> = {
  A: 'up',
  B: 'down',
  C: 'right',
  D: 'left',
  H: 'home',
  F: 'end',
  P: 'f1',
  Z: 'shift+tab',
  '[A': 'f1',
  '1~': 'home',
  '3~': 'delete',
  '4~': 'end',
  '5~': 'pageup',
  '6~': 'pagedown',
  '7~': 'home',
  '8~': 'end',
  '11~': 'f1',
}
const MODIFIERS: Record<string, string> = { 3: 'alt+', 5: 'ctrl+', 9: 'alt+' }
const MOUSE_ACTIONS: Record<string, MouseInput['action']> = { 0: 'click', 64: 'wheelUp', 65: 'wheelDown' }

export class KeyDecoder {
  #pending = ''
  #pasted: string[] | undefined

  /** Whether an Esc is held back, because it may start a sequence. `flush` gives it up. */
  get isWaiting(): boolean {
    return this.#pending !== '' && !this.#pasted
  }

  decode(text: string): TerminalInput[] {
    this.#pending += text
    const inputs: TerminalInput[] = []
    while (this.#pending !== '' && !UNFINISHED_SEQUENCE.test(this.#pending)) {
      const input = this.#pasted ? this.#nextOfPaste(this.#pasted) : this.#next()
      if (input) inputs.push(input)
      else if (this.#pasted && !this.#pending.includes(PASTE_END)) break
    }
    return inputs
  }

  flush(): TerminalInput[] {
    // The start of a longer sequence is no key that anyone typed: its end is only late.
    if (!this.isWaiting || this.#pending.length > 2) return []
    const rest = this.#take(Infinity).slice(1)
    return [{ type: 'key', name: 'escape' }, ...this.decode(rest)]
  }

  #take(length: number): string {
    const taken = this.#pending.slice(0, length)
    this.#pending = this.#pending.slice(length)
    return taken
  }

  #nextOfPaste(pasted: string[]): TerminalInput | undefined {
    const end = this.#pending.indexOf(PASTE_END)
    pasted.push(this.#take(end < 0 ? Math.max(0, this.#pending.length - PASTE_END.length) : end))
    if (end < 0) return undefined
    this.#take(PASTE_END.length)
    this.#pasted = undefined
    return { type: 'paste', text: pasted.join('') }
  }

  #next(): TerminalInput | undefined {
    const text = TEXT.exec(this.#pending)?.[0]
    if (text) return { type: 'text', text: this.#take(text.length) }
    const sequence = SEQUENCE.exec(this.#pending)?.[0]
    if (sequence === PASTE_START) this.#pasted = []
    if (sequence) return decodeSequence(this.#take(sequence.length).slice(2))
    if (/^\x1b[ -\x7f\b]/.test(this.#pending)) {
      const character = this.#take(2)[1]
      return { type: 'key', name: `alt+${CONTROL_KEYS[character] ?? character}` }
    }
    const control = this.#take(1)
    const letter = String.fromCharCode(control.charCodeAt(0) + 0x40).toLowerCase()
    return { type: 'key', name: CONTROL_KEYS[control] ?? `ctrl+${letter}` }
  }
}

function decodeSequence(body: string): TerminalInput | undefined {
  const mouse = /^<(\d+);(\d+);(\d+)M$/.exec(body)
  if (mouse) {
    const action = MOUSE_ACTIONS[mouse[1]]
    return action && { type: 'mouse', action, column: Number(mouse[2]) - 1, row: Number(mouse[3]) - 1 }
  }
  const [, number = '', modifier = '', last = ''] = /^(\d*)(?:;(\d+))?(.+)$/.exec(body) ?? []
  const name = SEQUENCE_KEYS[last === '~' ? number + last : last]
  return name ? { type: 'key', name: (MODIFIERS[modifier] ?? '') + name } : undefined
}
