import type { Options } from '../model/pipeline.ts'
import type { Input } from '../model/source.ts'
import { CR, LF, QUOTE } from '../system/ascii.ts'
import { blocksOf, quietText } from './text-style.ts'

/** Whether rows stand as the writer would put them: under LF, with no empty line, and no quotes but those needed. */
export async function hasWrittenRows(
  input: Input,
  options: Options,
  delimiter: string,
  signal?: AbortSignal,
): Promise<boolean> {
  const separator = delimiter.charCodeAt(0)
  let state: 'outside' | 'inside' | 'afterQuote' = 'outside'
  let isNeeded = false
  let previous = LF
  for await (const bytes of blocksOf(quietText(input, options), signal)) {
    if (state === 'outside' && !bytes.includes(QUOTE)) {
      if (bytes.includes(CR) || bytes.includes('\n\n') || (previous === LF && bytes[0] === LF)) return false
      previous = bytes.at(-1)!
      continue
    }
    for (let at = 0; at < bytes.length; previous = bytes[at++]) {
      const byte = bytes[at]
      if (state === 'inside') {
        if (byte === QUOTE) state = 'afterQuote'
        else isNeeded ||= byte === separator || byte === LF || byte === CR
      } else if (byte === QUOTE) {
        if (state === 'outside' && previous !== separator && previous !== LF) return false
        isNeeded = state === 'afterQuote'
        state = 'inside'
      } else if ((state === 'afterQuote' && !isNeeded) || byte === CR || (byte === LF && previous === LF))
        return false
      else state = 'outside'
    }
  }
  return state === 'outside' || isNeeded
}
