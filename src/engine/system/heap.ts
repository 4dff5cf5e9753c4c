/**
 * V8 ends a process whose heap is full with a native stack trace, so whatever hoards asks here now and then, and
 * gives up shortly before. One very large allocation can still get there first, unless it is announced.
 */
import { IoError } from './errors.ts'

const MEGABYTE = 1024 * 1024
/** Below this, and without a flag that limits the heap, loading `node:v8` is not worth its time. */
const SMALL_HEAP = 96 * MEGABYTE
/** From about here on, V8 does little but collect. */
const FULLEST = 0.85
/** By default, at least this much of the heap's limit is for objects that last. */
const OLD_SHARE = 0.9

export interface Hoard {
  /** What holds the memory, with its verb: "the stages hold". */
  readonly subject: string
  /** Another way out than more memory, as the start of a sentence. */
  readonly advice?: string
  /** Bytes that are about to be needed. */
  readonly coming?: number
}

const STAGES: Hoard = { subject: 'the stages hold', advice: 'Keep less of each record with pick' }

/** Takes some microseconds, so it suits every block of input, or every thousand records. */
export function fullHeapError({ subject, advice, coming = 0 }: Hoard = STAGES): IoError | undefined {
  const asked = askedMegabytes()
  if (asked === undefined && process.memoryUsage().heapUsed + coming < SMALL_HEAP) return undefined
  const v8 = process.getBuiltinModule('node:v8')
  const heap = v8.getHeapStatistics()
  const young = v8.getHeapSpaceStatistics().find((space) => space.space_name === 'new_space')
  const allowed = asked ?? Math.round((OLD_SHARE * heap.heap_size_limit) / MEGABYTE)
  const lasting = heap.used_heap_size - (young?.space_used_size ?? 0)
  if (lasting + coming < FULLEST * allowed * MEGABYTE) return undefined
  const enough = Math.max(2 * allowed, Math.ceil((lasting + coming) / FULLEST / MEGABYTE))
  return new IoError(
    `out of memory: ${subject} nearly all of the ${allowed} MB that Node allows. ` +
      `${advice ? `${advice}, or allow` : 'Allow'} more with NODE_OPTIONS=--max-old-space-size=${enough}`,
  )
}

function askedMegabytes(): number | undefined {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ').replaceAll('_', '-')
  const last = (flag: string): number | undefined =>
    Number([...flags.matchAll(new RegExp(`--${flag}[= ]([\\d.]+)`, 'g'))].at(-1)?.[1]) || undefined
  const percentage = last('max-old-space-size-percentage')
  if (percentage === undefined) return last('max-old-space-size')
  const installed = process.getBuiltinModule('node:os').totalmem()
  const available = Math.min(installed, process.constrainedMemory() || installed)
  return Math.floor((available * percentage) / 100 / MEGABYTE)
}
