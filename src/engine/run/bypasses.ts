/** Where a reader that holds columns need not make records of them. */
import type { BinarySetup, RecordSink, WriterBypass } from '../model/format.ts'
import type { Execution } from './execution.ts'

export function writerBypass({ plan, output, counts, listener }: Execution): WriterBypass | undefined {
  const { stages, writer, options } = plan
  if (stages.length > 0 || !writer?.style || listener.enter || options.noOptimize) return undefined
  return {
    style: () => output.writer?.settled?.()?.style,
    write(bytes, records) {
      counts.recordsRead += records
      counts.results += records
      output.buffer.writeBytes(bytes)
    },
  }
}

export function gatherBypass(execution: Execution, sink: RecordSink): BinarySetup['gatherFrom'] {
  const { plan, chain, counts, listener, warnings } = execution
  if (!plan.stages.at(0)?.prepared.gathers || listener.enter || plan.options.noOptimize) return undefined
  return (rows) => {
    const { wholeRecords, firstWatched, lookouts } = warnings.needs
    if (wholeRecords || firstWatched === 0 || lookouts.length > 0) return undefined
    const gather = chain.stages[0].gatherFrom!(rows)
    return (count, firstLine) => {
      const before = counts.recordsRead
      for (let row = 0; row < count; row++) {
        try {
          gather(row)
        } catch {
          // The stage will throw again, and be reported.
          counts.recordsRead = before + row
          sink.record(rows.build(row), firstLine + row)
          if (chain.stopped) return
        }
      }
      counts.recordsRead = before + count
    }
  }
}
