/** Finds the user module's file and runs it. */
import fs from 'node:fs'
import path from 'node:path'
import type { Options } from '../model/pipeline.ts'
import { messageOf, UsageError } from '../system/errors.ts'
import { requireFrom } from '../system/installation.ts'
import { codeOf } from '../system/system-error.ts'

const HOME_MODULES = ['.pxi', '.klp', '.pfrc']
const ENDINGS = ['.js', '.cjs', '.mjs', '.json']

export function findUserModule(options: Options): string | undefined {
  if (options.noConfig) return undefined
  if (options.config !== undefined) {
    const file = moduleAt(path.resolve(options.config))
    if (!file) throw new UsageError(`--config ${options.config}: no such file, nor a folder with an index.js`)
    return file
  }
  const home = process.env.HOME ?? homeFromSystem()
  // A home that is not absolute would be the working folder, from which nothing is loaded unasked.
  if (!path.isAbsolute(home)) return undefined
  for (const name of HOME_MODULES) {
    const file = moduleAt(path.join(home, name))
    if (file) return file
  }
  return undefined
}

function homeFromSystem(): string {
  try {
    return process.getBuiltinModule('node:os').homedir()
  } catch {
    return ''
  }
}

/** What `require` would load, and `.cjs` and `.mjs` too. Asking `require` for what is not there is slow. */
function moduleAt(base: string): string | undefined {
  const withEnding = (stem: string): string | undefined =>
    ENDINGS.map((ending) => stem + ending).find((file) => fs.existsSync(file))
  if (!fs.existsSync(base)) return withEnding(base)
  if (!fs.statSync(base).isDirectory()) return base
  try {
    return requireFrom(base).resolve(base)
  } catch (error) {
    if (codeOf(error) !== 'MODULE_NOT_FOUND') throw brokenModule(base, error)
    return withEnding(base) ?? withEnding(path.join(base, 'index'))
  }
}

/** The module's exports. It runs once in a process, however often it is asked for. */
export async function importUserModule(file: string): Promise<unknown> {
  try {
    const exported = await requireOrImport(file)
    const isNamespace = exported?.[Symbol.toStringTag] === 'Module' || exported?.__esModule
    return isNamespace && exported.default !== undefined ? { ...exported, ...exported.default } : exported
  } catch (error) {
    throw brokenModule(file, error)
  }
}

type Exports = { default?: object; __esModule?: boolean; [Symbol.toStringTag]?: string } | undefined

let reloads = 0

/** Makes the next import run the module again, with the files of the user's own that it requires. */
export function forgetUserModule(file: string): void {
  const { cache } = requireFrom(file)
  const forget = (id: string): void => {
    const children = cache[id]?.children ?? []
    delete cache[id]
    for (const child of children) if (!child.id.includes('node_modules')) forget(child.id)
  }
  forget(fs.existsSync(file) ? fs.realpathSync(file) : file)
  reloads++
}

async function requireOrImport(file: string): Promise<Exports> {
  try {
    const exported = requireFrom(file)(file) as Exports
    // Node keeps an ES module for good, so only a new address runs it again.
    if (reloads === 0 || exported?.[Symbol.toStringTag] !== 'Module') return exported
  } catch (error) {
    const code = codeOf(error)
    if (code !== 'ERR_REQUIRE_ASYNC_MODULE' && code !== 'ERR_REQUIRE_ESM') throw error
  }
  const { href } = process.getBuiltinModule('node:url').pathToFileURL(file)
  return import(reloads === 0 ? href : `${href}?${reloads}`)
}

function brokenModule(file: string, error: unknown): UsageError {
  const stack = String((error as Error | undefined)?.stack ?? '')
  const line = stack.split(`${file}:`)[1]?.match(/^\d+/)?.[0]
  const [reason] = messageOf(error).split('\n')
  return moduleError(line ? `${file}, line ${line}` : file, reason)
}

export function moduleError(where: string, reason: string): UsageError {
  return new UsageError(`user module ${where}: ${reason}\nMend it, or run without it: --no-config`)
}
