/** Tells a comment that was taken for the header from a header that starts with `#`, by the rows below it. */
import type { Warning } from '../../model/watch.ts'
import { excerpt } from '../wording.ts'

/** Only so many rows are looked at, since the tuned path waits for the verdict. */
const MAX_ROWS = 50

const looksNumeric = (cell: string): boolean => /^\s*[+-]?\.?\d/.test(cell)

export class CommentWatch {
  /** True once no later row can bring a warning. */
  isOver = false
  readonly #header: readonly string[]
  readonly #text: string
  #rows = 0
  #moreComments = false
  /** The first row that is no comment, if it could be a header. */
  #candidate: { readonly cells: readonly string[]; readonly text: string } | undefined

  constructor(header: readonly string[], text: string) {
    this.#header = header
    this.#text = text
  }

  take(cells: readonly string[], text: string): Warning | undefined {
    this.isOver = ++this.#rows >= MAX_ROWS
    if (this.#candidate) return this.#judge(this.#candidate.cells, cells)
    if (text.startsWith('#')) return void (this.#moreComments = true)
    const areNames = cells.every((cell, index) => !looksNumeric(cell) && (cell.trim() !== '' || index === 0))
    if (!areNames || new Set(cells).size < cells.length) return void (this.isOver = true)
    this.#candidate = { cells: [...cells], text }
    return this.#readsAsProse() && cells.length > 1 ? this.#warning() : undefined
  }

  /** Names do not go on after a comma and a space, as a sentence does. */
  #readsAsProse(): boolean {
    const [first, ...others] = this.#header
    return /^#+ \S+ \S/.test(first) && (this.#moreComments || others.every((name) => name.startsWith(' ')))
  }

  #judge(candidate: readonly string[], next: readonly string[]): Warning | undefined {
    this.isOver = true
    if (next.length !== candidate.length) return undefined
    const startsNumbers = next.some((cell, index) => looksNumeric(cell) && !isMissingMark(candidate[index]))
    return startsNumbers || next.length !== this.#header.length ? this.#warning() : undefined
  }

  #warning(): Warning {
    this.isOver = true
    return {
      kind: 'comment-as-header',
      message: `${excerpt(this.#text)} was read as the header, but ${excerpt(this.#candidate?.text ?? '')} looks like it; skip comments with --comment '#'`,
      fix: { options: { comment: '#' } },
    }
  }
}

function isMissingMark(cell: string): boolean {
  return /^(?:|[-.?]|n\/?a|nan|null|none)$/i.test(cell.trim())
}
