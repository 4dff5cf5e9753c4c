import type { ReaderDefinition, WriterDefinition } from '../../model/format.ts'
import { CELL_OPTIONS } from '../cell-numbers.ts'
import { patchXml } from './patch.ts'
import { readXmlChunks, XmlReader } from './reader.ts'
import { createXmlWriter } from './writer.ts'

const EXTENSIONS = ['xml', 'svg', 'rss', 'atom', 'gpx', 'kml']

export const xmlReader: ReaderDefinition = {
  name: 'xml',
  extensions: EXTENSIONS,
  yields: true,
  description: 'An XML document as one record, {root: …}',
  details:
    'An element with only text is that string. Any other is an object with attributes as @name, children by name and text as #text. ' +
    'A path as the first stage streams a document of any size, and treats a lone element as an array of one.',
  examples: ["pxi '.project.dependencies.dependency[]' pom.xml --to csv"],
  options: [
    {
      name: 'xmlList',
      kind: 'text',
      placeholder: 'NAMES',
      yields: true,
      description: 'Always read these elements as arrays; commas part the names',
    },
    ...CELL_OPTIONS,
  ],
  streamsPaths: true,
  editing: {
    unit: 'file',
    imposesOrder: true,
    patch: (text, before, after) => patchXml(text, before, after),
  },
  fromBytes: (setup) => new XmlReader(setup),
  fromChunks: (setup) => readXmlChunks(setup),
}

export const xmlWriter: WriterDefinition = {
  name: 'xml',
  extensions: EXTENSIONS,
  yields: true,
  description: 'An indented XML document',
  details:
    'A single record with one key is the root element. Other records go inside <records>, each as <record>.',
  examples: ['pxi users.csv --to xml'],
  traits: () => ({ holds: 1, settles: false }),
  create: (setup) => createXmlWriter(setup),
}
