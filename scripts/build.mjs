// Builds dist/. The command is CommonJS because Node starts that several milliseconds sooner.
import fs from 'node:fs'
import { createRequire } from 'node:module'
import { build } from 'esbuild'
import { buildKernel } from './build-kernel.mjs'
import { buildLaunched, cacheFromLargeRuns, cacheFromRuns, cacheWhole } from './cached-bundle.mjs'
import { withInk } from './ink-bundle.mjs'
import { licenseText } from './licenses.mjs'

const common = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  logLevel: 'warning',
  metafile: true,
  // This puts constants in place of their names, which the loops of the tuned path count on.
  minifySyntax: true,
}
const commonJs = {
  ...common,
  format: 'cjs',
  define: { 'import.meta.filename': '__filename', 'import.meta.dirname': '__dirname' },
}

fs.mkdirSync('dist', { recursive: true })
await buildKernel()
const bundles = await Promise.all([
  buildLaunched('worker', 'src/engine/tuned/threads/worker.ts', commonJs),
  build({ ...commonJs, entryPoints: ['src/engine/index.ts'], outfile: 'dist/index.cjs' }),
  buildLaunched('pxi', 'src/cli/main.ts', commonJs),
  buildLaunched('explorer-process', 'src/tui/process.ts', commonJs),
  buildLaunched('explorer-screen', 'src/tui/session.tsx', withInk(commonJs)),
])

// Short runs of the commonest kinds. What they do not call is compiled when it is first needed.
cacheFromRuns('pxi', [
  { args: ['.a'], input: '{"a":1}\n' },
  { args: ['x => x.req', 'filter', '.ms > 5', '{path: .path}', '-p', 'examples/data/requests.jsonl'] },
  { args: ['pick', 'item', 'examples/data/sales.csv', '--to', 'csv'] },
  { args: ['-r', '.a'], input: '{"a":"b"}\n' },
])
const [requests, sales] = ['examples/data/requests.jsonl', 'examples/data/sales.csv']
cacheFromLargeRuns([
  {
    args: ['filter', '/^p/.test(.service) && .req.ms > 5', '{path: .req.path, s: .req.ms / 2}'],
    sample: requests,
  },
  { args: ['aggregate', '{l: .level, m: .ts.slice(0, 5), n: count(), ms: mean(.req.ms)}'], sample: requests },
  { args: ['-r', 'filter', '.level === "error"', '.user'], sample: requests },
  { args: ['x => [x.user, x.req.ms * 2]', '--to', 'csv'], sample: requests },
  { args: ['pick', 'item,qty', '--to', 'csv'], sample: sales },
  { args: ['countBy', '.item'], sample: sales },
])
cacheWhole('explorer-process')
cacheWhole('explorer-screen')
fs.chmodSync('dist/pxi.cjs', 0o755)
fs.writeFileSync('dist/pxi.1', await manPage())

fs.writeFileSync('dist/index.mjs', libraryAsModule())
// Parts of AssemblyScript's standard library are compiled into the kernel. This file is written last: see ready.mjs.
fs.writeFileSync('dist/LICENSES.txt', licenseText(bundles, ['node_modules/assemblyscript']))

async function manPage() {
  const { outputFiles } = await build({ ...commonJs, entryPoints: ['src/cli/manual.ts'], write: false })
  const module = { exports: {} }
  const run = new Function('module', 'require', '__filename', '__dirname', outputFiles[0].text)
  run(module, createRequire(import.meta.url), import.meta.filename, import.meta.dirname)
  return module.exports.manPage(JSON.parse(fs.readFileSync('package.json', 'utf8')).version)
}

/**
 * One copy of the library serves `import` and `require`, so that its classes and exact values pass between them.
 * `export * from` would make Node scan the whole bundle for names at each start.
 */
function libraryAsModule() {
  const names = Object.keys(createRequire(import.meta.url)('../dist/index.cjs'))
  return `import { createRequire } from 'node:module'
export const { ${names.join(', ')} } = createRequire(import.meta.url)('./index.cjs')
`
}
