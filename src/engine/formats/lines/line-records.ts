/** For formats in which each line is a record that depends on no other line. */
import type { ChunkReader, ReaderSetup } from '../../model/format.ts'

export class BadLine {
  readonly message: string

  constructor(message: string) {
    this.message = message
  }
}

/** Pure. Takes a line without its end, and gives its record, a `BadLine`, or nothing if it is blank. */
export type LineParser = (text: string) => unknown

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
