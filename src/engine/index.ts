/** The library. Every export is a promise: test/library/api.d.ts.snap pins them. */
export { IoError, UsageError } from './system/errors.ts'
export { parseJson } from './formats/json/parse.ts'
export { stringifyJson } from './formats/json/stringify.ts'
export { BadRecordError } from './library/bad-record.ts'
export { convert, read, run } from './library/pipelines.ts'
export { transform } from './library/transform.ts'
export type {
  BadRecord,
  ConvertOptions,
  Expression,
  FormatOptions,
  ReadOptions,
  Results,
  RunOptions,
  Source,
  Stage,
  WriteOptions,
} from './library/types.ts'
export { write } from './library/write.ts'
export type {
  ApplierPlugin,
  ChunkerPlugin,
  DeserializerPlugin,
  Plugin,
  PluginArguments,
  PluginFault,
  SerializerPlugin,
  UserModule,
} from './extensions/plugin-types.ts'
export * from './formats/json/toolkit/index.ts'
