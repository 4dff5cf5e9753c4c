/** `fn:PATH`: a file that holds an expression, or is a module that exports a function. */
import fs from 'node:fs'
import path from 'node:path'
import { parse, type Program } from 'acorn'
import { ExpressionError } from '../model/expression-error.ts'
import { messageOf, UsageError } from '../system/errors.ts'
import { requireFrom } from '../system/installation.ts'
import { codeOf } from '../system/system-error.ts'
import { fileUrlOf } from './helpers/modules.ts'
import { sloppyFunction } from './rewrite/generate.ts'
import { Script } from './text/script.ts'
import type { SyntaxFault } from './text/syntax.ts'
import { syntaxError } from './text/syntax-hints.ts'

export interface FunctionModule {
  readonly file: string
  readonly text: string
  readonly format: 'commonjs' | 'module'
}

export function isFunctionFile(text: string): boolean {
  return text.startsWith('fn:')
}

export function readFunctionFile(argument: string): Script | FunctionModule {
  const file = argument.slice('fn:'.length)
  const text = readText(file)
  if (file.endsWith('.mjs')) return { file, text, format: 'module' }
  let script: Script
  try {
    script = new Script(text, file)
  } catch (error) {
    const isModuleSyntax =
      error instanceof ExpressionError && /^(?:import|export)\b/.test(text.slice(error.offset))
    if (isModuleSyntax) return { file, text, format: 'module' }
    throw error
  }
  return script.uses('module') || script.uses('exports') ? { file, text, format: 'commonjs' } : script
}

function readText(file: string): string {
  try {
    // A first line that names an interpreter becomes a comment, so that columns and lines stay right.
    return fs
      .readFileSync(file, 'utf8')
      .replace(/^\uFEFF/, '')
      .replace(/^#!/, '//')
  } catch (error) {
    const reasons: Record<string, string> = {
      ENOENT: 'no such file',
      EISDIR: 'it is a folder',
      EACCES: 'permission denied',
    }
    const reason = reasons[codeOf(error) ?? ''] ?? messageOf(error)
    throw new UsageError(`cannot read the function file ${JSON.stringify(file)}: ${reason}`)
  }
}

/** Evaluates the module anew, so that each run has its own state and sees the file as it is now. */
export async function loadFunction(
  source: FunctionModule,
  console: Console,
): Promise<(...values: unknown[]) => unknown> {
  let exported: unknown
  try {
    exported = source.format === 'module' ? await importAnew(source) : runCommonJs(source, console)
  } catch (error) {
    if (error instanceof UsageError) throw error
    throw new UsageError(
      `the function file ${source.file} failed to load: ${messageOf(error).split('\n')[0]}`,
    )
  }
  const members = Object(exported) as Record<string, unknown>
  const functions = Object.values(members).filter((value) => typeof value === 'function')
  const chosen = [exported, members.default, functions.length === 1 && functions[0]].find(
    (value) => typeof value === 'function',
  )
  if (chosen) return chosen as (...values: unknown[]) => unknown
  const form = source.format === 'module' ? 'export default' : 'module.exports ='
  throw new UsageError(`the function file ${source.file} must export one function, as in: ${form} x => x.a`)
}

let imports = 0

async function importAnew(source: FunctionModule): Promise<unknown> {
  // Node guesses the kind of a .js file from package.json, and may warn or refuse. A data URL leaves no doubt.
  const isAnywhere = !needsItsLocation(source)
  const url = isAnywhere
    ? `data:text/javascript,${encodeURIComponent(source.text)}#`
    : `${fileUrlOf(source.file)}?`
  return import(url + ++imports)
}

function needsItsLocation(source: FunctionModule): boolean {
  let program: Program
  try {
    program = parse(source.text, { ecmaVersion: 'latest', sourceType: 'module' })
  } catch (error) {
    // Node's own message would not say where.
    throw syntaxError(source, error as SyntaxFault)
  }
  const { isBuiltin } = process.getBuiltinModule('node:module')
  const importsFiles = program.body.some(
    (each) => 'source' in each && each.source && !isBuiltin(String(each.source.value)),
  )
  return importsFiles || /\bimport\s*[.(]/.test(source.text)
}

function runCommonJs({ file, text }: FunctionModule, console: Console): unknown {
  const filename = path.resolve(file)
  const module = { exports: {} }
  const names = {
    module,
    exports: module.exports,
    require: requireFrom(filename),
    console,
    __filename: filename,
    __dirname: path.dirname(filename),
  }
  sloppyFunction(Object.keys(names), text).apply(module.exports, Object.values(names))
  return module.exports
}
