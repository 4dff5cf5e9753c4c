// A real pseudo-terminal with a terminal emulator behind it. The benchmark and the screenshot use it too.
import xterm from '@xterm/headless'
import { spawn } from 'node-pty'

const SEQUENCES = {
  Enter: '\r',
  Tab: '\t',
  ShiftTab: '\x1b[Z',
  Esc: '\x1b',
  Backspace: '\x7f',
  Delete: '\x1b[3~',
  Up: '\x1b[A',
  Down: '\x1b[B',
  Right: '\x1b[C',
  Left: '\x1b[D',
  Home: '\x1b[H',
  End: '\x1b[F',
  PgUp: '\x1b[5~',
  PgDn: '\x1b[6~',
  F1: '\x1bOP',
}

/** What a terminal sends for `text`, in which keys are named like `<Enter>`, `<C-a>` and `<M-b>`. */
export function keystrokes(text) {
  return text.replace(/<(C-|M-)?(\w+)>/g, (whole, modifier, name) => {
    if (modifier === 'C-') return String.fromCharCode(name.charCodeAt(0) & 0x1f)
    return modifier ? `\x1b${SEQUENCES[name] ?? name}` : (SEQUENCES[name] ?? whole)
  })
}

export class PseudoTerminal {
  /** All that the program has written. */
  written = ''
  /** Set when it has ended: `{exitCode, signal}`. */
  exit
  #process
  #watchers = new Set()

  constructor(command, args, { columns = 100, rows = 24, cwd, env }) {
    this.emulator = new xterm.Terminal({ cols: columns, rows, allowProposedApi: true, scrollback: 5000 })
    this.#process = spawn(command, args, { name: 'xterm-256color', cols: columns, rows, cwd, env })
    const look = () => this.#watchers.forEach((watcher) => watcher())
    this.#process.onData((text) => {
      this.written += text
      this.emulator.write(text, look)
    })
    this.#process.onExit((exit) =>
      this.emulator.write('', () => {
        this.exit = exit
        look()
      }),
    )
  }

  get pid() {
    return this.#process.pid
  }

  get lines() {
    const { active } = this.emulator.buffer
    return Array.from({ length: this.emulator.rows }, (_, row) =>
      active
        .getLine(active.baseY + row)
        .translateToString(true, 0, this.emulator.cols)
        .trimEnd(),
    )
  }

  get screen() {
    return this.lines.join('\n')
  }

  /** The ordinary screen with its scrollback, wrapped lines joined. */
  get history() {
    const { normal } = this.emulator.buffer
    let text = ''
    for (let row = 0; row < normal.length; row++) {
      const continues = normal.getLine(row + 1)?.isWrapped
      text += normal.getLine(row).translateToString(!continues) + (continues ? '' : '\n')
    }
    return text.trimEnd()
  }

  send(text) {
    this.#process.write(text)
  }

  press(keys) {
    this.send(keystrokes(keys))
  }

  resize(columns, rows) {
    this.emulator.resize(columns, rows)
    this.#process.resize(columns, rows)
  }

  /** Settles once a whole frame is shown for which `test` holds. */
  until(test, what = String(test), limitMs = Number(process.env.PXI_WAIT_MS ?? 40_000)) {
    return new Promise((resolve, reject) => {
      const settle = (how, value) => {
        clearTimeout(timer)
        this.#watchers.delete(watcher)
        how(value)
      }
      const fail = () => settle(reject, new Error(`Waited in vain for ${what}\n${this.screen}`))
      const watcher = () => {
        if (!this.emulator.modes.synchronizedOutputMode && test(this)) settle(resolve)
        else if (this.exit) fail()
      }
      const timer = setTimeout(fail, limitMs)
      this.#watchers.add(watcher)
      watcher()
    })
  }

  /** Each of `wanted` is a text or a pattern. */
  shows(...wanted) {
    return this.until(({ screen }) => wanted.every((each) => holds(screen, each)), wanted.join(' and '))
  }

  async ended() {
    await this.until(({ exit }) => exit, 'the end of the program')
    return this.exit
  }

  kill(signal = 'SIGKILL') {
    if (!this.exit) this.#process.kill(signal)
  }
}

export function holds(text, wanted) {
  return typeof wanted === 'string' ? text.includes(wanted) : wanted.test(text)
}
