import { UsageError } from '../system/errors.ts'
import { loadPackage } from '../system/installation.ts'
import { visible } from '../values/visible.ts'

/** How much of a long line is shown on each side of the fault. */
const SHOWN = 50

/** A mistake at a known place in a stage's text. Its message shows the line with a caret below it. */
export class ExpressionError extends UsageError {
  /** The fault and its remedy in one line, without the place. */
  readonly summary: string
  /** The index of the fault in the text. */
  readonly offset: number
  /** From 1. */
  readonly line: number
  /** From 1, in characters. */
  readonly column: number

  constructor(source: { text: string; file?: string }, offset: number, problem: string, advice?: string) {
    const linesBefore = source.text.slice(0, offset).split('\n')
    const before = [...linesBefore.at(-1)!]
    const after = [...source.text.slice(offset).split(/\r?\n/, 1)[0]!]
    const place = [
      source.file,
      source.text.trimEnd().includes('\n') && `line ${linesBefore.length}`,
      `column ${before.length + 1}`,
    ]
    const left = shown(before.length > SHOWN ? ['…', ...before.slice(-SHOWN)] : before)
    const right = shown(after.length > SHOWN ? [...after.slice(0, SHOWN), '…'] : after)
    super(
      [
        `${problem} at ${place.filter(Boolean).join(', ')}`,
        `  ${left}${right}`,
        `  ${' '.repeat(widthOf(left))}^`,
        ...(advice ? [advice] : []),
      ].join('\n'),
    )
    this.summary = advice ? `${problem}. ${advice}` : problem
    this.offset = offset
    this.line = linesBefore.length
    this.column = before.length + 1
  }
}

function shown(characters: readonly string[]): string {
  return visible(characters.join('').replaceAll('\t', ' '))
}

function widthOf(text: string): number {
  return /^[ -~]*$/.test(text)
    ? text.length
    : loadPackage<{ default(text: string): number }>('string-width').default(text)
}
