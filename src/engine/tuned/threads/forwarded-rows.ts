/**
 * The `rows` exchange, for stages that only the main thread may run. A worker scans a block and tries the leading
 * filters. It puts the rows that pass where its output would go, each batch after a short header. Rows only point
 * into the block, which lies in shared memory, so the main thread can handle them as if it had scanned them itself.
 */
import type { ByteBuffer } from '../../io/byte-buffer.ts'
import { RESERVED, ROW_DROPPED, ROW_NEXT, ROWS_AREA } from '../abi.ts'
import type { Kernel } from '../kernel.ts'
import type { Batch, HandleRows, Try } from '../row-handlers.ts'

/** The fields of `Batch` and the size of the rows, rounded up so that rows stay aligned. */
const HEADER_SIZE = 32
/** The main thread's arena is the first. */
const MAIN_ROWS = RESERVED + ROWS_AREA
/** Rows that are this many times smaller than their input need little of it. */
const SPARSE = 8
const CACHE_LINE = 64
const FETCHED = new Int32Array(1)

export function forwarding(
  { words, calls }: Kernel,
  output: ByteBuffer,
  batch: Batch,
  passes: Try | undefined,
): HandleRows {
  return (first, rowsEnd) => {
    // All are tried before any is changed, since decoding their strings walks from row to row.
    if (passes)
      for (let row = first; row < rowsEnd; row = words[(row + ROW_NEXT) >> 2])
        if (!mayPass(passes, row)) words[(row + ROW_DROPPED) >> 2] = 1

    if (output.limit - output.at < HEADER_SIZE + rowsEnd - first) output.flush()
    const start = output.at + HEADER_SIZE
    let size = 0
    // Rows that pass one after another are copied together.
    let uncopied = first
    for (let row = first, next; row < rowsEnd; row = next) {
      next = words[(row + ROW_NEXT) >> 2]
      if (!words[(row + ROW_DROPPED) >> 2]) {
        words[(row + ROW_NEXT) >> 2] = MAIN_ROWS + size + next - uncopied
        continue
      }
      if (row > uncopied) calls.copyBytes(start + size, uncopied, row)
      size += row - uncopied
      uncopied = next
    }
    calls.copyBytes(start + size, uncopied, rowsEnd)
    size += rowsEnd - uncopied
    if (size === 0) return
    words.set([batch.start, batch.end, batch.firstLine, batch.firstIndex, size], output.at >> 2)
    output.at = start + size
  }
}

function mayPass(passes: Try, row: number): boolean {
  try {
    return passes(row) !== undefined
  } catch {
    // The stage will throw again on the main thread, and be reported.
    return true
  }
}

/** Reads the bytes into this core's cache in one sweep, where the rows would each wait for theirs. */
function fetchInput(words: Int32Array, start: number, end: number): void {
  let fetched = 0
  for (let at = start >> 2; at < end >> 2; at += CACHE_LINE >> 2) fetched ^= words[at]
  // Or V8 would drop the loop.
  FETCHED[0] = fetched
}

/** Copies each batch to where the main thread's own rows would lie. */
export function* forwardedBatches(
  { words, calls }: Kernel,
  from: number,
  to: number,
): Generator<{ batch: Batch; rowsEnd: number }> {
  for (let at = from; at < to;) {
    const [start, end, firstLine, firstIndex, size] = words.subarray(at >> 2, (at + HEADER_SIZE) >> 2)
    at += HEADER_SIZE + size
    calls.copyBytes(MAIN_ROWS, at - size, at)
    if (size * SPARSE > end - start) fetchInput(words, start, end)
    yield { batch: { start, end, firstLine, firstIndex }, rowsEnd: MAIN_ROWS + size }
  }
}
