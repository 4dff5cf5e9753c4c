// Run by npm after `npm install` in a clone, before `npm pack`, and when installing from a git URL.
import fs from 'node:fs'
import { copyDependencies, reclaimGlobalFolder } from './global-git-install.mjs'

const globalFolder = reclaimGlobalFolder()
await import('./ready.mjs')
if (globalFolder) copyDependencies(globalFolder)

// The types are no part of the ordinary build, because they are slow and only the package needs them.
const { libraryDeclarations } = await import('./declarations.mjs')
fs.writeFileSync('dist/index.d.cts', libraryDeclarations())
fs.writeFileSync('dist/index.d.mts', "export * from './index.cjs'\n")
