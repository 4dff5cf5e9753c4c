import { hasPlainWidth, slice, textWidth, type Line } from './line.ts'
import { PLAIN, sequenceOf, withoutColor } from './style.ts'

export interface Size {
  readonly columns: number
  readonly rows: number
}

export interface Point {
  readonly column: number
  readonly row: number
}

export interface Frame {
  readonly lines: readonly Line[]
  /** Hidden if absent. */
  readonly cursor?: Point
}

const BEGIN_UPDATE = '\x1b[?2026h\x1b[?25l'
const END_UPDATE = '\x1b[?2026l'
const CONTROLS = /[\0-\x1f\x7f-\x9f]/g

/** Remembers what the terminal shows, so that only changed rows are written and nothing is ever cleared. */
export class Screen {
  readonly #colored: boolean
  #lines: readonly Line[] = []
  #rows: string[] = []
  #cursor = ''

  constructor(colored: boolean) {
    this.#colored = colored
  }

  forget(): void {
    this.#rows = []
  }

  /** What to write to get from the last frame to this one. */
  changesFor(frame: Frame, size: Size): string {
    let changes = ''
    for (let row = 0; row < size.rows; row++) {
      if (frame.lines[row] === this.#lines[row] && this.#rows[row] !== undefined) continue
      const text = this.#encode(frame.lines[row] ?? [], size.columns)
      if (text !== this.#rows[row]) changes += `\x1b[${row + 1};1H${text}`
      this.#rows[row] = text
    }
    this.#lines = frame.lines
    const cursor = frame.cursor ? `\x1b[${frame.cursor.row + 1};${frame.cursor.column + 1}H\x1b[?25h` : ''
    if (changes === '' && cursor === this.#cursor) return ''
    this.#cursor = cursor
    return BEGIN_UPDATE + changes + cursor + END_UPDATE
  }

  #encode(line: Line, columns: number): string {
    let encoded = ''
    let current = PLAIN
    let column = 0
    for (const span of slice(line, 0, columns)) {
      const style = this.#colored ? span.style : withoutColor(span.style)
      if (style !== current) encoded += sequenceOf((current = style))
      const width = textWidth(span.text)
      column += width
      if (hasPlainWidth(span.text)) encoded += span.text
      // Terminals disagree on the width of some characters. What follows them must not shift.
      else encoded += `\x1b[${width}X${span.text.replace(CONTROLS, '')}\x1b[${column + 1}G`
    }
    return encoded + (current === PLAIN ? '' : sequenceOf(PLAIN)) + (column < columns ? '\x1b[K' : '')
  }
}
