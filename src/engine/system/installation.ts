import path from 'node:path'

const here = import.meta.dirname
// Bundles lie in dist/ itself. Tests run this file from src/engine/system/.
const builtFolder = import.meta.filename.endsWith('.ts') ? path.join(here, '../../../dist') : here

/** The path of a file that the build puts in dist/. */
export function builtFile(name: string): string {
  return path.join(builtFolder, name)
}

/** The `require` that a module in `file` would have. Loading node:module takes a millisecond, so it waits until now. */
export function requireFrom(file: string): NodeJS.Require {
  return process.getBuiltinModule('node:module').createRequire(file)
}

/** Loads a dependency at its first use, so that runs which do not need it start sooner. */
export function loadPackage<Exports>(name: string): Exports {
  return requireFrom(builtFile('pxi.cjs'))(name) as Exports
}
