/** Values to text. `JSON.stringify` does the work wherever it gives the same. */
import { anyLayouts, type Fields, layoutOf } from '../../values/layout.ts'
import { Printer, type PrintOptions } from './printer.ts'
import { ValueWalk, type WalkOptions } from './value-walk.ts'

export interface StringifyOptions extends WalkOptions, PrintOptions {}

const DEEPEST_ORDINARY = 200
const PIECES_PER_JOIN = 4096

/** A throw is slow, so after the first one values are looked at before they are tried. */
let nativeHasThrown = false

/** Like `JSON.stringify`, but keeps key order and number spellings, and writes a `BigInt` as its digits. */
export function stringifyJson(value: unknown, options: StringifyOptions = {}): string | undefined {
  const mayDiffer = anyLayouts() || nativeHasThrown
  if (
    !(options.keep || options.sortKeys || options.color || options.terminal) &&
    (!mayDiffer || isOrdinary(value, 0))
  ) {
    try {
      return JSON.stringify(value, undefined, options.indent)
    } catch {
      nativeHasThrown = true
    }
  }
  return stringifyExactly(value, options)
}

function isOrdinary(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return typeof value !== 'bigint'
  const layout = layoutOf(value)
  if (depth > DEEPEST_ORDINARY || layout?.order || layout?.spellings) return false
  if (typeof (value as Fields).toJSON === 'function') return value instanceof Date
  if (Array.isArray(value)) {
    for (const element of value) if (!isOrdinary(element, depth + 1)) return false
  } else {
    for (const key in value) if (!isOrdinary((value as Fields)[key], depth + 1)) return false
  }
  return true
}

function stringifyExactly(value: unknown, options: StringifyOptions): string | undefined {
  const walk = new ValueWalk(value, options)
  const printer = new Printer(options)
  // Joined in batches, since a string that grows by millions of small pieces keeps a node for each.
  let text = ''
  let pieces: string[] = []
  for (let part = walk.next(); part; part = walk.next()) {
    if (pieces.push(printer.print(part, walk.text)) < PIECES_PER_JOIN) continue
    text = extended(text, pieces)
    pieces = []
  }
  return extended(text, pieces) || undefined
}

function extended(text: string, pieces: readonly string[]): string {
  try {
    return text + pieces.join('')
  } catch {
    throw new RangeError('the JSON text is longer than Node can hold; write it in parts, with a path stage')
  }
}
