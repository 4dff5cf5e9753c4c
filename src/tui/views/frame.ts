import { clip, fit, restyle, spaces, span, widthOf, type Line } from '../terminal/line.ts'
import { INVERSE, THEME } from '../terminal/style.ts'

export interface Framing {
  /** With the border. */
  readonly width: number
  readonly height: number
  /** In the top border, at the left. */
  readonly title: Line
  /** In the bottom border, at the right. */
  readonly caption: Line
  readonly isActive: boolean
  /** The line that is shown as chosen. */
  readonly chosen?: number
}

export function titleRoom(width: number): number {
  return width - 6
}

/** The lines inside a border, with a space on each side of them. */
export function frame(
  lines: readonly Line[],
  { width, height, title, caption, isActive, chosen }: Framing,
): Line[] {
  const edge = (text: string): Line => [span(text, isActive ? THEME.accent : THEME.quiet)]
  const padded = (line: Line, room: number): Line => [spaces(1), ...fit(line, room), spaces(1)]
  const [top, bottom] = [title, caption].map((label) => {
    const shown = clip(label, titleRoom(width))
    return label.length > 0 ? padded(shown, widthOf(shown)) : []
  })
  const rule = (label: Line): string => '─'.repeat(Math.max(0, width - 3 - widthOf(label)))
  const side = edge('│')
  const rows = Array.from({ length: height - 2 }, (_, row) => {
    const line = padded(lines[row] ?? [], width - 4)
    return [...side, ...(row === chosen ? restyle(line, () => INVERSE) : line), ...side]
  })
  return [
    [...edge('╭─'), ...top, ...edge(`${rule(top)}╮`)],
    ...rows,
    [...edge(`╰${rule(bottom)}`), ...bottom, ...edge('─╯')],
  ]
}
