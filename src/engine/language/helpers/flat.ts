/** Between nested objects and dotted keys. Key order and the spelling of numbers are kept. */
import { isPlainObject } from '../../values/kinds.ts'
import { keysOf, ObjectBuilder, type Fields } from '../../values/layout.ts'

export function flat(value: unknown): unknown {
  if (!isPlainObject(value)) return value
  const builder = new ObjectBuilder()
  const add = (holder: Fields, prefix: string): void => {
    for (const key of keysOf(holder)) {
      const inner = holder[key]
      if (isPlainObject(inner) && Object.keys(inner).length > 0) add(inner, `${prefix}${key}.`)
      else if (builder.has(prefix + key))
        throw new Error(`flat() would give two values the key ${JSON.stringify(prefix + key)}`)
      else builder.copy(holder, key, prefix + key)
    }
  }
  add(value, '')
  return builder.finish()
}

/** Under each step, further steps or the place of a value. */
type Branch = Map<string, Branch | readonly [holder: Fields, key: string]>

export function unflat(value: unknown): unknown {
  if (!isPlainObject(value)) return value
  const root: Branch = new Map()
  for (const key of keysOf(value)) insert(root, key.split('.'), value, key)
  return build(root)
}

function insert(root: Branch, steps: readonly string[], holder: Fields, key: string): void {
  let branch = root
  for (const step of steps.slice(0, -1)) branch = opened(branch, step, key)
  const [last, value] = [steps.at(-1)!, holder[key]]
  if (!branch.has(last)) return void branch.set(last, [holder, key])
  if (!isPlainObject(value)) throw collision(key)
  const shared = opened(branch, last, key)
  for (const inner of keysOf(value)) insert(shared, [inner], value, inner)
}

/** The branch under a step. An object that is already there becomes one, so that both sets of keys are kept. */
function opened(branch: Branch, step: string, key: string): Branch {
  const found = branch.get(step)
  if (found instanceof Map) return found
  const object = found ? found[0][found[1]] : {}
  if (!isPlainObject(object)) throw collision(key)
  const inner: Branch = new Map(keysOf(object).map((each) => [each, [object, each]]))
  branch.set(step, inner)
  return inner
}

function collision(key: string): Error {
  return new Error(`unflat() has no room for ${JSON.stringify(key)}: another key holds a value in its place`)
}

function build(branch: Branch): Fields {
  const builder = new ObjectBuilder()
  for (const [step, inner] of branch) {
    if (inner instanceof Map) builder.set(step, build(inner))
    else builder.copy(inner[0], inner[1], step)
  }
  return builder.finish()
}
