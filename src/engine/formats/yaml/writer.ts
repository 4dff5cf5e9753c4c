import type { Writer, WriterSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import { rawTextOf } from '../../values/raw-json.ts'
import { jsonView } from '../json-view.ts'
import { YamlPrinter } from './printer.ts'

const DEFAULT_INDENT = 2
const MAX_INDENT = 10

export function createYamlWriter({ options, sink, color, resume }: WriterSetup): Writer {
  const step = ' '.repeat(Math.min(Math.max(Number(options.spaces) || DEFAULT_INDENT, 1), MAX_INDENT))
  const { maxDepth } = limitsOf(options)
  const printer = new YamlPrinter({
    step,
    listStep: step,
    maxDepth,
    color,
    sortKeys: options.sortKeys === true,
  })
  let needsMarker = resume !== undefined || options.documentStart === true
  return {
    write(record) {
      const value = jsonView(record)
      if (value === undefined) return
      const text = printer.document({ value, spelling: rawTextOf(record) })
      sink.write(needsMarker ? `---\n${text}\n` : `${text}\n`)
      needsMarker = true
    },
    settled: () => (needsMarker ? { state: 'begun' } : undefined),
  }
}
