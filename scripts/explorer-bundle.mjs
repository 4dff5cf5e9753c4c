// Builds the explorer's screen with Ink and React inside it, as one file that only `pxi -i` loads.
import { build } from 'esbuild'

/** Ink imports React's developer tools only under DEV=true, but a bundle must still find them. */
const withoutDevtools = {
  name: 'without-devtools',
  setup(bundler) {
    bundler.onLoad({ filter: /ink[\\/]build[\\/]devtools\.js$/ }, () => ({ contents: '' }))
  },
}

/** An ES module, because Ink's layout engine awaits its WebAssembly at the top level. */
export function buildScreen(options) {
  return build({
    ...options,
    entryPoints: ['src/tui/session.tsx'],
    outfile: 'dist/explorer.mjs',
    format: 'esm',
    minify: true,
    define: { 'process.env.NODE_ENV': '"production"' },
    banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);' },
    plugins: [withoutDevtools],
  })
}
