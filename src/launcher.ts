/**
 * Runs a bundle from the V8 code cache that the build made, which spares parsing and compiling it at every start.
 * Under another version of Node there is no such cache, and the bundle is compiled as usual. Nothing is written.
 * scripts/cached-bundle.mjs builds one launcher for each bundle.
 */
import fs from 'node:fs'
import { Script } from 'node:vm'

/** Set by the build: `pxi` for dist/pxi.cjs, whose code is in dist/pxi.bundle.js. */
declare const BUNDLE_NAME: string

const base = `${import.meta.dirname}/${BUNDLE_NAME}`
const filename = `${base}.bundle.js`

// Memory costs time when it is first touched, and not before. So both files pass through one ample buffer.
const room = Buffer.allocUnsafeSlow(2 ** 21)

function read(file: string): Buffer {
  const fd = fs.openSync(file, 'r')
  let length = 0
  for (let count; (count = fs.readSync(fd, room, length, room.length - length, null));) length += count
  fs.closeSync(fd)
  return length < room.length ? room.subarray(0, length) : fs.readFileSync(file)
}

export const cacheFile = `${base}.${process.version}-${process.arch}.cache`
export const script = new Script(read(filename).toString('latin1'), {
  filename,
  cachedData: fs.existsSync(cacheFile) ? read(cacheFile) : undefined,
})

// In Node 20, `import()` fails in code that came from a cache, and in any `new Function` of that code.
// So the build has the bundle ask this module for both.
const host = {
  import: (specifier: string): Promise<unknown> => import(specifier),
  Function: (...parametersAndBody: string[]): unknown => new Function(...parametersAndBody),
}

export const result: unknown = script.runInThisContext()(
  require,
  import.meta.filename,
  import.meta.dirname,
  host,
)
