/** The parts of a YAML document, each with its value and its place in the text. */
import type { Span } from '../../model/editing.ts'
import type { Read } from '../documents/container.ts'

/** A `pair` is a mapping of one key without braces, inside brackets. An `empty` node has no text. */
export type Form =
  'plain' | 'single' | 'double' | 'literal' | 'folded' | 'empty' | 'alias' | 'block' | 'flow' | 'pair'

/** What may stand before a node: `&anchor !tag`. */
export interface Properties extends Span {
  readonly anchor?: string
  readonly tag?: string
}

/** Its span leaves out its properties. */
export interface YamlNode extends Span, Read {
  readonly form: Form
  readonly properties: Properties | undefined
  /** A scalar's text, with quotes, escapes and folds resolved; an alias's name. */
  readonly source: string
  /** A collection's members, if the parser was asked to keep them. */
  readonly entries: readonly Entry[] | undefined
  /** The anchored node that an alias stands for. */
  readonly target?: YamlNode
}

export interface Entry {
  /** Of its dash, question mark or key. */
  readonly start: number
  /** Absent for an item. */
  readonly key: YamlNode | undefined
  /** The offset after the dash or colon. Absent where there is none. */
  readonly afterMark: number | undefined
  readonly node: YamlNode
}

export function isCollection({ form }: YamlNode): boolean {
  return form === 'block' || form === 'flow' || form === 'pair'
}

export function isMergeKey({ form, source, properties }: YamlNode): boolean {
  return source === '<<' && form === 'plain' && properties?.tag !== '!!str'
}
