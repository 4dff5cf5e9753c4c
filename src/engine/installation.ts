import { createRequire } from 'node:module'
import path from 'node:path'

const here = import.meta.dirname
// Bundles lie in dist/ itself. Tests run this file from src/engine/.
const builtFolder = import.meta.filename.endsWith('.ts') ? path.join(here, '../../dist') : here

/** The path of a file that the build puts in dist/. */
export function builtFile(name: string): string {
  return path.join(builtFolder, name)
}

/** Loads a dependency at its first use, so that runs which do not need it start sooner. */
export function loadPackage<Exports>(name: string): Exports {
  return createRequire(builtFile('pxi.cjs'))(name) as Exports
}
