import type { ReaderDefinition, WriterDefinition } from '../../model/format.ts'
import { CELL_OPTIONS } from '../cell-numbers.ts'
import { readDocumentBytes, readDocumentChunks } from '../documents/reader.ts'
import { createSettingsWriter } from '../settings/entries.ts'
import { patchIni } from './patch.ts'
import { iniDocuments } from './reader.ts'
import { iniText } from './writer.ts'

export const iniReader: ReaderDefinition = {
  name: 'ini',
  extensions: ['ini', 'cfg'],
  yields: true,
  description: 'An INI file as one record of strings, with an object for each section',
  details: 'Lines that start with ; or # are comments. Of a repeated key, the last value counts.',
  examples: ['pxi -r .metadata.version setup.cfg'],
  options: CELL_OPTIONS,
  editing: {
    unit: 'file',
    imposesOrder: true,
    patch: (text, before, after) => patchIni(text, before, after),
  },
  fromBytes: (setup) => readDocumentBytes(iniDocuments(setup), setup),
  fromChunks: (setup) => readDocumentChunks(iniDocuments(setup), setup),
}

export const iniWriter: WriterDefinition = {
  name: 'ini',
  extensions: ['ini', 'cfg'],
  yields: true,
  description: 'One object as an INI file, with a section for each object in it',
  details: 'Arrays, deeper objects and a second record are bad.',
  examples: ['pxi config.json --to ini'],
  create: (setup) => createSettingsWriter(setup, 'INI', iniText),
}
