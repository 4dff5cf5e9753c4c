// Builds dist/. The command is CommonJS because Node starts that several milliseconds sooner.
import fs from 'node:fs'
import { build } from 'esbuild'

const common = { bundle: true, platform: 'node', target: 'node20.19', logLevel: 'warning' }
const commonJs = {
  ...common,
  format: 'cjs',
  define: { 'import.meta.filename': '__filename', 'import.meta.dirname': '__dirname' },
}

fs.mkdirSync('dist', { recursive: true })
await Promise.all([
  build({
    ...commonJs,
    entryPoints: ['src/cli/main.ts'],
    outfile: 'dist/pxi.cjs',
    external: fs.existsSync('src/cli/explore.ts') ? [] : ['./explore.ts'],
    banner: { js: '#!/usr/bin/env node' },
  }),
])
