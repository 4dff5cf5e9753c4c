/** The built-in chunkers, readers and writers, in the order in which help lists them. */
import { autoChunker } from './chunkers/auto.ts'
import { idChunker } from './chunkers/id.ts'
import { jsonObjChunker } from './chunkers/json-obj.ts'
import { lineChunker } from './chunkers/line.ts'
import { DELIMITED_READERS, DELIMITED_WRITERS } from './delimited/index.ts'
import type { ChunkerDefinition, ReaderDefinition, WriterDefinition } from './format.ts'
import { arrayWriter, jsonReader, jsonWriter } from './json/index.ts'
import { idReader, idWriter, stringReader, stringWriter } from './text/index.ts'

export const CHUNKERS: readonly ChunkerDefinition[] = [autoChunker, lineChunker, jsonObjChunker, idChunker]

export const READERS: readonly ReaderDefinition[] = [jsonReader, ...DELIMITED_READERS, stringReader, idReader]

export const WRITERS: readonly WriterDefinition[] = [
  jsonWriter,
  arrayWriter,
  ...DELIMITED_WRITERS,
  stringWriter,
  idWriter,
]
