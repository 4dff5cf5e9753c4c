/** Finds what a chain such as `.req.headers` or `item.tags[0]` stands for, in text that does not parse yet. */
import { NAME, QUOTED } from '../../engine/paths/dot-path.ts'
import { isFields } from '../../engine/values/layout.ts'
import { childOf } from '../sheets/values.ts'

const STEP = String.raw`\??\.(${NAME})|(?:\??\.)?\[(\d*|\*|${QUOTED})\]`
const CHAIN_AT_END = new RegExp(String.raw`(?<![\p{ID_Continue}$)\]"'\x60])(${NAME})?((?:${STEP})*)$`, 'u')
const CALLBACK_OPENING = /\??\.\w+\(\s*(?:async\s*)?(?:function\s*\w*\s*)?$/
const RECORD_NAMES = new Set(['x', '_', 'this', '$'])
const MOST_VALUES = 2000

export interface Chain {
  readonly values: readonly unknown[]
  /** No name and no step: what follows starts a shorthand. */
  readonly isEmpty: boolean
}

/** The values of the chain with which `text` ends. */
export function chainAtEnd(text: string, records: readonly unknown[]): Chain | undefined {
  const match = CHAIN_AT_END.exec(text)
  if (!match) return undefined
  const [whole, root, steps] = match
  let values = root ? valuesOfName(root, text.slice(0, match.index), records) : records
  for (const [, name, inside] of steps.matchAll(new RegExp(STEP, 'gu'))) {
    if (inside === '' || inside === '*') values = elementsOf(values)
    else values = fieldOf(values, name ?? unquote(inside))
  }
  return { values, isEmpty: whole === '' }
}

/** The values that a pattern takes apart, if `text` ends where one of its keys would stand. */
export function patternAtEnd(text: string, records: readonly unknown[]): readonly unknown[] | undefined {
  const opening = [...text.matchAll(/(?:\((?:\s*\w+(?:\s*=[^,]*)?,)?|\b(?:const|let|var))\s*(?=\{)/g)].at(-1)
  if (!opening || !/[{,]\s*$/.test(text) || /=>\s*$/.test(text.slice(0, opening.index))) return undefined
  const keys: string[] = []
  const pattern = text.slice(opening.index + opening[0].length)
  for (const [token, key] of pattern.matchAll(
    new RegExp(String.raw`(?:(${NAME}|${QUOTED})\s*:\s*)?\{|\}`, 'gu'),
  )) {
    if (token !== '}') keys.push(unquote(key ?? ''))
    else if (keys.pop() !== undefined && keys.length === 0) return undefined
  }
  return keys.slice(1).reduce(fieldOf, argumentsAfter(text.slice(0, opening.index), records))
}

function fieldOf(values: readonly unknown[], key: string): readonly unknown[] {
  return values.map((value) => childOf(value, key)?.value).filter((value) => value !== undefined)
}

export function elementsOf(values: readonly unknown[]): readonly unknown[] {
  return values
    .flatMap((value) => (Array.isArray(value) ? value : isFields(value) ? Object.values(value) : []))
    .slice(0, MOST_VALUES)
}

function unquote(text: string): string {
  return /^["']/.test(text) ? text.slice(1, -1).replace(/\\(.)/g, '$1') : text
}

/** Follows a name to the nearest function in `before` that has it as a parameter. */
function valuesOfName(name: string, before: string, records: readonly unknown[]): readonly unknown[] {
  const heads = new RegExp(String.raw`(?:\([^()]*\)|${NAME})(?=\s*=>)|(?<=function\s*\w*\s*)\([^()]*\)`, 'gu')
  for (const head of [...before.matchAll(heads)].reverse()) {
    const bindings = head[0].matchAll(new RegExp(String.raw`(?:(${NAME})\s*:\s*)?(${NAME})(?!\s*:|\w)`, 'gu'))
    const binding = [...bindings].find((each) => each[2] === name)
    if (!binding) continue
    const holders = patternAtEnd(before.slice(0, head.index + binding.index), records)
    return holders
      ? fieldOf(holders, binding[1] ?? name)
      : argumentsAfter(before.slice(0, head.index), records)
  }
  return RECORD_NAMES.has(name) ? records : []
}

/** What a function that starts after `before` is called with: elements if it is a method's callback. */
function argumentsAfter(before: string, records: readonly unknown[]): readonly unknown[] {
  const opening = CALLBACK_OPENING.exec(before)
  return opening ? elementsOf(chainAtEnd(before.slice(0, opening.index), records)?.values ?? []) : records
}
