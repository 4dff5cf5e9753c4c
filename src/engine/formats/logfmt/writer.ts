import type { Writer, WriterSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import { visible } from '../../values/visible.ts'
import { type FlatRow, flatRows } from '../columns/flatten.ts'
import { jsonView } from '../json-view.ts'
import { paletteFor } from '../paint.ts'
import { kindOf } from '../wording.ts'

export function createLogfmtWriter({ options, sink, color }: WriterSetup): Writer {
  const palette = paletteFor(color)
  const rules = { keepsWhole: () => false, maxDepth: limitsOf(options).maxDepth }

  function lineOf({ names = [], cells }: FlatRow): string {
    const pairs = cells.map(
      (cell, index) => `${palette.name(word(names[index]))}=${cell === null ? '' : word(cell)}`,
    )
    return `${pairs.join(' ')}\n`
  }

  return {
    write(record) {
      const rows = flatRows(record, rules, true)
      if (rows.some(({ names }) => !names))
        throw new Error(
          `logfmt needs an object, but this record is ${kindOf(jsonView(record))}; wrap it, as in '{value: .}'`,
        )
      sink.write(rows.map(lineOf).join(''))
    },
    settled: () => ({}),
  }
}

function word(text: string): string {
  const isBare = /^[^\s"=]+$/.test(text) && text.isWellFormed() && visible(text) === text
  return isBare ? text : visible(JSON.stringify(text))
}
