/** The library's tools for JSON text that arrives in pieces. Every export is a promise. */
export { checkJson, type JsonCheckOptions } from './check.ts'
export { JsonError, type JsonInput, type JsonReadOptions } from './input.ts'
export { createJsonParser, type JsonMatch, type JsonParserOptions } from './parser.ts'
export {
  createJsonAssembler,
  createJsonPrinter,
  createJsonTokenizer,
  type JsonToken,
  type JsonTokenizerOptions,
  jsonTokens,
} from './tokens.ts'
