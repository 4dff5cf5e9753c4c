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
// Besides xterm's, those of the Linux console (`[[A`), of rxvt (`[8$`), and old mouse reports (`[M` and three bytes).
const SEQUENCE = /^\x1b(?:\[\[[A-E]|\[M(?:[^][\x80-\u07ff]|[^]{3})|\[\d+\$|\[[0-?]*[ -/]*[@-~]|O\d?[A-Za-z])/
const UNFINISHED_SEQUENCE =
  /^\x1b(?:\x1b(?:[[O])?|\[\[|\[M(?:[^][^\x80-\u07ff]?)?|\[(?!\d+\$)[0-?]*[ -/]*|O\d?|[\]P_]|(?:\]\d|P[\d>!]|_G)[^\0-\x1f]*\x1b?)?$/
/** A terminal's answer to a question that another program asked. Any control character ends it. */
const CONTROL_STRING = /^\x1b(?:\]\d|P[\d>!]|_G)[^\0-\x1f]*(?:\x07|\x1b\\)?/
/** Some terminals send Alt with an arrow as Esc and then the arrow. */
const ALT_ARROW = /^\x1b\x1b[[O]([A-D])/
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
const RXVT_KEYS: Record<string, string> = { Oc: 'ctrl+right', Od: 'ctrl+left', OM: 'enter' }
const MODIFIERS: Record<string, string> = { '^': 'ctrl+', 3: 'alt+', 5: 'ctrl+', 9: 'alt+' }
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
    if (!this.isWaiting || !/^\x1b{1,2}[[O\]P_]?$/.test(this.#pending)) return []
    const rest = this.#take(Infinity).slice(1)
    return [{ type: 'key', name: 'escape' }, ...this.decode(rest), ...this.flush()]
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
    const [ignored] = CONTROL_STRING.exec(this.#pending) ?? []
    if (ignored) return void this.#take(ignored.length)
    const [altArrow, arrow] = ALT_ARROW.exec(this.#pending) ?? []
    if (altArrow && this.#take(altArrow.length)) return { type: 'key', name: `alt+${SEQUENCE_KEYS[arrow!]}` }
    const sequence = SEQUENCE.exec(this.#pending)?.[0]
    if (sequence === PASTE_START) this.#pasted = []
    if (sequence) return decodeSequence(this.#take(sequence.length).slice(1))
    if (/^\x1b[ -\x7f\b]/.test(this.#pending)) {
      const character = this.#take(2)[1]
      return { type: 'key', name: `alt+${CONTROL_KEYS[character] ?? character}` }
    }
    const control = this.#take(1)
    const letter = String.fromCharCode(control.charCodeAt(0) + 0x40).toLowerCase()
    return { type: 'key', name: CONTROL_KEYS[control] ?? `ctrl+${letter}` }
  }
}

/** `sequence` is what follows the Esc. */
function decodeSequence(sequence: string): TerminalInput | undefined {
  const mouse = /^\[<(\d+);(\d+);(\d+)M$/.exec(sequence)
  if (mouse) return mouseInput(mouse.slice(1).map(Number))
  // A byte above 127 is no UTF-8, so the place of a click that far out is lost.
  if (sequence.startsWith('[M'))
    return mouseInput([2, 3, 4].map((at) => (sequence[at] < '\x80' ? sequence.charCodeAt(at) - 32 : NaN)))
  const [, number = '', modifier = '', last = ''] = /^.(\d*)(?:;(\d+))?(.+)$/.exec(sequence) ?? []
  // rxvt puts the modifier in the place of the tilde.
  const name = RXVT_KEYS[sequence] ?? SEQUENCE_KEYS['~$^'.includes(last) ? `${number}~` : last]
  return name ? { type: 'key', name: (MODIFIERS[modifier || last] ?? '') + name } : undefined
}

function mouseInput([button, column, row]: number[]): MouseInput | undefined {
  const action = MOUSE_ACTIONS[button]
  if (!action || (action === 'click' && Number.isNaN(column + row))) return undefined
  return { type: 'mouse', action, column: column - 1, row: row - 1 }
}
