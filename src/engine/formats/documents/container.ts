import { ObjectBuilder, setLayout, type LiteralKind } from '../../values/layout.ts'
import { addLiterals, type Literal } from './literals.ts'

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

export function objectOf(members: ReadonlyMap<string, Read>, kind: LiteralKind): object {
  const builder = new ObjectBuilder()
  for (const [key, member] of members) builder.set(key, member.value, spellingIn(member))
  return withLiterals(builder.finish(), members, kind)
}

export function arrayOf(items: readonly Read[], kind: LiteralKind): unknown[] {
  const array = items.map(({ value }) => value)
  const spellings = new Map<number, string>()
  items.forEach((item, index) => {
    const spelling = spellingIn(item)
    if (spelling) spellings.set(index, spelling)
  })
  if (spellings.size > 0) setLayout(array, { spellings })
  return withLiterals(array, items.entries(), kind)
}

function withLiterals<Holder extends object>(
  holder: Holder,
  members: Iterable<[string | number, Read]>,
  kind: LiteralKind,
): Holder {
  const literals: Literal[] = []
  for (const [key, member] of members) {
    const { value, text } = member
    if (text !== undefined && !spellingIn(member)) literals.push({ kind, key, value, text })
  }
  addLiterals(holder, literals)
  return holder
}
