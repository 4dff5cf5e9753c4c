import type { Palette } from '../paint.ts'

/** By eighths of a cell. Blocks that hang from the right come only in halves. */
const RIGHTWARD = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉']
const LEFTWARD = ['', '▕', '▕', '▐', '▐', '▐', '█', '█']
const BASELINE = '│'

/** Draws sizes to one scale, in at most `width` cells. Only zero has no bar. */
export function barDrawer(
  sizes: readonly number[],
  width: number,
  palette: Palette,
): (size: number) => string {
  const below = sizes.reduce((most, size) => Math.max(most, -size), 0)
  const above = sizes.reduce((most, size) => Math.max(most, size), 0)
  const largest = Math.max(below, above)
  // The baseline takes a cell, and each side may end in a part of one.
  const room = Math.max(1, below > 0 ? width - (above > 0 ? 3 : 1) : width)
  const eighthsOf = (size: number): number =>
    size === 0
      ? 0
      : Math.max(1, Math.round((8 * room * (size / largest)) / (below / largest + above / largest)))
  const whole = (eighths: number): string => '█'.repeat(eighths >> 3)
  const leftWidth = Math.ceil(eighthsOf(below) / 8)

  return (size) => {
    const eighths = eighthsOf(Math.abs(size))
    const right = size > 0 ? palette.number(whole(eighths) + RIGHTWARD[eighths & 7]) : ''
    if (below === 0) return right
    const left = size < 0 ? LEFTWARD[eighths & 7] + whole(eighths) : ''
    return `${' '.repeat(leftWidth - left.length)}${palette.literal(left)}${BASELINE}${right}`
  }
}
