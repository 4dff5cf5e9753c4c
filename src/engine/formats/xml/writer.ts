/** The first record is held, since only the end shows whether it is the root or one of many. */
import type { Writer, WriterSetup } from '../../model/format.ts'
import { limitsOf } from '../../model/limits.ts'
import { isFields, keysOf } from '../../values/layout.ts'
import { jsonView } from '../json-view.ts'
import { isName } from './names.ts'
import { XmlPrinter } from './printer.ts'

const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
const INDENT = '  '

export function createXmlWriter({ options, sink, terminal }: WriterSetup): Writer {
  const printer = new XmlPrinter({
    indent: INDENT,
    maxDepth: limitsOf(options).maxDepth,
    terminal,
    namespaceFor,
  })
  let held: { readonly asRoot: string; readonly asRecord: string } | undefined
  let isWrapping = false

  function namespaceFor(prefix: string): string {
    const namespace = `urn:undeclared:${encodeURIComponent(prefix)}`
    sink.warn({
      kind: 'undeclared-prefix',
      message: `no record declares the prefix ${prefix}, so it is written with the namespace ${namespace}; set .["@xmlns:${prefix}"] to the true one`,
    })
    return namespace
  }

  function rootOf(record: unknown): string | undefined {
    const value = jsonView(record)
    if (!isFields(value)) return undefined
    const [name, ...others] = keysOf(value).filter((key) => jsonView(value[key], key) !== undefined)
    if (
      name === undefined ||
      others.length > 0 ||
      !isName(name) ||
      Array.isArray(jsonView(value[name], name))
    )
      return undefined
    return printer.element(name, value, name, '\n')
  }

  return {
    write(record) {
      const asRecord = `${INDENT}${printer.element('record', [record], 0, `\n${INDENT}`)}\n`
      const asRoot = isWrapping || held ? undefined : rootOf(record)
      if (asRoot !== undefined) return void (held = { asRoot, asRecord })
      if (!isWrapping) sink.write(`${DECLARATION}<records>\n${held?.asRecord ?? ''}`)
      isWrapping = true
      held = undefined
      sink.write(asRecord)
    },
    end: () => sink.write(isWrapping ? '</records>\n' : `${DECLARATION}${held?.asRoot ?? '<records/>'}\n`),
  }
}
