import type { Boundary } from '../../model/handover.ts'
import type { Kernel } from '../kernel.ts'

/**
 * The address of the first record boundary at or after `atLeast`, or failing that of the last one before. It is 0
 * if none is certain. `from` must be a boundary of this kind.
 */
export function findBoundary(
  { calls }: Kernel,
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
  }
}

export function isSameBoundary(left: Boundary, right: Boundary | undefined): boolean {
  return left === right || JSON.stringify(left) === JSON.stringify(right)
}
