import type { Writer, WriterSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import { isFields } from '../../values/layout.ts'
import { jsonView } from '../json-view.ts'
import { kindOf } from '../wording.ts'
import { TomlPrinter } from './printer.ts'

export function createTomlWriter({ options, sink, color }: WriterSetup): Writer {
  const { maxDepth } = limitsOf(options)
  const printer = new TomlPrinter({ maxDepth, color, sortKeys: options.sortKeys === true })
  let hasWritten = false
  return {
    write(record) {
      const value = jsonView(record)
      if (!isFields(value))
        throw new Error(
          `a TOML document is an object, but this record is ${kindOf(value)}; wrap it, as in '{items: .}'`,
        )
      if (hasWritten)
        throw new Error("a TOML file holds one record only; gather them first, as in collect '{items: .}'")
      const sections = printer.addSections(value, [])
      if (sections.length > 0) sink.write(`${sections.join('\n\n')}\n`)
      hasWritten = true
    },
  }
}
