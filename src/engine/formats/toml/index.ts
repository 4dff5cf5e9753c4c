import type { ReaderDefinition, WriterDefinition } from '../../model/format.ts'
import { SORT_KEYS_OPTION } from '../documents/members.ts'
import { readDocumentBytes, readDocumentChunks } from '../documents/reader.ts'
import { patchToml } from './patch.ts'
import { tomlDocuments } from './reader.ts'
import { createTomlWriter } from './writer.ts'

export const tomlReader: ReaderDefinition = {
  name: 'toml',
  extensions: ['toml'],
  description: 'A TOML document as one record',
  details: 'Dates and times are strings, exactly as they were written.',
  examples: ['pxi -r .package.version Cargo.toml'],
  fromBytes: (setup) => readDocumentBytes(tomlDocuments(setup), setup),
  fromChunks: (setup) => readDocumentChunks(tomlDocuments(setup), setup),
  editing: {
    unit: 'file',
    imposesOrder: true,
    patch: (text, before, after) => patchToml(text, before, after),
  },
}

export const tomlWriter: WriterDefinition = {
  name: 'toml',
  extensions: ['toml'],
  description: 'One object as a TOML document',
  details: 'A record that holds null, one that is no object, and a second record are bad.',
  examples: ['pxi config.json --to toml'],
  options: [SORT_KEYS_OPTION],
  create: (setup) => createTomlWriter(setup),
}
