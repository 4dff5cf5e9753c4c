/**
 * V8 ends a process whose heap is full with a native stack trace, so a run gives up shortly before. One very large
 * allocation can still get there first.
 */
import { IoError } from './errors.ts'

const MEGABYTE = 1024 * 1024
/** Below this, loading `node:v8` is not worth its time. */
const SMALL_HEAP = 96 * MEGABYTE
/** From about here on, V8 does little but collect. */
const FULLEST = 0.85
/** By default, at least this much of the heap's limit is for objects that last. */
const OLD_SHARE = 0.9

export function fullHeapError(): IoError | undefined {
  if (process.memoryUsage().heapUsed < SMALL_HEAP) return undefined
  const v8 = process.getBuiltinModule('node:v8')
  const heap = v8.getHeapStatistics()
  const young = v8.getHeapSpaceStatistics().find((space) => space.space_name === 'new_space')
  const allowed = askedMegabytes() ?? Math.round((OLD_SHARE * heap.heap_size_limit) / MEGABYTE)
  if (heap.used_heap_size - (young?.space_used_size ?? 0) < FULLEST * allowed * MEGABYTE) return undefined
  return new IoError(
    `out of memory: the stages hold nearly all of the ${allowed} MB that Node allows. Keep less of each ` +
      `record with pick, or allow more with NODE_OPTIONS=--max-old-space-size=${2 * allowed}`,
  )
}

function askedMegabytes(): number | undefined {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ')
  const last = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1)
  return Number(last?.[1]) || undefined
}
