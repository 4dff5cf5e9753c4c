import { WRITES_EACH_ALONE, type WriterDefinition } from '../../model/format.ts'
import { visibleLines } from '../../values/visible.ts'

export const inspectWriter: WriterDefinition = {
  name: 'inspect',
  description: "Each record as Node's console shows it",
  details:
    'Shows what JSON cannot: undefined, BigInt, Map, Set, dates and cycles. Nothing is cut short unless --depth says so.',
  examples: ['pxi fleet.json --to inspect --depth 1'],
  options: [
    { name: 'depth', kind: 'integer', placeholder: 'N', description: 'Show N levels below the record' },
  ],
  traits: () => WRITES_EACH_ALONE,
  create({ options, sink, color, terminal }) {
    const { inspect } = process.getBuiltinModule('node:util')
    const depth = (options.depth as number | undefined) ?? Infinity
    const settings = { depth, colors: color, maxArrayLength: Infinity, maxStringLength: Infinity }
    return {
      write(value) {
        const text = inspect(value, settings)
        // Strings come escaped, but the message of an Error does not. Only the colours may pass.
        const parts = terminal ? text.split(/(\x1b\[\d+m)/) : [text]
        const shown = parts.map((part, index) =>
          terminal && !(color && index % 2) ? visibleLines(part) : part,
        )
        sink.write(`${shown.join('')}\n`)
      },
      settled: () => ({}),
    }
  },
}
