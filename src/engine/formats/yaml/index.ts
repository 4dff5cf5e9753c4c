import { WRITES_EACH_ALONE, type ReaderDefinition, type WriterDefinition } from '../../model/format.ts'
import { SORT_KEYS_OPTION } from '../documents/members.ts'
import { readDocumentBytes, readDocumentChunks } from '../documents/reader.ts'
import { extractYaml } from './extract.ts'
import { endsInBlockText, markBetween, openingOf } from './joints.ts'
import { patchYaml } from './patch.ts'
import { YamlDocuments } from './reader.ts'
import { createYamlWriter } from './writer.ts'

const NAMES = { name: 'yaml', aliases: ['yml'], extensions: ['yaml', 'yml'] }

export const yamlReader: ReaderDefinition = {
  ...NAMES,
  description: 'A record for each YAML document',
  details:
    'Dates stay strings, aliases and merge keys are expanded, and a broken document costs only itself.',
  examples: ['pxi -r ..image deployment.yaml'],
  fromBytes: (setup) => readDocumentBytes(new YamlDocuments(setup), setup),
  fromChunks: (setup) => readDocumentChunks(new YamlDocuments(setup), setup),
  editing: {
    unit: 'lines',
    imposesOrder: true,
    patch: (text, _before, after, warn, opensFile) => patchYaml(text, after, warn, opensFile),
    extract: (text, part) => extractYaml(text, part),
    openingOf: (text) => openingOf(text),
    separator: (previous, next) => markBetween(previous, next),
    needsLineEnd: (text) => endsInBlockText(text),
  },
}

export const yamlWriter: WriterDefinition = {
  ...NAMES,
  description: 'A YAML document for each record',
  details: 'Strings that some reader would take for another type, such as no, on and 007, are quoted.',
  examples: ['pxi config.json --to yaml'],
  options: [
    { name: 'spaces', letter: 'S', kind: 'text', placeholder: 'N', description: 'Indent by N spaces' },
    SORT_KEYS_OPTION,
    { name: 'documentStart', kind: 'switch', description: 'Write --- before the first document too' },
  ],
  traits: () => WRITES_EACH_ALONE,
  create: (setup) => createYamlWriter(setup),
}
