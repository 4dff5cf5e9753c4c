/**
 * Runs a bundle from a V8 code cache, which spares parsing and compiling it at every start. The build leaves one for
 * its own version of Node. Under any other, the first run makes one in the user's cache folder.
 * scripts/cached-bundle.mjs builds one launcher for each bundle.
 */
import fs from 'node:fs'
import { Script } from 'node:vm'
import { hasLargeInput } from './large-input.ts'
import { read } from './read.ts'
import { type Cached, UserCache } from './user-cache.ts'

/** Set by the build: `pxi` for dist/pxi.cjs, whose code is in dist/pxi.bundle.js. */
declare const BUNDLE_NAME: string

/** A cache holds what its runs have called. Later kinds of command add to it, until it would grow slow to load. */
const MOST_SAVES = 6
/** A run may be killed, and V8 forgets code that has not run for a while. So a long run saves early. */
const SAVE_AFTER_MILLISECONDS = 1000

const filename = `${import.meta.dirname}/${BUNDLE_NAME}.bundle.js`
const source = read(filename).toString('latin1')
// A long run calls much that a short one would only be slowed by loading, so each has a cache.
const cacheName = BUNDLE_NAME === 'pxi' && hasLargeInput() ? 'pxi.large' : BUNDLE_NAME
const userCache = new UserCache(cacheName, filename)
const own = userCache.load()

export const cacheFile = `${import.meta.dirname}/${cacheName}.${process.version}-${process.arch}.cache`
export const script = new Script(source, {
  filename,
  cachedData: own?.code ?? (fs.existsSync(cacheFile) ? read(cacheFile) : undefined),
})

const host = {
  // In Node 20, `import()` fails in code that came from a cache, and in any `new Function` of that code.
  // So the build has the bundle ask this module for both.
  import: (specifier: string): Promise<unknown> => import(specifier),
  Function: (...parametersAndBody: string[]): unknown => new Function(...parametersAndBody),
  /** The bundle notes here each module that it loads at first use. */
  loaded: [] as number[],
}

const wasCached = script.cachedDataRejected === false
let saved: Omit<Cached, 'code'> | undefined = wasCached ? own : undefined

const flagsNow = (): number => process.getBuiltinModule('node:v8').cachedDataVersionTag()
const flagsAtStart = wasCached ? undefined : flagsNow()

function save(): void {
  // The next start would refuse a cache that is made while a flag of V8 is changed.
  if (flagsAtStart !== undefined && flagsAtStart !== flagsNow()) return
  const { saves = 0, modules: before = [] } = saved ?? {}
  const modules = [...new Set([...before, ...host.loaded])]
  if (saved && modules.length === before.length) return
  userCache.save(() => script.createCachedData(), { saves: saves + 1, modules })
  saved = { saves: saves + 1, modules }
}

if (!wasCached) {
  userCache.identify()
  setTimeout(save, SAVE_AFTER_MILLISECONDS).unref()
}
// A worker thread neither lets timers run nor is told of its end. It says when it has read its first block.
if (!wasCached || (own && own.saves < MOST_SAVES))
  process.on(BUNDLE_NAME === 'worker' ? 'warm' : 'exit', save)

export const result: unknown = script.runInThisContext()(
  require,
  import.meta.filename,
  import.meta.dirname,
  host,
)
