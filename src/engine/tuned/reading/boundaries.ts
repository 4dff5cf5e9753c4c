import type { Boundary } from '../../model/handover.ts'
import { LF, QUOTE, STAR } from '../../system/ascii.ts'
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
  const passedOver = bytes.subarray(from, Math.max(from, Math.min(atLeast, end) - 1))
  switch (boundary.kind) {
    case 'rows': {
      const skipped = before(passedOver, QUOTE).lastIndexOf(LF) + 1
      const found = calls.rowBoundary(from + skipped, atLeast, end, boundary.delimiter.charCodeAt(0))
      return found || (skipped && from + skipped)
    }
    case 'jsonElements':
      return calls.elementBoundary(from, atLeast, end)
    case 'jsonLines':
      return calls.valueBoundary(from, atLeast, end, from + before(passedOver, STAR).length)
    case 'lines':
    case 'pairs':
    case 'requests': {
      const text = bytes.subarray(from, end)
      const length = text.indexOf(LF, atLeast - from - 1) + 1 || text.lastIndexOf(LF) + 1
      return length && from + length
    }
  }
}

/** Node finds one byte several times as fast as the kernel, which so skips the text that can hide no boundary. */
function before(text: Buffer, byte: number): Buffer {
  const index = text.indexOf(byte)
  return index < 0 ? text : text.subarray(0, index)
}

export function isSameBoundary(left: Boundary, right: Boundary | undefined): boolean {
  return left === right || JSON.stringify(left) === JSON.stringify(right)
}
