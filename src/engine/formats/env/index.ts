import type { ReaderDefinition, WriterDefinition } from '../../model/format.ts'
import { CELL_OPTIONS } from '../cell-numbers.ts'
import { readDocumentBytes, readDocumentChunks } from '../documents/reader.ts'
import { createSettingsWriter } from '../settings/entries.ts'
import { patchEnv } from './patch.ts'
import { envDocuments } from './reader.ts'
import { envText } from './writer.ts'

export const envReader: ReaderDefinition = {
  name: 'env',
  aliases: ['dotenv'],
  extensions: ['env'],
  fileNames: /^\.env\./,
  yields: true,
  description: 'A .env file as one record of strings',
  details: 'Quotes, comments and export are read as dotenv reads them. Nothing is expanded.',
  examples: ['pxi -r .DATABASE_URL ./.env'],
  options: CELL_OPTIONS,
  editing: { unit: 'file', patch: (text, before, after, warn) => patchEnv(text, before, after, warn) },
  fromBytes: (setup) => readDocumentBytes(envDocuments(setup), setup),
  fromChunks: (setup) => readDocumentChunks(envDocuments(setup), setup),
}

export const envWriter: WriterDefinition = {
  name: 'env',
  aliases: ['dotenv'],
  extensions: ['env'],
  fileNames: /^\.env\./,
  yields: true,
  description: 'One object as NAME=value lines, for dotenv and for sh',
  details: 'Nested values, keys that are no shell names and a second record are bad.',
  examples: ['pxi secrets.json -o app.env'],
  create: (setup) =>
    createSettingsWriter(setup, 'a .env file', (record) =>
      envText(record, (warning) => setup.sink.warn(warning)),
    ),
}
