/** Reads and writes single texts with a format's own reader and writer, to check an edit or to do without one. */
import type { InputStyle, ReaderDefinition, WriterDefinition } from '../../model/format.ts'
import type { Options } from '../../model/pipeline.ts'

export interface Reading extends InputStyle {
  readonly values: unknown[]
  readonly columns: readonly string[] | undefined
  readonly isFaulty: boolean
}

export class Codec {
  readonly #reader: ReaderDefinition
  readonly #writer: WriterDefinition
  readonly options: Options

  constructor(reader: ReaderDefinition, writer: WriterDefinition, options: Options) {
    this.#reader = reader
    this.#writer = writer
    this.options = options
  }

  with(options: Options): Codec {
    return new Codec(this.#reader, this.#writer, { ...this.options, ...options })
  }

  read(text: string): Reading {
    const values: unknown[] = []
    let columns: readonly string[] | undefined
    let isFaulty = false
    const reader = this.#reader.fromBytes!({
      // Under `inPlace` a reader looks for all that writing would lose.
      options: { ...this.options, inPlace: true },
      firstLine: 1,
      keepsText: false,
      sink: {
        stopped: false,
        record: (value) => void values.push(value),
        bad: () => void (isFaulty = true),
        header: (names) => void (columns = names),
        note() {},
        warn() {},
      },
    })
    reader.read(Buffer.from(text))
    reader.end()
    return { writerOptions: {}, ...reader.style?.(), values, columns, isFaulty }
  }

  /** One record, without its last line end. Throws if the format cannot hold it. */
  write(value: unknown, layout: Options): string {
    let text = ''
    const writer = this.#writer.create({
      options: { ...layout, ...this.options },
      color: false,
      terminal: false,
      inputColumns: () => undefined,
      sink: {
        write: (piece) => void (text += piece),
        writeBytes: (bytes) => void (text += bytes.toString()),
        bad(message) {
          throw new Error(message)
        },
        warn() {},
        origin() {},
        drain: () => Promise.resolve(true),
      },
    })
    writer.write(value)
    void writer.end?.()
    return text.replace(/\n$/, '')
  }
}
