// Builds a program as three files: its bundle, V8's code cache for that, and src/launcher to join them.
import { spawnSync } from 'node:child_process'
import fs from 'node:fs'
import os from 'node:os'
import path from 'node:path'
import v8 from 'node:v8'
import vm from 'node:vm'
import { parse } from 'acorn'
import { simple as walk } from 'acorn-walk'
import { build, transform } from 'esbuild'
import { withLazyModules } from './lazy-modules.mjs'

const HOST = 'launcherHost'
/** Enough input for pxi to start its threads. */
const THREADED_SIZE = 32 * 2 ** 20
const SAVE_AT_EXIT = `const { cacheFile, script } = require(process.argv[1])
  process.on('exit', () => fs.writeFileSync(cacheFile, script.createCachedData()))`

// For each import of a built-in module, esbuild would copy all of its exports at every start. This takes each once.
const builtinsOnce = {
  name: 'builtins-once',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:(?:fs|path|buffer|vm)$/ }, ({ path }) => ({ path, namespace: 'builtin' }))
    onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: [
        `const builtin = process.getBuiltinModule('${path}')`,
        'export default builtin',
        ...Object.keys(process.getBuiltinModule(path)).map(
          (name) => `export const ${name} = /* @__PURE__ */ Reflect.get(builtin, '${name}')`,
        ),
      ].join('\n'),
    }))
  },
}

/**
 * Writes dist/NAME.cjs, which runs `entry`. `given` are esbuild's options, and so is the result. With the format
 * `esm` the code may await at the top level, and the launcher's `result` is a promise of its one export.
 */
export async function buildLaunched(name, entry, given) {
  const options = { ...given, plugins: [...(given.plugins ?? []), builtinsOnce] }
  const [bundle] = await Promise.all([
    build({
      ...options,
      entryPoints: [entry],
      banner: {
        js: `(${given.format === 'esm' ? 'async ' : ''}function (require, __filename, __dirname, ${HOST}) {`,
      },
      footer: { js: '})' },
      write: false,
    }),
    build({
      ...options,
      format: 'cjs',
      minify: true,
      entryPoints: ['src/launcher/main.ts'],
      outfile: `dist/${name}.cjs`,
      define: { ...options.define, BUNDLE_NAME: JSON.stringify(name) },
      banner: { js: '#!/usr/bin/env node' },
    }),
  ])
  // V8 tells a stale cache only by the length of the source.
  for (const file of fs.readdirSync('dist'))
    if (file.startsWith(`${name}.`) && /\.cache(?:\.partial)?$/.test(file)) fs.rmSync(`dist/${file}`)
  const whole = returning(bundle.outputFiles[0].text)
  const lazy = given.minify ? whole : withLazyModules(whole, `${HOST}.loaded`)
  // Short names are read and looked up sooner. A profile needs the long ones.
  const { code } = await transform(throughHost(lazy), {
    minifyWhitespace: true,
    minifyIdentifiers: !process.env.PXI_KEEP_NAMES,
    target: options.target,
  })
  fs.writeFileSync(`dist/${name}.bundle.js`, asAscii(code))
  return bundle
}

const returning = (code) =>
  code.replace(/\bexport ?\{ ?([\w$]+)(?: as \w+)? ?\};(?=\s*\}\)\s*$)/, 'return $1;')

/** `import(…)` and `new Function(…)` become calls of the launcher, which says why. */
function throughHost(code) {
  const edits = []
  walk(parse(code, { ecmaVersion: 'latest' }), {
    TaggedTemplateExpression({ start, end }) {
      const text = code.slice(start, end)
      if (asAscii(text) !== text)
        throw new Error(`escaping would change this raw text; use ASCII in it: ${text}`)
    },
    ImportExpression: ({ start }) => edits.push({ start, end: start }),
    NewExpression: ({ start, callee }) =>
      callee.name === 'Function' && edits.push({ start, end: callee.start }),
  })
  return edits
    .toSorted((a, b) => b.start - a.start)
    .reduce((text, { start, end }) => `${text.slice(0, start)}${HOST}.${text.slice(end)}`, code)
}

/** The launcher reads Latin-1, which needs no decoding. esbuild leaves other characters in patterns and comments. */
function asAscii(code) {
  return code.replace(/[^\0-~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
}

/** Caches the functions that these runs call. Each run starts from the cache of the one before, and adds to it. */
export function cacheFromRuns(name, runs) {
  for (const run of runs) runLaunched(name, SAVE_AT_EXIT, run)
}

/**
 * The same for the command's cache for large inputs, and for the worker's, in runs on each `sample` made large. A cache
 * of all functions would take longer to load than most runs spend in compiling. A worker is not told of its end, so it
 * saves after its first blocks.
 */
export function cacheFromLargeRuns(runs) {
  const inWorker = `const fs = require('node:fs')
    const { port } = require('node:worker_threads').workerData
    const post = port.postMessage.bind(port)
    let blocks = 0
    port.postMessage = (message) => {
      if (++blocks <= 8) {
        fs.writeFileSync(launcher.cacheFile + '.partial', launcher.script.createCachedData())
        fs.renameSync(launcher.cacheFile + '.partial', launcher.cacheFile)
      }
      post(message)
    }
    const launcher = require(process.argv[2])`
  // The main thread waits a little, or it would do all the work itself. A cache made under a changed flag is refused.
  const saveInWorker = `const threads = require('node:worker_threads')
    require('node:v8').setFlagsFromString = () => {}
    threads.Worker = class extends threads.Worker {
      constructor(file, options) {
        super(${JSON.stringify(inWorker)}, { ...options, eval: true, argv: [file] })
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 200)
      }
    }
    ${SAVE_AT_EXIT}`
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'pxi-build-'))
  for (const { args, sample } of runs) {
    const [first, ...others] = fs.readFileSync(sample, 'utf8').split(/(?<=\n)/)
    const rest = others.join('')
    const file = path.join(folder, path.basename(sample))
    fs.writeFileSync(file, first + rest.repeat(Math.ceil(THREADED_SIZE / rest.length)))
    runLaunched('pxi', saveInWorker, { args: [...args, file, '--threads', '2'] })
  }
  fs.rmSync(folder, { recursive: true })
}

function runLaunched(name, code, { args, input }) {
  // V8 refuses a cache that was made under other flags. This home has no user module, and can hold no cache.
  const env = {
    ...process.env,
    NODE_OPTIONS: '',
    HOME: path.resolve('dist/absent'),
    XDG_CACHE_HOME: '',
    LOCALAPPDATA: '',
  }
  const command = ['-e', code, path.resolve(`dist/${name}.cjs`), ...args]
  spawnSync(process.execPath, command, { input, env, stdio: ['pipe', 'ignore', 'inherit'] })
}

/** Caches every function, for a bundle that cannot be run alone. Such a cache takes longer to load. */
export function cacheWhole(name) {
  v8.setFlagsFromString('--no-lazy')
  const script = new vm.Script(fs.readFileSync(`dist/${name}.bundle.js`, 'latin1'))
  v8.setFlagsFromString('--lazy')
  fs.writeFileSync(`dist/${name}.${process.version}-${process.arch}.cache`, script.createCachedData())
}
