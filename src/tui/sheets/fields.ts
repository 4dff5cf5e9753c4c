import { parseJson } from '../../engine/formats/json/parse.ts'
import type { FieldProfile, Profile } from '../model/protocol.ts'
import { formatShare } from '../model/wording.ts'
import {
  clip,
  clipMiddle,
  fit,
  spaces,
  span,
  textOf,
  textWidth,
  widthOf,
  type Line,
  type Span,
} from '../terminal/line.ts'
import { BOLD, PLAIN, THEME, type Style } from '../terminal/style.ts'
import type { Sheet, Viewport } from './sheet.ts'

const BARS = '▁▂▃▄▅▆▇█'
const FILLED_WIDTH = 7
const DISTINCT_WIDTH = 9
// A field takes one line in a wide pane, three in a narrow one, and two in between.
const WIDE = 90
const NARROW = 56

/** A row for each path: its types, how often it is filled, and what its values are like. */
export function fieldsSheet({ fields }: Profile): Sheet {
  const names = fields.map(({ path }) =>
    path.map((step) => (step === null ? '[]' : `.${step || '""'}`)).join(''),
  )
  const labels = names.map((name) => span(name.replace(/^\./, '') || '.', THEME.key))
  const longestName = Math.max(5, ...labels.map((label) => textWidth(label.text)))
  const typesWidth = Math.min(14, Math.max(4, ...fields.map((field) => field.types.join('|').length)))

  const columns = (width: number, name: Span, [types, filled, distinct]: string[], style: Style): Line => {
    const room = width - typesWidth - FILLED_WIDTH - DISTINCT_WIDTH - 2
    const nameWidth = Math.min(longestName, width < WIDE ? room : Math.floor(width * 0.4))
    return [
      ...fit(clipMiddle([name], nameWidth), nameWidth),
      spaces(2),
      ...fit([span(types, style)], typesWidth),
      ...fit([span(filled, style)], FILLED_WIDTH, 'right'),
      ...fit([span(distinct, style)], DISTINCT_WIDTH, 'right'),
    ]
  }

  const linesOf = (row: number, width: number): Line[] => {
    const field = fields[row]
    const facts = [field.types.join('|'), formatShare(field.filled), field.distinct]
    const aligned = columns(width, labels[row], facts, PLAIN)
    if (width >= WIDE) return [[...aligned, ...valuesOf(field, width - widthOf(aligned))]]
    if (width >= NARROW) return [aligned, valuesOf(field, width)]
    const distinct = field.distinct && `, ${field.distinct} distinct`
    return [
      [
        ...clipMiddle([labels[row]], width - Math.min(facts[0].length, 12) - 1),
        span(` ${facts[0]}`, THEME.quiet),
      ],
      [span(`  ${facts[1]} filled${distinct}`)],
      valuesOf(field, width),
    ]
  }

  const linesAt = (row: number, { width }: Viewport): Line[] =>
    linesOf(row, width).flatMap((line) => (line.length > 0 ? [clip(line, width)] : []))

  return {
    length: fields.length,
    columnsAt: () => 1,
    header({ width }) {
      const titles = columns(width, span('field', BOLD), ['type', 'filled', 'distinct'], BOLD)
      return width < NARROW ? undefined : width < WIDE ? titles : [...titles, span('  values', BOLD)]
    },
    linesAt,
    heightAt: (row, viewport) => linesAt(row, viewport).length,
    textAt: (row) => textOf([labels[row], ...valuesOf(fields[row], Infinity)]),
    targetAt(row) {
      const { path, commonest, range } = fields[row]
      const found = commonest.length > 0 ? { value: parseJson(commonest[0][0]) } : undefined
      return { path, found, caption: range && range[0] !== range[1] ? `from ${range[0]} to ${range[1]}` : '' }
    },
  }
}

function valuesOf({ histogram, range, commonest }: FieldProfile, width: number): Line {
  const bars = histogram ? [spaces(2), span(barsOf(histogram), THEME.number)] : []
  const end = (text: string): Line => clip([span(text)], Math.max(12, (width - widthOf(bars) - 5) >> 1))
  const extent = range ? [spaces(2), ...end(range[0]), span(' to ', THEME.quiet), ...end(range[1])] : []
  // Beside a histogram, only a value that stands out is named.
  const listed = commonest.filter(([, share]) => !histogram || share >= 0.2)
  const shares = listed.flatMap(([json, share]) => [
    spaces(2),
    ...clip([span(json, json.startsWith('"') ? THEME.string : THEME.number)], Math.min(32, width - 8)),
    span(` ${formatShare(share)}`, THEME.quiet),
  ])
  return histogram || shares.length === 0 ? [...bars, ...extent, ...shares] : shares
}

function barsOf(histogram: readonly number[]): string {
  const highest = Math.max(...histogram)
  return histogram.map((count) => BARS[Math.ceil((count / highest) * BARS.length) - 1] ?? ' ').join('')
}
