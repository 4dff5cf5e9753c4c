/**
 * Values as text and back, unchanged, for temporary files and for other threads.
 *
 * Ordinary data is packed as its JSON. Whatever JSON would alter is replaced by a tagged array, such as
 * `[MARK, 'bigint', '12']`, and then the whole text starts with `TAGGED`, so that `unpack` knows to look.
 *
 * Functions, instances of other classes, and values that contain themselves have no text. They go on the
 * caller's shelf, and their place on it is packed. Without a shelf they throw `CannotPack`.
 */
import { isPlainObject } from './kinds.ts'
import { layoutOf, setField, setLayout, type Fields, type Layout } from './layout.ts'

export type Shelf = unknown[]

/** The value can only stay in the thread that made it. */
export class CannotPack extends Error {}

const TAGGED = '!'
const MARK = '\0'

export function pack(value: unknown, shelf?: Shelf): string {
  try {
    const encoded = encode(value, shelf)
    return encoded === value ? JSON.stringify(value) : TAGGED + JSON.stringify(encoded)
  } catch (thrown) {
    if (!shelf) throw new CannotPack(undefined, { cause: thrown })
    return TAGGED + JSON.stringify(shelve(value, shelf))
  }
}

export function unpack(text: string, shelf?: Shelf): unknown {
  return text.startsWith(TAGGED) ? decode(JSON.parse(text.slice(1)), shelf) : JSON.parse(text)
}

/** Gives the value itself if JSON keeps all of it. */
function encode(value: unknown, shelf: Shelf | undefined): unknown {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return value
  if (typeof value === 'number') {
    if (Object.is(value, -0)) return [MARK, 'number', '-0']
    return Number.isFinite(value) ? value : [MARK, 'number', String(value)]
  }
  if (value === undefined) return [MARK, 'undefined']
  if (typeof value === 'bigint') return [MARK, 'bigint', String(value)]
  if (typeof value !== 'object' || Object.getOwnPropertySymbols(value).length > 0) return shelve(value, shelf)
  if (Array.isArray(value) && Object.getPrototypeOf(value) === Array.prototype) {
    const items = holdsOnlyItems(value)
      ? encodeItems(value, shelf)
      : [MARK, 'keyed', value.length, encode({ ...value }, shelf)]
    return withLayout(items, layoutOf(value), shelf)
  }
  if (isPlainObject(value) && typeof value.toJSON !== 'function')
    return withLayout(encodeFields(value, shelf), layoutOf(value), shelf)
  return encodeInstance(value, shelf)
}

/** False for an array with holes, or with named properties as a match has. Those come after its indices. */
function holdsOnlyItems(array: unknown[]): boolean {
  const keys = Object.keys(array)
  return keys.length === array.length && (keys.length === 0 || keys.at(-1) === String(keys.length - 1))
}

function encodeItems(items: unknown[], shelf: Shelf | undefined): unknown[] {
  let encoded = items
  for (let index = 0; index < items.length; index++) {
    const item = encode(items[index], shelf)
    if (item === items[index]) continue
    if (encoded === items) encoded = [...items]
    encoded[index] = item
  }
  return items[0] === MARK ? [MARK, 'array', encoded] : encoded
}

function encodeFields(fields: Fields, shelf: Shelf | undefined): Fields {
  let encoded = fields
  for (const key in fields) {
    const field = fields[key]
    const encodedField = encode(field, shelf)
    if (encodedField === field) continue
    if (encoded === fields) encoded = { ...fields }
    setField(encoded, key, encodedField)
  }
  return encoded
}

function withLayout(encoded: unknown, layout: Layout | undefined, shelf: Shelf | undefined): unknown {
  return layout ? [MARK, 'layout', encoded, encode(layout, shelf)] : encoded
}

function encodeInstance(value: object, shelf: Shelf | undefined): unknown {
  const prototype: object | null = Object.getPrototypeOf(value)
  if (prototype === null) return [MARK, 'bare', encode({ ...value }, shelf)]
  const maker: unknown = prototype.constructor
  if (maker === Buffer) return [MARK, 'buffer', (value as Buffer).toString('base64')]
  if (Object.keys(value).length > 0) return shelve(value, shelf)
  if (maker === Date) return [MARK, 'date', String((value as Date).getTime())]
  if (maker === Map) return [MARK, 'map', encode([...(value as Map<unknown, unknown>)], shelf)]
  if (maker === Set) return [MARK, 'set', encode([...(value as Set<unknown>)], shelf)]
  if (maker === RegExp) return [MARK, 'regexp', (value as RegExp).source, (value as RegExp).flags]
  return shelve(value, shelf)
}

function shelve(value: unknown, shelf: Shelf | undefined): unknown {
  if (!shelf) throw new CannotPack()
  return [MARK, 'shelf', shelf.push(value) - 1]
}

/** Works in place, on what `JSON.parse` gave. */
function decode(encoded: unknown, shelf: Shelf | undefined): unknown {
  if (typeof encoded !== 'object' || encoded === null) return encoded
  if (Array.isArray(encoded))
    return encoded[0] === MARK ? decodeTagged(encoded, shelf) : decodeItems(encoded, shelf)
  const fields = encoded as Fields
  for (const key in fields) {
    if (typeof fields[key] === 'object') setField(fields, key, decode(fields[key], shelf))
  }
  return fields
}

function decodeItems(items: unknown[], shelf: Shelf | undefined): unknown[] {
  for (let index = 0; index < items.length; index++) items[index] = decode(items[index], shelf)
  return items
}

function decodeTagged([, tag, content, ...more]: unknown[], shelf: Shelf | undefined): unknown {
  switch (tag) {
    case 'number':
      return Number(content)
    case 'bigint':
      return BigInt(content as string)
    case 'array':
      return decodeItems(content as unknown[], shelf)
    case 'keyed':
      return Object.assign([], { length: content }, decode(more[0], shelf))
    case 'bare':
      return Object.assign(Object.create(null), decode(content, shelf))
    case 'layout': {
      const holder = decode(content, shelf) as object
      setLayout(holder, decode(more[0], shelf) as Layout)
      return holder
    }
    case 'date':
      return new Date(Number(content))
    case 'map':
      return new Map(decode(content, shelf) as [unknown, unknown][])
    case 'set':
      return new Set(decode(content, shelf) as unknown[])
    case 'regexp':
      return new RegExp(content as string, more[0] as string)
    case 'buffer':
      return Buffer.from(content as string, 'base64')
    case 'shelf':
      return shelf?.[content as number]
    default:
      return undefined
  }
}
