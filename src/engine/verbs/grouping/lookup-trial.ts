/** Keys are not looked up once more than this share of a block's are new. */
const MOST_NEW = 0.75
/** They are then still looked up in one of so many blocks, in case the input has changed. */
const BLOCKS_PER_TRIAL = 32

/** Whether it pays to find a block's equal keys, before the table of all groups does so anyway. */
export class LookupTrial {
  #blocksWithout = 0

  get pays(): boolean {
    return this.#blocksWithout === 0
  }

  /** After each block. */
  judge(newKeys: number, records: number): void {
    if (this.#blocksWithout > 0) this.#blocksWithout--
    else if (newKeys > MOST_NEW * records) this.#blocksWithout = BLOCKS_PER_TRIAL
  }
}
