/** First in, first out, in constant time. `Array.prototype.shift` is linear on long arrays. */
export class Queue<Item> {
  #arriving: Item[] = []
  #leaving: Item[] = []

  get size(): number {
    return this.#arriving.length + this.#leaving.length
  }

  add(item: Item): void {
    this.#arriving.push(item)
  }

  first(): Item | undefined {
    return this.#leaving.length > 0 ? this.#leaving[this.#leaving.length - 1] : this.#arriving[0]
  }

  last(): Item | undefined {
    return this.#arriving.length > 0 ? this.#arriving[this.#arriving.length - 1] : this.#leaving[0]
  }

  take(): Item | undefined {
    if (this.#leaving.length === 0)
      [this.#leaving, this.#arriving] = [this.#arriving.reverse(), this.#leaving]
    return this.#leaving.pop()
  }

  clear(): void {
    this.#arriving = []
    this.#leaving = []
  }
}
