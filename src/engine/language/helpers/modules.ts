/** Where `require` and `import` in a stage look: the working folder, the user module's, then global packages. */
import path from 'node:path'
import { requireFrom } from '../../system/installation.ts'
import { codeOf } from '../../system/system-error.ts'

export function requireModule(name: string, modulePath: string | undefined): unknown {
  return requireIn(process.cwd())(resolveModule(name, modulePath))
}

export async function importModule(name: string, modulePath: string | undefined): Promise<unknown> {
  const isUrl = process.getBuiltinModule('node:module').isBuiltin(name) || /^\w\w+:/.test(name)
  // The attribute that Node demands for JSON is the only one there is, so it need not be passed on.
  if (!isUrl && name.endsWith('.json')) return { default: requireModule(name, modulePath) }
  return import(isUrl ? name : fileUrlOf(resolveModule(name, modulePath)))
}

export function fileUrlOf(file: string): string {
  return process.getBuiltinModule('node:url').pathToFileURL(file).href
}

function requireIn(folder: string): NodeJS.Require {
  return requireFrom(path.join(folder, 'stage.js'))
}

function resolveModule(name: string, modulePath: string | undefined): string {
  const folders = [
    process.cwd(),
    ...(modulePath ? [path.dirname(path.resolve(modulePath))] : []),
    ...globalFolders(),
  ]
  for (const folder of folders) {
    try {
      return requireIn(folder).resolve(name)
    } catch (error) {
      if (codeOf(error) !== 'MODULE_NOT_FOUND') throw error
    }
  }
  throw new Error(
    `cannot find the module ${JSON.stringify(name)} in the working folder, beside the user module or among global packages`,
  )
}

/** The folders whose node_modules `npm install -g` fills. */
function globalFolders(): string[] {
  const { npm_config_prefix, NPM_CONFIG_PREFIX, APPDATA } = process.env
  if (process.platform === 'win32') return APPDATA ? [path.join(APPDATA, 'npm')] : []
  const prefixes = [
    npm_config_prefix,
    NPM_CONFIG_PREFIX,
    path.resolve(process.execPath, '../..'),
    '/usr/local',
  ]
  return prefixes.flatMap((prefix) => (prefix ? [path.resolve(prefix, 'lib')] : []))
}
