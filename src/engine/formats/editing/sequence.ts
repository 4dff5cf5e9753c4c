/** Writes the texts of the results, with all that stood around their records in the input. */
import type { DocumentEditing } from '../../model/editing.ts'
import type { Originals } from './originals.ts'

export class Sequence {
  readonly #originals: Originals
  readonly #joints: Pick<DocumentEditing, 'separator' | 'needsLineEnd'>
  readonly #write: (text: string) => void
  /** Whether the last line gets its end is known only at the end. */
  #heldEnd = ''
  #previous: string | undefined
  #previousIndex: number | undefined = -1
  #count = 0
  /** What the latest text was before the edit, if it ended the input without a line end. */
  #unended: string | undefined

  constructor(
    originals: Originals,
    joints: Pick<DocumentEditing, 'separator' | 'needsLineEnd'>,
    write: (text: string) => void,
  ) {
    this.#originals = originals
    this.#joints = joints
    this.#write = write
  }

  get lineEnd(): string {
    return this.#originals.lineEnd ?? '\n'
  }

  /** `text` is what now stands for the header, if anything does. */
  addHeader(text: string | undefined): void {
    this.#write(this.#originals.opening + (text ?? ''))
    this.#heldEnd = text === undefined ? '' : this.#originals.header?.tail || this.lineEnd
    this.#previous = ''
  }

  /** `index` is that of the record whose place the text takes, if any. */
  add(text: string, index: number | undefined, original?: string): void {
    const originals = this.#originals
    // After the input has ended, results may come in any order, and what is loose keeps its distance from the top.
    const loose = originals.takeLoose(originals.hasEnded || index === undefined ? this.#count : index)
    const isNeighbour = index !== undefined && index - 1 === this.#previousIndex
    let before = this.#heldEnd + loose
    if (this.#previous === undefined) before = originals.opening + loose
    else if (!isNeighbour) {
      const mark = this.#joints.separator?.(loose || this.#previous, text) ?? ''
      before =
        (this.#count > 0 ? this.#heldEnd || this.lineEnd : this.#heldEnd) +
        loose +
        mark.replace('\n', this.lineEnd)
    }
    const frame = index === undefined ? undefined : originals.frameOf(index)
    this.#heldEnd = frame ? /\r?\n?$/.exec(frame.tail.slice(-2))![0] : this.lineEnd
    const rest = frame?.tail.slice(0, frame.tail.length - this.#heldEnd.length) ?? ''
    this.#write(before + (frame?.above ?? '') + text + rest)
    if (index !== undefined && !originals.hasEnded) originals.forgetBefore(index)
    this.#previous = text
    this.#previousIndex = index
    this.#unended = this.#heldEnd === '' ? original : undefined
    this.#count++
  }

  /** Not if the file already ended so, and either its last line or all above that is the same. */
  #needsLineEnd(last: string): boolean {
    const { needsLineEnd } = this.#joints
    if (!needsLineEnd?.(last)) return false
    const old = this.#unended
    if (old === undefined || !needsLineEnd(old)) return true
    const [lastLine, oldLastLine] = [last.lastIndexOf('\n'), old.lastIndexOf('\n')]
    return (
      old.slice(oldLastLine) !== last.slice(lastLine) && old.slice(0, oldLastLine) !== last.slice(0, lastLine)
    )
  }

  /** `endsWithLineEnd` tells of an input that was not read to its end. */
  end(endsWithLineEnd: boolean): void {
    const originals = this.#originals
    const closing = originals.hasEnded ? originals.takeLoose(Infinity) + originals.closing : ''
    if (this.#previous === undefined) return this.#write(originals.opening + closing)
    // An empty file that stays empty has no line to end.
    if (this.#previous === '' && this.#unended === '') return
    const isEnded =
      closing !== '' ||
      (originals.hasEnded ? originals.endsWithLineEnd : endsWithLineEnd) ||
      this.#needsLineEnd(this.#previous)
    if (isEnded) this.#write((this.#heldEnd || this.lineEnd) + closing)
  }
}
