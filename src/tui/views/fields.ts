import { parseJson } from '../../engine/formats/json/parse.ts'
import type { FieldProfile, Profile } from '../preview/protocol.ts'
import { clip, fit, spaces, span, textWidth, type Line } from '../terminal/line.ts'
import { BOLD, PLAIN, THEME } from '../terminal/style.ts'
import { formatShare } from './format.ts'
import type { Sheet } from './sheet.ts'
import { pathText } from './values.ts'

const BARS = '▁▂▃▄▅▆▇█'
const FILLED_WIDTH = 7
const DISTINCT_WIDTH = 9
/** From this width on, a field takes one line. */
const WIDE = 90

/** A row for each path: its types, how often it is filled, and what its values are like. */
export function fieldsSheet({ fields }: Profile): Sheet {
  const names = fields.map(({ path }) => path.map((step) => (step === null ? '[]' : `.${step}`)).join(''))
  const labels = names.map((name) => span(name.replace(/^\.(?=.)/s, '') || '.', THEME.key))
  const longestName = Math.max(5, ...labels.map((label) => textWidth(label.text)))
  const typesWidth = Math.min(14, Math.max(4, ...fields.map((field) => field.types.join('|').length)))

  const facts = (width: number, name: Line, [types, filled, distinct]: string[], style: number): Line => {
    const rest = 1 + typesWidth + FILLED_WIDTH + DISTINCT_WIDTH
    return [
      ...fit(name, width < WIDE ? width - rest : Math.min(longestName + 1, Math.floor(width / 3))),
      spaces(1),
      ...fit([span(types, style)], typesWidth),
      ...fit([span(filled, style)], FILLED_WIDTH, 'right'),
      ...fit([span(distinct, style)], DISTINCT_WIDTH, 'right'),
    ]
  }

  return {
    length: fields.length,
    columnsAt: () => 1,
    header({ width }) {
      const titles = facts(width, [span('field', BOLD)], ['type', 'filled', 'distinct'], BOLD)
      return clip(width < WIDE ? titles : [...titles, span('  values', BOLD)], width)
    },
    linesAt(row, { width }) {
      const field = fields[row]
      const numbers = [field.types.join('|'), formatShare(field.filled), field.distinct]
      const values = valuesOf(field)
      if (width >= WIDE) return [clip([...facts(width, [labels[row]], numbers, PLAIN), ...values], width)]
      // A name that does not fit beside its numbers gets a line of its own.
      const isLong = textWidth(labels[row].text) > width - 1 - typesWidth - FILLED_WIDTH - DISTINCT_WIDTH
      const lines = [
        isLong ? [labels[row]] : [],
        facts(width, isLong ? [] : [labels[row]], numbers, PLAIN),
        values,
      ]
      return lines.filter((line) => line.length > 0).map((line) => clip(line, width))
    },
    heightAt(row, viewport) {
      return this.linesAt(row, viewport).length
    },
    textsAt: (row) => [
      `${pathText(fields[row].path)} ${fields[row].commonest.map(([json]) => json).join(' ')}`,
    ],
    targetAt(row) {
      const { path, commonest } = fields[row]
      return { path, found: commonest.length > 0 ? { value: parseJson(commonest[0][0]) } : undefined }
    },
  }
}

function valuesOf({ histogram, range, commonest }: FieldProfile): Line {
  const extent = range ? [span(`  ${range[0]}`), span(' … ', THEME.quiet), span(range[1])] : []
  if (histogram) return [spaces(2), span(barsOf(histogram), THEME.number), ...extent]
  if (commonest.length === 0) return extent
  return commonest.flatMap(([json, share]) => [
    spaces(2),
    ...clip([span(json, json.startsWith('"') ? THEME.string : THEME.number)], 28),
    span(` ${formatShare(share)}`, THEME.quiet),
  ])
}

function barsOf(histogram: readonly number[]): string {
  const highest = Math.max(...histogram)
  return histogram.map((count) => BARS[Math.ceil((count / highest) * BARS.length) - 1] ?? ' ').join('')
}
