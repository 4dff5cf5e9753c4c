/** What a file's pages and rows may take in memory. A few bytes can stand for billions, in each of many columns. */
import { bombText, isBomb } from '../../io/packings/bomb-guard.ts'
import { maxRecordText, tooLarge } from '../wording.ts'

/** The bytes that a page takes in the file, and once it is decoded. */
export interface Holding {
  packed: number
  size: number
}

export class Allowance {
  /** Roughly what the lists and maps of the current row take. */
  rowSize = 0
  readonly #maxRecord: number
  readonly #all: Holding = { packed: 0, size: 0 }

  constructor(maxRecord: number) {
    this.#maxRecord = maxRecord
  }

  /** `holding` is now a page of these sizes. Throws an `Error` that gives the reason. */
  hold(holding: Holding, packed: number, size: number): void {
    const maxRecord = this.#maxRecord
    const all = this.#all
    all.packed += packed - holding.packed
    all.size += size - holding.size
    Object.assign(holding, { packed, size })
    if (Math.max(size, packed) > maxRecord)
      throw new Error(`a page of it is larger than ${maxRecordText(maxRecord)}; raise that limit to read it`)
    if (isBomb(size, packed, maxRecord)) throw new Error(`a page of it ${bombText(size)}`)
    if (isBomb(all.size, all.packed, maxRecord))
      throw new Error(`a page of each column together ${bombText(all.size)}`)
  }

  spendOnRow(size: number): void {
    this.rowSize += size
    if (this.rowSize > this.#maxRecord) throw new Error(tooLarge('row', this.#maxRecord))
    if (isBomb(this.rowSize, this.#all.packed, this.#maxRecord))
      throw new Error(`a row of it ${bombText(this.rowSize)}`)
  }
}
