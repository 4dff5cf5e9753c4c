import type { ReaderDefinition, RecordSink } from '../../model/format.ts'
import { autoChunker } from '../chunkers/auto.ts'

export interface Trial {
  readonly records: unknown[]
  /** Bad records and warnings. */
  faults: number
  columns: readonly string[]
}

/** What a reader makes of a text. Unless that `isWhole`, a last record that is cut short is no fault. */
export function tryReading(definition: ReaderDefinition, text: string, isWhole: boolean): Trial {
  const trial: Trial = { records: [], faults: 0, columns: [] }
  const sink: RecordSink = {
    stopped: false,
    record: (value) => void trial.records.push(value),
    bad: () => void trial.faults++,
    warn: ({ kind }) => void (trial.faults += Number(kind === 'unaligned-row')),
    note() {},
    header: (columns) => void (trial.columns = columns),
  }
  const reader = autoChunker.open(definition, { options: {}, sink, firstLine: 1, keepsText: false })
  reader.read(Buffer.from(text))
  reader.end(!isWhole)
  return trial
}
