/** Holds every record, since the longest bar sets the scale. */
import type { Writer, WriterSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import { detached } from '../../values/copy.ts'
import { isDecimal } from '../../values/decimal.ts'
import { wordsFor } from '../../values/kinds.ts'
import { readingAdvice } from '../../values/quantities/advice.ts'
import { visible } from '../../values/visible.ts'
import { flatRows, type FlatRow } from '../columns/flatten.ts'
import { paletteFor } from '../paint.ts'
import { barDrawer } from './bars.ts'
import { fittedLabels } from './labels.ts'

const USUAL_WIDTH = 80
const LINES_BETWEEN_DRAINS = 1000

interface Bar {
  readonly labels: readonly string[]
  readonly text: string
  readonly size: number
}

export function createChartWriter({ sink, options, color, terminal }: WriterSetup): Writer {
  const rules = { keepsWhole: () => false, maxDepth: limitsOf(options).maxDepth }
  const bars: Bar[] = []
  return {
    write(record) {
      for (const bar of flatRows(record, rules, true).map(barOf)) bars.push(bar)
    },
    async end() {
      const width = (terminal && process.stdout.columns) || USUAL_WIDTH
      const textWidth = bars.reduce((widest, { text }) => Math.max(widest, text.length), 0)
      const room = width - textWidth - 1
      // The bars keep a quarter of the line, however long the labels are.
      const labels = fittedLabels(
        bars.map((bar) => bar.labels),
        room - Math.ceil(width / 4),
      )
      const draw = barDrawer(
        bars.map(({ size }) => size),
        room - labels.width,
        paletteFor(color),
      )
      for (const [index, { text, size }] of bars.entries()) {
        if (index % LINES_BETWEEN_DRAINS === 0 && !(await sink.drain())) return
        sink.write(`${`${labels.textOf(index)}${text.padStart(textWidth)} ${draw(size)}`.trimEnd()}\n`)
      }
    },
  }
}

function barOf({ names, cells }: FlatRow): Bar {
  const text = cells.at(-1) ?? null
  if (text !== null && isDecimal(text) && Number.isFinite(Number(text))) {
    const labels = cells.slice(0, -1).map((cell) => detached(visible(cell ?? '')))
    return { labels, text: detached(text), size: Number(text) }
  }
  const field = names?.length ? `the last field, ${JSON.stringify(names.at(-1))},` : 'the last value'
  const advice = text ? (readingAdvice(text) ?? 'put a number last with pick') : 'filter such records out'
  throw new Error(`a bar needs a number, but ${field} is ${text ? wordsFor(text) : 'empty'}; ${advice}`)
}
