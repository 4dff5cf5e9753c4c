import type { Boundary } from '../../model/handover.ts'
import { LF } from '../../system/ascii.ts'
import type { Kernel } from '../kernel.ts'

/**
 * The address of the first record boundary at or after `atLeast`, or failing that of the last one before. It is 0
 * if none is certain. `from` must be a boundary of this kind.
 */
export function findBoundary(
  { calls, bytes }: Kernel,
  boundary: Boundary,
  from: number,
  atLeast: number,
  end: number,
): number {
  switch (boundary.kind) {
    case 'rows':
      return calls.rowBoundary(from, atLeast, end, boundary.delimiter.charCodeAt(0))
    case 'jsonElements':
      return calls.elementBoundary(from, atLeast, end)
    case 'jsonLines':
      return calls.valueBoundary(from, atLeast, end)
    case 'lines':
    case 'pairs': {
      const text = bytes.subarray(from, end)
      const length = text.indexOf(LF, atLeast - from - 1) + 1 || text.lastIndexOf(LF) + 1
      return length && from + length
    }
  }
}

export function isSameBoundary(left: Boundary, right: Boundary | undefined): boolean {
  return left === right || JSON.stringify(left) === JSON.stringify(right)
}
