import { openKeyboard, openScreen, sizeOf } from './devices.ts'
import { KeyDecoder, type TerminalInput } from './keys.ts'
import { Screen, type Frame, type Size } from './screen.ts'

// The alternate screen, no wrapping at the edge, and pastes between brackets.
const ENTER = '\x1b[?1049h\x1b[?7l\x1b[?2004h'
const LEAVE = '\x1b[0m\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l'
const MOUSE_ON = '\x1b[?1000h\x1b[?1006h'
const MOUSE_OFF = '\x1b[?1006l\x1b[?1000l'
const ESCAPE_WAIT_MS = 20

export interface TerminalListener {
  input(inputs: readonly TerminalInput[]): void
  /** The size may have changed, and everything must be drawn again. */
  resized(size: Size): void
  hungUp(): void
}

/** The only code that talks to the terminal. */
export class Terminal {
  readonly #keyboard = openKeyboard()
  readonly #output = openScreen()
  readonly #decoder = new KeyDecoder()
  readonly #screen: Screen
  readonly #listener: TerminalListener
  #escapeTimer: NodeJS.Timeout | undefined
  #entered = false
  #mouse = true
  #size = sizeOf(this.#output)

  constructor(colored: boolean, listener: TerminalListener) {
    this.#screen = new Screen(colored)
    this.#listener = listener
    this.#keyboard.setEncoding('utf8').on('data', this.#read)
    this.#keyboard.on('end', listener.hungUp).on('error', listener.hungUp)
    this.#output.on('resize', this.redraw).on('error', listener.hungUp)
    if (this.#output !== process.stdout) process.on('SIGWINCH', this.redraw)
    this.#enter()
  }

  get size(): Size {
    return this.#size
  }

  draw(frame: Frame): void {
    this.#write(this.#screen.changesFor(frame, this.size))
  }

  readonly redraw = (): void => {
    this.#size = sizeOf(this.#output)
    this.#screen.forget()
    this.#listener.resized(this.size)
  }

  useMouse(wanted: boolean): void {
    if (wanted !== this.#mouse) this.#write(wanted ? MOUSE_ON : MOUSE_OFF)
    this.#mouse = wanted
  }

  copy(text: string): void {
    this.#write(`\x1b]52;c;${Buffer.from(text).toString('base64')}\x07`)
  }

  /** Hands the terminal back for as long as `away` runs. */
  lend(away: () => void): void {
    this.#leave()
    away()
    this.#enter()
    // A stopped process is not told of resizes. This makes Node ask again.
    process.kill(process.pid, 'SIGWINCH')
    this.redraw()
  }

  close(): void {
    clearTimeout(this.#escapeTimer)
    this.#leave()
    this.#output.off('resize', this.redraw)
    process.off('SIGWINCH', this.redraw)
    this.#keyboard.destroy()
  }

  #enter(): void {
    this.#keyboard.setRawMode(true)
    this.#entered = true
    this.#write(ENTER + (this.#mouse ? MOUSE_ON : ''))
  }

  #leave(): void {
    this.#write(MOUSE_OFF + LEAVE)
    this.#entered = false
    this.#keyboard.setRawMode(false)
  }

  #write(text: string): void {
    if (this.#entered && text !== '') this.#output.write(text)
  }

  readonly #read = (text: string): void => {
    clearTimeout(this.#escapeTimer)
    this.#listener.input(this.#decoder.decode(text))
    if (this.#decoder.isWaiting)
      this.#escapeTimer = setTimeout(() => this.#listener.input(this.#decoder.flush()), ESCAPE_WAIT_MS)
  }
}
