/** A string's text in the style of the scalar that it replaces. */
import { lineEndOf } from '../editing/spans.ts'
import type { YamlNode } from './nodes.ts'
import { parseYaml } from './parser.ts'
import { areOfOneType, fitsPlain, isAmbiguous, isPrintable, quoted } from './scalars.ts'
import { BLOCK_HEADER, spacesAt } from './scan.ts'

export const NO_LIMITS = { maxDepth: Infinity, maxRecord: Infinity }

/** What takes the place of `node` in `text`, if its style can hold `value`. `indent` is its entry's. */
export function restyled(
  text: string,
  node: YamlNode,
  value: string,
  indent: number,
  inFlow: boolean,
): string | undefined {
  const { form, source } = node
  const old = text.slice(node.start, node.end)
  if (form === 'literal' || form === 'folded') return restyledBlock(old, source, value, indent)
  if (form !== 'plain' && form !== 'single' && form !== 'double') return undefined
  const keepsType = !isAmbiguous(value, false) || (node.text !== undefined && areOfOneType(source, value))
  const isTemplate = source.startsWith('{{') && value.startsWith('{{') && readsAs(value, value)
  if (form === 'plain' && !(keepsType && fitsPlain(value, inFlow)) && !isTemplate) return undefined
  if (form === 'single' && old.includes('\n'))
    return refoldedSingle(old, source, value) ?? quoted(value, form)
  const written = form === 'plain' ? value : quoted(value, form)
  if (!old.includes('\n')) return written
  const refolded = withOldFolds(old, form === 'plain' ? source : quoted(source, form), written)
  return refolded !== undefined && readsAs(refolded, value) ? refolded : written
}

/** Between single quotes, a line end is written as an empty line. */
function refoldedSingle(old: string, source: string, value: string): string | undefined {
  const indent = /\n( +)\S/.exec(old)?.[1] ?? ''
  const [before, after] = [source, value].map(
    (each) => `'${each.replaceAll("'", "''").replace(/\n+/g, `\n$&${indent}`)}'`,
  )
  const isFit = isPrintable(value.replaceAll('\n', ' '))
  return [withOldFolds(old, before, after), after].find((each) => isFit && each && readsAs(each, value))
}

function restyledBlock(old: string, source: string, value: string, entryIndent: number): string | undefined {
  BLOCK_HEADER.lastIndex = 0
  const [header] = BLOCK_HEADER.exec(old)!
  const content = value.replace(/(?<!\n)\n+$/, '')
  const lineEnds = value.length - content.length
  const keeps = header.includes('+') && lineEnds > 0
  if (content.trim() === '' || (lineEnds > 1 && !keeps) || !isPrintable(content.replace(/[\n\t]/g, ' ')))
    return undefined

  const headerEnd = lineEndOf(old, 0)
  const body = old.slice(headerEnd)
  const firstLine = body.search(/^ *[^ \n]/m)
  const stated = Number(/\d/.exec(header)?.[0])
  const width = stated || firstLine < 0 ? Math.max(entryIndent, 0) + (stated || 2) : spacesAt(body, firstLine)
  const chomping = keeps ? '+' : lineEnds === 0 ? '-' : ''
  const isChompingSame = chomping === (/[+-]/.exec(header)?.[0] ?? '')
  const start =
    (isChompingSame ? header : header[0] + (stated || '') + chomping) + old.slice(header.length, headerEnd)
  const bodyOf = (lines: string): string =>
    `\n${header[0] === '>' ? unfolded(lines) : lines}`.replace(/\n(?=[^\n])/g, `\n${' '.repeat(width)}`)
  const end = '\n'.repeat(Math.max(0, lineEnds - 1))
  const refolded = withOldFolds(body.trimEnd(), bodyOf(source.trimEnd()), bodyOf(content))
  return [refolded, bodyOf(content)]
    .map((lines) => lines && start + lines + end)
    .find((block) => block && readsAs(block, value, entryIndent))
}

/** Under `>`, a line end between two lines that are not indented takes an empty line. */
function unfolded(text: string): string {
  return text.replace(/^([^ \t\n].*\n)(?=\n*[^ \t\n])/gm, '$1\n')
}

/**
 * `before` and `after` are texts as they would be written anew, and `old` is how `before` really stands. Gives
 * `after` with the white space of `old` wherever the words around it are the same, so that other lines stay.
 */
function withOldFolds(old: string, before: string, after: string): string | undefined {
  const [olds, befores, afters] = [old, before, after].map((each) => each.split(/([ \t\n]+)/))
  if (olds.length !== befores.length) return undefined
  const shift = befores.length - afters.length
  let front = 0
  while (front < afters.length && befores[front] === afters[front]) front++
  let back = afters.length
  while (back > front && back + shift > front && befores[back + shift - 1] === afters[back - 1]) back--
  const pieces = afters.map((piece, index) => {
    if (index >= back) return olds[index + shift]
    return (index < front || shift === 0) && befores[index] === piece ? olds[index] : piece
  })
  return pieces.join('')
}

function readsAs(scalar: string, value: string, indent = 0): boolean {
  try {
    const { root } = parseYaml(indent < 0 ? `${scalar}\n` : `${' '.repeat(indent)}- ${scalar}\n`, NO_LIMITS)
    return (indent < 0 ? root.value : (root.value as unknown[])[0]) === value
  } catch {
    return false
  }
}
