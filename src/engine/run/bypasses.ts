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
    const [stage] = chain.stages
    const update = stage.gatherFrom!(rows)
    let [before, firstLine] = [0, 0]
    function gather(row: number): void {
      try {
        update(row)
      } catch {
        // The stage will throw again, and be reported.
        counts.recordsRead = before + row
        if (!chain.stopped) sink.record(rows.build(row), firstLine + row)
      }
    }
    const gatherAll = stage.gatherBatches?.(rows, gather)
    return (count, line) => {
      before = counts.recordsRead
      firstLine = line
      if (gatherAll) gatherAll(count)
      else for (let row = 0; row < count; row++) gather(row)
      counts.recordsRead = before + count
    }
  }
}
