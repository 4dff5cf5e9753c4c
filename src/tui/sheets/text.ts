import { span, textWidth } from '../terminal/line.ts'
import { layOut, type Sheet, type Viewport } from './sheet.ts'
import { highlight } from './syntax.ts'

const TAB_STOP = 8
// Colouring starts at the beginning of a line, so far to the right it would cost too much.
const LONGEST_COLORED = 20_000

/** The text as it was written, a row for each line. */
export function textSheet(written: readonly string[], isJson: boolean): Sheet {
  const lines = written.map((line) => line.replace(/^\ufeff|\r$/g, ''))
  return {
    length: lines.length,
    columnsAt(row, viewport) {
      const enough = (viewport.column + 1) * strideOf(viewport) + capacityOf(viewport)
      const hidden = textWidth(expandTabs(lines[row]), enough) - capacityOf(viewport)
      return 1 + Math.max(0, Math.ceil(hidden / strideOf(viewport)))
    },
    linesAt(row, viewport) {
      const from = viewport.column * strideOf(viewport)
      // Enough characters to fill the cells, even if each has a few combining marks.
      const line = expandTabs(lines[row].slice(0, from + 4 * capacityOf(viewport)))
      return layOut(isJson && from < LONGEST_COLORED ? highlight(line) : [span(line)], viewport, from)
    },
    textAt: (row) => lines[row],
  }
}

function capacityOf({ width, height, wraps }: Viewport): number {
  return wraps ? width * height : width
}

/** How many cells one step to the right moves. */
export function strideOf(viewport: Viewport): number {
  return Math.ceil(capacityOf(viewport) / 2)
}

function expandTabs(line: string): string {
  if (!line.includes('\t')) return line
  const cells = line.split('\t')
  const last = cells.pop()
  return cells.map((cell) => cell + ' '.repeat(TAB_STOP - (textWidth(cell) % TAB_STOP))).join('') + last
}
