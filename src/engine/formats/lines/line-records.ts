/** For formats in which each line is a record that depends on no other line. */
import type { ChunkReader, ReaderSetup } from '../../model/format.ts'
import type { LineParser } from '../../model/handover.ts'

export class BadLine {
  readonly message: string

  constructor(message: string) {
    this.message = message
  }
}

export type { LineParser }

export function readLineRecords({ sink }: ReaderSetup, parse: LineParser): ChunkReader {
  return {
    read(chunks, lines) {
      for (let index = 0; index < chunks.length && !sink.stopped; index++) {
        const text = chunks[index]
        const record = parse(text)
        if (record instanceof BadLine) sink.bad(record.message, lines[index], text)
        else if (record !== undefined) sink.record(record, lines[index], text)
      }
    },
    end() {},
  }
}
