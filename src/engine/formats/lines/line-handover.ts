import type { Handover } from '../../model/format.ts'
import { LF } from '../../system/ascii.ts'

/** The handover of a reader whose boundaries all lie just after an LF. */
export function handoverAtLines({
  read,
  ...handover
}: Omit<Handover, 'readToBoundary'> & { read(bytes: Buffer): void }): Handover {
  return {
    ...handover,
    readToBoundary(bytes, from, atLeast) {
      let at = Math.min(Math.max(from, atLeast), bytes.length)
      read(bytes.subarray(from, at))
      while (at < bytes.length && !handover.boundary()) {
        const next = bytes.indexOf(LF, at) + 1 || bytes.length
        read(bytes.subarray(at, next))
        at = next
      }
      return at
    },
  }
}
