// What it takes to bundle Ink and React, for the one file that only `pxi -i` loads.
import { isBuiltin } from 'node:module'

const plugin = {
  name: 'ink',
  setup({ onResolve, onLoad }) {
    // Ink imports React's developer tools only under DEV=true, but a bundle must still find them.
    onLoad({ filter: /ink[\\/]build[\\/]devtools\.js$/ }, () => ({ contents: '' }))
    // The bundle becomes the body of a function, where there can be no import statements.
    onResolve({ filter: /^[\w:/]+$/ }, ({ path }) =>
      isBuiltin(path) ? { path, namespace: 'required' } : undefined,
    )
    onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({
      contents: `module.exports = process.getBuiltinModule('${path}')`,
    }))
  },
}

export function withInk(options) {
  return {
    ...options,
    // Ink's layout engine awaits its WebAssembly at the top level.
    format: 'esm',
    minify: true,
    legalComments: 'none',
    define: {
      ...options.define,
      'import.meta.url': '""',
      'process.env.NODE_ENV': '"production"',
      'process.env.DEV': '"false"',
      // That engine would fetch its own bytes from a data URL, and loading `fetch` takes as long as loading Ink.
      fetch: 'undefined',
    },
    plugins: [plugin],
  }
}
