import { ObjectBuilder, setLayout } from '../../values/layout.ts'
import type { Literals } from './literals.ts'

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/

/** A value that was read, with its text if writing the value would not give that back. */
export interface Read {
  readonly value: unknown
  readonly text?: string
}

export function readNumber(number: number | bigint, text: string): Read {
  const value = typeof number === 'bigint' && Number.isSafeInteger(Number(number)) ? Number(number) : number
  return String(value) === text ? { value } : { value: text === '-0' ? -0 : value, text }
}

/** Layouts take only what every writer can use. */
function spellingIn({ value, text }: Read): string | undefined {
  return typeof value === 'number' && text !== undefined && JSON_NUMBER.test(text) ? text : undefined
}

export function objectOf(members: ReadonlyMap<string, Read>, literals: Literals): object {
  const builder = new ObjectBuilder()
  for (const [key, member] of members) builder.set(key, member.value, spellingIn(member))
  return withLiterals(builder.finish(), members, literals)
}

export function arrayOf(items: readonly Read[], literals: Literals): unknown[] {
  const array = items.map(({ value }) => value)
  const spellings = new Map<number, string>()
  items.forEach((item, index) => {
    const spelling = spellingIn(item)
    if (spelling) spellings.set(index, spelling)
  })
  if (spellings.size > 0) setLayout(array, { spellings })
  return withLiterals(array, items.entries(), literals)
}

function withLiterals<Holder extends object>(
  holder: Holder,
  members: Iterable<[string | number, Read]>,
  literals: Literals,
): Holder {
  for (const [key, { value, text }] of members)
    if (text !== undefined) literals.remember(holder, key, value, text)
  return holder
}
