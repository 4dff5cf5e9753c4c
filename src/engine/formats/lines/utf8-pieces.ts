/** Decodes reads that may be cut inside a character, for a format that is not made of lines. */
import { isUtf8 } from 'node:buffer'
import { isContinuationByte } from '../../system/bytes.ts'
import { HeldBytes } from './held-bytes.ts'

export class Utf8Pieces {
  /** Set at the first invalid byte. The text that was then given ends before it. */
  isDamaged = false
  readonly #held = new HeldBytes()

  get endsInsideCharacter(): boolean {
    return this.#held.length > 0
  }

  decode(fresh: Buffer): string {
    const bytes = this.#held.take(fresh)
    const whole = bytes.subarray(0, endOfWholeCharacters(bytes))
    this.#held.add(bytes.subarray(whole.length))
    if (isUtf8(whole)) return whole.toString()
    this.isDamaged = true
    const mended = Buffer.from(whole.toString())
    let end = 0
    while (end < whole.length && mended[end] === whole[end]) end++
    while (isContinuationByte(mended[end])) end--
    return whole.toString('utf8', 0, end)
  }
}

function endOfWholeCharacters(bytes: Buffer): number {
  let lead = bytes.length - 1
  while (lead > bytes.length - 4 && isContinuationByte(bytes[lead])) lead--
  const length = bytes[lead] >= 0xf0 ? 4 : bytes[lead] >= 0xe0 ? 3 : bytes[lead] >= 0xc0 ? 2 : 1
  return lead + length > bytes.length ? lead : bytes.length
}
