/** Ends the reading of an input, since nothing after a fault in XML can be trusted. */
export class XmlFault extends Error {
  /** Counted from the start of the document, from 1. */
  readonly line: number | undefined

  constructor(message: string, line?: number) {
    super(message)
    this.line = line
  }
}
