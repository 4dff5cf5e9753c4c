/** What is wrong with a path, and at which index of its text. */
export class PathMistake extends Error {
  readonly index: number

  constructor(message: string, index: number) {
    super(message)
    this.index = index
  }
}
