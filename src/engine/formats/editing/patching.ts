/** The reader and writer under which a run edits one input's text, in place of writing its results anew. */
import type { Editing } from '../../model/editing.ts'
import type { ReaderDefinition, WriterDefinition } from '../../model/format.ts'
import type { Dialect } from '../delimited/options.ts'
import { Codec } from './codec.ts'
import { DocumentPatcher } from './documents.ts'
import { Originals } from './originals.ts'
import { RowPatcher } from './rows.ts'

/** No format has this name, so files that the stages read are not taken for the input. */
const NAME = 'edited text'

export interface Patching {
  readonly reader: ReaderDefinition
  readonly writer: WriterDefinition
  /** Why the text that was written must not be used, once the run is over. */
  flaw(): string | undefined
}

export interface PatchedInput {
  /** Lines above the data, which the run must not drop. */
  readonly skipLines: number
  readonly endsWithNewline: boolean
}

export function patchingOf(
  reader: ReaderDefinition,
  editing: Editing,
  writer: WriterDefinition,
  input: PatchedInput,
): Patching {
  const originals = new Originals(reader, editing)
  let patcher: DocumentPatcher | RowPatcher | undefined
  return {
    reader: {
      ...reader,
      name: NAME,
      aliases: [],
      extensions: [],
      streamsPaths: false,
      scannable: () => ({ notBecause: 'an edit keeps the text of each record' }),
      fromBytes: (setup) => originals.open({ ...setup, fields: undefined }, input.skipLines),
    },
    writer: {
      name: NAME,
      description: writer.description,
      options: writer.options,
      create(setup) {
        const codec = new Codec(reader, writer, setup.options)
        const created =
          editing.unit === 'row'
            ? new RowPatcher(reader.name as Dialect, codec, originals, setup)
            : new DocumentPatcher(editing, codec, originals, setup.sink)
        patcher = created
        return { write: (result) => created.write(result), end: () => created.end(input.endsWithNewline) }
      },
    },
    flaw: () => originals.flaw ?? patcher?.flaw,
  }
}
