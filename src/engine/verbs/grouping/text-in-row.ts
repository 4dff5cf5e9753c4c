import type { KeySink } from '../../model/gathering.ts'

/** A field that is a text and still bytes of the input. */
export class TextInRow implements KeySink {
  /** Itself, or the field's value if that is anything else. */
  found: unknown
  #view: DataView = new DataView(new ArrayBuffer(0))
  #start = 0
  #end = 0
  #isWide = false

  value(value: unknown): void {
    this.found = value
  }
  text(view: DataView, start: number, end: number, isWide: boolean): void {
    this.found = end > start ? this : ''
    this.#view = view
    this.#start = start
    this.#end = end
    this.#isWide = isWide
  }
  writeTo(sink: Pick<KeySink, 'text'>): void {
    sink.text(this.#view, this.#start, this.#end, this.#isWide)
  }
}
