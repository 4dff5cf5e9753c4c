import type { InputStyle } from '../../model/format.ts'
import type { Options } from '../../model/pipeline.ts'
import { Assembler } from '../../values/assembler.ts'
import { assemble } from './parse.ts'
import type { Scanner } from './scanner.ts'

/** Gathers what `--in-place` must know of a JSON input: its indent, and what writing it back would lose. */
export class StyleSurvey {
  /** If so, each value must go through `parse`, since `JSON.parse` hides repeated keys. */
  readonly needsEveryValue: boolean
  readonly #lossy: boolean
  #indent: string | undefined
  #wouldLose: string | undefined

  constructor(options: Options) {
    this.needsEveryValue = Boolean(options.inPlace)
    this.#lossy = Boolean(options.lossy)
  }

  parse(text: string): unknown {
    const assembler = new Assembler(this.#lossy)
    const value = assemble(text, assembler)
    if (assembler.sawRepeatedKey) this.#wouldLose = 'repeated keys'
    // Only an array or object can carry a spelling.
    if (typeof value === 'number' && String(value) !== text && !this.#lossy)
      this.#wouldLose = 'spelling of numbers'
    return value
  }

  noteIndent(text: string): void {
    this.#indent ??= /[\r\n]([ \t]+)\S/.exec(text)?.[1]
  }

  result({ sawComment, sawNonFinite }: Scanner): InputStyle {
    const wouldLose = sawComment ? 'comments' : sawNonFinite ? 'NaN or Infinity' : this.#wouldLose
    return { writerOptions: this.#indent ? { spaces: this.#indent } : {}, wouldLose }
  }
}
