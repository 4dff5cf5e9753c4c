/** What the parsers of documents share: their faults, and the limits that they keep to. */
import { messageOf } from '../../system/errors.ts'
import { fullHeapError } from '../../system/heap.ts'
import { syntaxFault } from '../wording.ts'

const VALUES_PER_HEAP_CHECK = 2 ** 14

export class SyntaxFault extends Error {
  /** Into the document's text. */
  readonly offset: number

  constructor(message: string, offset: number) {
    super(message)
    this.offset = offset
  }
}

/** Called with the running count of a document's values, as it is read or written. Throws before V8 would give up. */
export function watchHeap(values: number): void {
  const error = values % VALUES_PER_HEAP_CHECK === 0 && tooLargeForHeap()
  if (error) throw error
}

/** `coming` is in bytes. */
export function tooLargeForHeap(coming = 0): Error | undefined {
  return fullHeapError({ subject: 'the document takes', advice: 'Split it into smaller ones', coming })
}

export function placeOf(text: string, offset: number): { linesBefore: number; column: number } {
  const end = Math.min(offset, text.length - 1)
  let [linesBefore, lineStart] = [0, 0]
  for (let at = text.indexOf('\n'); at >= 0 && at < end; at = text.indexOf('\n', lineStart)) {
    linesBefore++
    lineStart = at + 1
  }
  return { linesBefore, column: end - lineStart + 1 }
}

/** The report for whatever a parser threw. `text` ends in LF. */
export function faultText(format: string, error: unknown, text: string, firstLine: number): string {
  if (error instanceof RangeError && error.message.includes('call stack'))
    return `the document is nested too deeply for the ${format} parser, whatever --max-depth allows`
  if (!(error instanceof SyntaxFault)) return messageOf(error)
  const { linesBefore, column } = placeOf(text, error.offset)
  const lineStart = Math.min(error.offset, text.length - 1) - column + 1
  const line = text.slice(lineStart, text.indexOf('\n', lineStart))
  const report = syntaxFault(format, error.message, firstLine + linesBefore, column, line)
  // Such a line passes for text, so the fault shows only further down.
  const falseSpace = text.slice(0, lineStart).search(/(?:^[ -]*[\w.-]+:|^ *-|^ *)\xa0/m)
  if (falseSpace < 0 || line.includes('\xa0')) return report
  const above = firstLine + placeOf(text, falseSpace).linesBefore
  return `${report}; line ${above} has a no-break space (U+00A0), which only looks like a space`
}
