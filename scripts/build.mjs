// Builds dist/. The command is CommonJS because Node starts that several milliseconds sooner.
import fs from 'node:fs'
import { build } from 'esbuild'
import { licenseText } from './licenses.mjs'

const common = { bundle: true, platform: 'node', target: 'node20.19', logLevel: 'warning', metafile: true }
const commonJs = {
  ...common,
  format: 'cjs',
  define: { 'import.meta.filename': '__filename', 'import.meta.dirname': '__dirname' },
}

fs.mkdirSync('dist', { recursive: true })
const bundles = await Promise.all([
  build({ ...commonJs, entryPoints: ['src/engine/index.ts'], outfile: 'dist/index.cjs' }),
  build({
    ...commonJs,
    entryPoints: ['src/cli/main.ts'],
    outfile: 'dist/pxi.cjs',
    external: fs.existsSync('src/cli/explore.ts') ? [] : ['./explore.ts'],
    banner: { js: '#!/usr/bin/env node' },
  }),
])

// One copy of the library serves `import` and `require`, so that its classes and exact values pass between them.
fs.writeFileSync('dist/index.mjs', "export * from './index.cjs'\n")
// Parts of AssemblyScript's standard library are compiled into the kernel. This file is written last: see ready.mjs.
fs.writeFileSync('dist/LICENSES.txt', licenseText(bundles, ['node_modules/assemblyscript']))
