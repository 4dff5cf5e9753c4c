/** Styled text, measured and cut in terminal cells. */
import stringWidth from 'string-width'
import { visible } from '../../engine/values/visible.ts'
import { DIM, PLAIN, type Style } from './style.ts'

export interface Span {
  readonly text: string
  readonly style: Style
}

export type Line = readonly Span[]

const ONE_CELL_EACH =
  /^[ -~\u00ae-\u02ff\u00a0-\u00ac\u0370-\u0482\u2010-\u2027\u2190-\u2193\u2500-\u259f▸▾●○↵]*$/

const TWO_CELLS = /^[\u3041-\u3096\u30a1-\u30ff\u4e00-\u9fff\uac00-\ud7a3\u{1f600}-\u{1f64f}]$/u

// Marks, joiners, Hangul letters, flags and skin tones. Without any, each code point stands alone.
const MAY_JOIN = /[\p{M}\p{Cf}\u0e33\u0eb3\u1100-\u11ff\uff9e\uff9f\p{RI}\p{Emoji_Modifier}]/u

let segmenter: Intl.Segmenter | undefined

/** Text from anywhere, made safe to show on one line. */
export function span(text: string, style: Style = PLAIN): Span {
  if (ONE_CELL_EACH.test(text)) return { text, style }
  return { text: visible(text.replaceAll('\n', '↵').replaceAll('\t', '\\t')), style }
}

export function spaces(count: number, style: Style = PLAIN): Span {
  return { text: ' '.repeat(Math.max(0, count)), style }
}

/** Whether every terminal agrees on the width of this text. */
export function hasPlainWidth(text: string): boolean {
  return ONE_CELL_EACH.test(text)
}

/** What the user sees as single characters. */
export function* graphemesOf(text: string): Generator<string> {
  // In pieces, since the segmenter takes quadratic time over a long string.
  for (let from = 0; from < text.length;) {
    const end = from + (text.codePointAt(from + 255)! > 0xffff ? 257 : 256)
    const piece = text.slice(from, end)
    const found = MAY_JOIN.test(piece)
      ? Array.from((segmenter ??= new Intl.Segmenter()).segment(piece), (each) => each.segment)
      : [...piece]
    if (end < text.length && found.length > 1) found.pop()
    for (const grapheme of found) {
      from += grapheme.length
      yield grapheme
    }
  }
}

const graphemeWidths = new Map<string, number>()

function graphemeWidth(grapheme: string): number {
  // The first call of `stringWidth` takes tens of milliseconds, which most files need not pay.
  if (hasPlainWidth(grapheme)) return grapheme.length
  if (TWO_CELLS.test(grapheme)) return 2
  let width = graphemeWidths.get(grapheme)
  if (width === undefined) {
    if (graphemeWidths.size > 20_000) graphemeWidths.clear()
    graphemeWidths.set(grapheme, (width = stringWidth(grapheme)))
  }
  return width
}

/** Counting stops once it has passed `enough`. */
export function textWidth(text: string, enough = Infinity): number {
  if (hasPlainWidth(text)) return text.length
  let width = 0
  for (const grapheme of graphemesOf(text)) if ((width += graphemeWidth(grapheme)) > enough) break
  return width
}

export function widthOf(line: Line, enough = Infinity): number {
  let width = 0
  for (const { text } of line) if ((width += textWidth(text, enough - width)) > enough) break
  return width
}

export function textOf(line: Line): string {
  return line.map((each) => each.text).join('')
}

/** The cells from `from` up to `to`. Half of a wide character becomes a space. */
export function slice(line: Line, from: number, to: number): Span[] {
  const kept: Span[] = []
  let column = 0
  for (const { text, style } of line) {
    if (column >= to) break
    let part = ''
    if (hasPlainWidth(text)) {
      part = text.slice(Math.max(0, from - column), to - column)
      column += text.length
    } else {
      for (const grapheme of graphemesOf(text)) {
        const end = column + graphemeWidth(grapheme)
        if (column >= from && end <= to) part += grapheme
        else if (end > from && column < to) part += ' '
        if ((column = end) > to) break
      }
    }
    if (part !== '') kept.push({ text: part, style })
  }
  return kept
}

/** At most `width` cells, with an ellipsis where something was left out. */
export function clip(line: Line, width: number): Line {
  if (widthOf(line, width) <= width) return line
  return width < 1 ? [] : [...slice(line, 0, width - 1), { text: '…', style: DIM }]
}

/** The same with the ellipsis in the middle, for names, which often differ only at their ends. */
export function clipMiddle(line: Line, width: number): Line {
  const whole = widthOf(line)
  if (whole <= width || width < 5) return clip(line, width)
  const end = (width - 1) >> 1
  return [...slice(line, 0, width - 1 - end), { text: '…', style: DIM }, ...slice(line, whole - end, whole)]
}

/** Exactly `width` cells. */
export function fit(line: Line, width: number, side: 'left' | 'right' = 'left'): Line {
  const clipped = clip(line, width)
  const padding = spaces(width - widthOf(clipped))
  return side === 'left' ? [...clipped, padding] : [padding, ...clipped]
}

/** The same line in fewer spans, which makes all later work on it cheaper. */
export function merged(line: Line): Line {
  const spans: Span[] = []
  for (const { text, style } of line) {
    const last = spans.at(-1)
    const joins = last?.style === style && hasPlainWidth(text) && hasPlainWidth(last.text)
    if (joins) spans[spans.length - 1] = { text: last.text + text, style }
    else if (text !== '') spans.push({ text, style })
  }
  return spans
}

export function restyle(line: Line, change: (style: Style) => Style): Line {
  return line.map(({ text, style }) => ({ text, style: change(style) }))
}

/** Lines of at most `width` cells, and no more than `most` of them. */
export function wrap(line: Line, width: number, most: number): Line[] {
  const lines: Span[][] = [[]]
  let column = 0
  for (const { text, style } of slice(line, 0, width * most)) {
    let part = ''
    for (const grapheme of hasPlainWidth(text) ? text : graphemesOf(text)) {
      const cells = graphemeWidth(grapheme)
      if (column + cells > width) {
        lines.at(-1)!.push({ text: part, style })
        lines.push([])
        part = ''
        column = 0
      }
      part += grapheme
      column += cells
    }
    lines.at(-1)!.push({ text: part, style })
  }
  return lines.slice(0, most)
}

/** Breaks at spaces, and within a word only if that is too long for a line. The last line shows if there was more. */
export function paragraph(text: string, width: number, most = 20): Line[] {
  const pieces = span(text).text.match(new RegExp(String.raw`\S.{0,${width - 1}}(?!\S)|\S+`, 'gu')) ?? []
  const lines = pieces.slice(0, most + 1).flatMap((piece) => wrap([span(piece)], width, most + 1))
  if (lines.length <= most || most === 0) return lines.slice(0, most)
  return [
    ...lines.slice(0, most - 1),
    clip([...lines[most - 1], span(' '), ...lines[most], spaces(width)], width),
  ]
}

/** `over` in the place of the cells from `column` on. */
export function overlay(under: Line, over: Line, column: number): Line {
  const before = slice(under, 0, column)
  const after = slice(under, column + widthOf(over), Infinity)
  return [...before, spaces(column - widthOf(before)), ...over, ...after]
}
