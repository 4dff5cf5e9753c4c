export { jsonReader } from './reader.ts'
export { arrayWriter, jsonWriter } from './writer.ts'
