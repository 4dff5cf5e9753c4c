/** What the analysis knows of a value. */
import type { FieldPath, Form } from '../../model/traits.ts'
import { isIndexKey } from '../../values/layout.ts'
import type { Binding } from '../text/script.ts'
import type { FunctionNode } from '../text/tree.ts'

/** `setup` is the single evaluation of a text that gives a function. What it makes outlives each call. */
export type Phase = 'setup' | 'call'

export type Value =
  /** A part of the record that has not been looked into. With no steps, the record. */
  | { readonly kind: 'field'; readonly path: FieldPath }
  /** The record, copied by spread or rest. */
  | { readonly kind: 'copy'; readonly changes: Changes }
  /** Anything whose share of the record is already noted as read, or else an item of a list that is not yet. */
  | { readonly kind: 'data'; readonly origin?: Origin; readonly itemOf?: FieldPath }
  | { readonly kind: 'primitive' }
  | { readonly kind: 'nothing' }
  /** Data that is an array or object made by this text. It may be a list of such items. */
  | { readonly kind: 'fresh'; readonly phase: Phase; readonly form?: Form; readonly itemsOf?: FieldPath }
  | { readonly kind: 'closure'; readonly node: FunctionNode; readonly frame: Frame }
  /** A global, a helper or a lodash function, or a member of one, by the names of pure-names.ts. */
  | { readonly kind: 'builtIn'; readonly name: string }
  /** The function that a last `select(test)` gives. */
  | { readonly kind: 'selector'; readonly test: Value }
  | { readonly kind: 'either'; readonly options: readonly Value[] }

/** Where a value was found: at or below a top-level key, so many steps from the record. */
export interface Origin {
  readonly key: string
  readonly depth: number
}

export const RECORD: Value = { kind: 'field', path: [] }
export const DATA: Value = { kind: 'data' }
export const PRIMITIVE: Value = { kind: 'primitive' }
/** A primitive that is surely of the type `number`. It is told from others by its identity. */
export const NUMBER: Value = { kind: 'primitive' }
export const NOTHING: Value = { kind: 'nothing' }

export function isRecord(value: Value): boolean {
  return value.kind === 'field' && value.path.length === 0
}

export function originOf(value: Value): Origin | undefined {
  if (value.kind === 'data') return value.origin
  return value.kind === 'field' && value.path.length > 0
    ? { key: value.path[0], depth: value.path.length }
    : undefined
}

/** An item or ordinary member of a value that has been consumed. */
export function partOf(holder: Value): Value {
  const origin = originOf(holder)
  return origin ? { kind: 'data', origin: { key: origin.key, depth: origin.depth + 1 } } : DATA
}

/** The field whose items the value holds, where none has been looked at. */
export function listIn(value: Value): FieldPath | undefined {
  if (value.kind === 'fresh') return value.itemsOf
  return value.kind === 'field' && value.path.length > 0 ? value.path : undefined
}

export function isCallable(value: Value): boolean {
  return (
    value.kind === 'closure' ||
    value.kind === 'selector' ||
    (value.kind === 'builtIn' && value.name !== 'env')
  )
}

export function optionsOf(value: Value): readonly Value[] {
  return value.kind === 'either' ? value.options : [value]
}

export function formOf(value: Value): Form | undefined {
  if (value.kind === 'fresh') return value.form
  return value.kind === 'field' && value.path.length > 0
    ? { kind: 'field', path: value.path, keepsSpelling: false }
    : undefined
}

/** Whether looking this key up finds nothing but an object's own member of that name. */
export function isOrdinaryKey(key: string | undefined): key is string {
  return key !== undefined && key !== 'length' && !isIndexKey(key) && !(key in Object.prototype)
}

export interface Arguments {
  readonly values: readonly Value[]
  /** What any further parameter gets. */
  readonly further: Value
}

/** One call of a function, or the evaluation of the text itself. */
export interface Frame {
  readonly outer: Frame | undefined
  readonly phase: Phase
  readonly variables: Map<Binding, Value>
  readonly returned: Value[]
}

/** The top-level keys that are set on, or deleted from, the record or a copy of it. */
export class Changes {
  readonly keys: Map<string, 'set' | 'deleted'>
  /** False once the changes may differ from call to call, or a key may have moved. */
  isRegular: boolean
  /** Whether some keys are set only in some calls. They stay as they are in the others. */
  varies = false
  repeatsKey = false

  constructor(earlier?: Changes) {
    this.keys = new Map(earlier?.keys)
    this.isRegular = earlier?.isRegular ?? true
  }

  get isEmpty(): boolean {
    return this.isRegular && this.keys.size === 0
  }

  add(key: string | undefined, change: 'set' | 'deleted', isCertain: boolean): void {
    this.repeatsKey ||= key !== undefined && this.keys.has(key)
    if (isCertain && isOrdinaryKey(key) && (this.keys.get(key) ?? change) === change)
      this.keys.set(key, change)
    else this.isRegular = false
  }
}

/** Changes below top-level keys, which neither add nor remove those keys. So they may differ from call to call. */
export class InnerChanges {
  readonly keys = new Set<string>()
  /** Those of the objects that are changed in place. */
  readonly origins: Origin[] = []
  storesObjects = false

  /** Whether an object that is changed in place may have been put there by the text, and so lie elsewhere too. */
  mayReachElsewhere(topLevel: Changes): boolean {
    const { origins } = this
    return (
      origins.some(({ key }) => topLevel.keys.has(key)) ||
      (this.storesObjects && origins.some(({ depth }) => depth !== origins[0].depth))
    )
  }
}

/** Thrown at code that the analysis does not follow. Its message is the reason. */
export class Unclear extends Error {}
