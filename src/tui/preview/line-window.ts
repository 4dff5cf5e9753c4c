/**
 * Watches a stream of lines go by, and keeps only those around one of them.
 *
 * Lines are handled a block at a time, and as Latin-1, which costs no decoding. A block is cut into lines only if it
 * is kept in the end, or if a finder wants to look closer.
 */

import { LF } from '../../engine/system/ascii.ts'

/** How many lines are kept on each side, unless they are longer than this in all. */
const REACH = { lines: 500, bytes: 2 ** 22 }
/** A text of this size is made, searched and collected without leaving the processor's cache. */
const BLOCK = 2 ** 15

export interface Block {
  /** Whole lines, each with its line end, and a character for each byte. */
  readonly text: string
  /** The index of its first line. */
  readonly first: number
  readonly count: number
}

/** Is shown each block in turn. A line that it names replaces any before it, and with `isSettled` it looks no further. */
export type Finder = (block: Block) => { readonly index?: number; readonly isSettled: boolean }

export interface Window {
  readonly index: number
  readonly start: number
  readonly lines: string[]
  /** Whether later lines were seen. */
  readonly more: boolean
}

export function decoded(text: string): string {
  return Buffer.from(text, 'latin1').toString()
}

export class LineWindow {
  readonly #find: Finder
  #unfinished = ''
  #lines = 0
  #recent: Block[] = []
  #found: { index: number; blocks: Block[]; bytesAfter: number } | undefined
  #isSettled = false

  constructor(find: Finder) {
    this.#find = find
  }

  /** False once it has enough. */
  add(bytes: Buffer): boolean {
    for (let start = 0; start < bytes.length;) {
      // The line that a write has cut is a block of its own, since joining two texts would copy both.
      const last = this.#unfinished === '' ? bytes.lastIndexOf(LF, start + BLOCK) : -1
      const end = 1 + (last >= start ? last : bytes.indexOf(LF, start))
      const text = this.#unfinished + bytes.toString('latin1', start, end || bytes.length)
      this.#unfinished = end > 0 ? '' : text
      if (end > 0) this.#take(text)
      start = end || bytes.length
    }
    return !this.#isSettled || this.#wantsMore
  }

  /** `isAtEnd` says that the stream is over, so that a last line needs no line end. */
  finish(isAtEnd: boolean): Window | undefined {
    if (isAtEnd && this.#unfinished !== '') this.#take(`${this.#unfinished}\n`)
    if (!this.#found) return undefined
    const { index, blocks } = this.#found
    const lines = blocks.flatMap(({ text }) => text.slice(0, -1).split('\n'))
    const at = index - blocks[0].first
    const before = withinReach(lines.slice(0, at).reverse())
    const after = withinReach(lines.slice(at + 1))
    return {
      index,
      start: index - before,
      lines: lines.slice(at - before, at + 1 + after).map(decoded),
      more: index + 1 + after < this.#lines,
    }
  }

  get #wantsMore(): boolean {
    if (!this.#found) return false
    const { index, blocks, bytesAfter } = this.#found
    const last = blocks.at(-1)!
    return last.first + last.count <= index + REACH.lines && bytesAfter < REACH.bytes
  }

  #take(text: string): void {
    let count = 0
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++
    const block = { text, first: this.#lines, count }
    this.#lines += count
    if (this.#wantsMore) {
      this.#found!.blocks.push(block)
      this.#found!.bytesAfter += text.length
    }
    if (this.#isSettled) return
    const { index, isSettled } = this.#find(block)
    if (index !== undefined) this.#found = { index, blocks: [...this.#recent, block], bytesAfter: 0 }
    this.#isSettled = isSettled
    this.#recent.push(block)
    let [kept, bytes] = [this.#recent.length, 0]
    while (
      kept > 0 &&
      bytes < REACH.bytes &&
      this.#lines - (this.#recent[kept]?.first ?? this.#lines) < REACH.lines
    )
      bytes += this.#recent[--kept].text.length
    this.#recent = this.#recent.slice(kept)
  }
}

/** How many of these lines to keep, from the first. */
function withinReach(lines: readonly string[]): number {
  let [count, bytes] = [0, 0]
  while (count < Math.min(lines.length, REACH.lines) && bytes < REACH.bytes) bytes += lines[count++].length
  return count
}
