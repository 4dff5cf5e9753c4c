/** The names that come from outside the stages: `--arg`, `--argjson` and the user's context. */
import { parseJson } from '../formats/json/parse.ts'
import type { Options } from '../model/pipeline.ts'
import { messageOf, UsageError } from '../system/errors.ts'
import { Script } from './text/script.ts'

type Pairs = readonly (readonly [name: string, text: string])[]

export function argumentsOf(options: Options): Map<string, unknown> {
  const args = new Map<string, unknown>()
  for (const [name, text] of (options.arg ?? []) as Pairs) args.set(checkedName(name, '--arg'), text)
  for (const [name, text] of (options.argjson ?? []) as Pairs) {
    checkedName(name, '--argjson')
    try {
      args.set(name, parseJson(text, { lossy: Boolean(options.lossy) }))
    } catch (error) {
      throw new UsageError(`--argjson ${name} is not JSON: ${messageOf(error)}. For text, use --arg`)
    }
  }
  return args
}

function checkedName(name: string, flag: string): string {
  try {
    if (name !== '.' && new Script(name).free[0]?.name === name) return name
  } catch {
    // Reported below.
  }
  throw new UsageError(
    `${flag} needs a name that JavaScript allows for a variable, found ${JSON.stringify(name)}`,
  )
}

const copied = new Set<string>()

/** Gives the names that it copied. A built-in is never replaced, since the engine needs it too. */
export function copyToGlobalObject(context: Readonly<Record<string, unknown>>): Set<string> {
  const names = Object.keys(context).filter((name) => copied.has(name) || !Object.hasOwn(globalThis, name))
  for (const name of names) {
    Object.defineProperty(globalThis, name, {
      value: context[name],
      writable: true,
      enumerable: true,
      configurable: true,
    })
    copied.add(name)
  }
  return new Set(names)
}
