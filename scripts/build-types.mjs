// Apart from the rest of the build, because it is slow and only the package needs it.
import fs from 'node:fs'
import { libraryDeclarations } from './declarations.mjs'

fs.writeFileSync('dist/index.d.cts', libraryDeclarations())
fs.writeFileSync('dist/index.d.mts', "export * from './index.cjs'\n")
