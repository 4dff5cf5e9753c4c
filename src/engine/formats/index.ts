/** The built-in chunkers, readers and writers, in the order in which help lists them. */
import type { ChunkerDefinition, ReaderDefinition, WriterDefinition } from '../model/format.ts'
import { accessReader } from './access/index.ts'
import { BINARY_READERS, BINARY_WRITERS } from './binary.ts'
import { chartWriter } from './chart/index.ts'
import { autoChunker } from './chunkers/auto.ts'
import { idChunker } from './chunkers/id.ts'
import { jsonObjChunker } from './chunkers/json-obj.ts'
import { lineChunker } from './chunkers/line.ts'
import { DELIMITED_READERS, DELIMITED_WRITERS } from './delimited/index.ts'
import { autoReader } from './detect/index.ts'
import { envReader, envWriter } from './env/index.ts'
import { gronWriter } from './gron/index.ts'
import { iniReader, iniWriter } from './ini/index.ts'
import { inspectWriter } from './inspect/index.ts'
import { arrayWriter, jsonReader, jsonWriter } from './json/index.ts'
import { logfmtReader, logfmtWriter } from './logfmt/index.ts'
import { markdownReader, markdownWriter } from './markdown/index.ts'
import { syslogReader } from './syslog/index.ts'
import { tableReader, tableWriter } from './table/index.ts'
import { idReader, idWriter, stringReader, stringWriter } from './text/index.ts'
import { tomlReader, tomlWriter } from './toml/index.ts'
import { xmlReader, xmlWriter } from './xml/index.ts'
import { yamlReader, yamlWriter } from './yaml/index.ts'

export const CHUNKERS: readonly ChunkerDefinition[] = [autoChunker, lineChunker, jsonObjChunker, idChunker]

export const READERS: readonly ReaderDefinition[] = [
  jsonReader,
  ...DELIMITED_READERS,
  yamlReader,
  tomlReader,
  xmlReader,
  iniReader,
  envReader,
  logfmtReader,
  ...BINARY_READERS,
  tableReader,
  markdownReader,
  accessReader,
  syslogReader,
  autoReader,
  stringReader,
  idReader,
]

export const WRITERS: readonly WriterDefinition[] = [
  jsonWriter,
  arrayWriter,
  ...DELIMITED_WRITERS,
  yamlWriter,
  tomlWriter,
  xmlWriter,
  iniWriter,
  envWriter,
  logfmtWriter,
  ...BINARY_WRITERS,
  tableWriter,
  markdownWriter,
  chartWriter,
  gronWriter,
  inspectWriter,
  stringWriter,
  idWriter,
]
