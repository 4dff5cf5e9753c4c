import { visible } from '../../values/visible.ts'
import { type Palette, paletteFor } from '../paint.ts'
import type { Part } from './value-walk.ts'

export interface PrintOptions {
  /** A number of spaces, or the text of one level. */
  readonly indent?: number | string
  readonly color?: boolean
  /** Also escapes the control characters that JSON leaves bare, such as DEL and C1. */
  readonly terminal?: boolean
}

const NEEDS_ESCAPE = /["\\\x00-\x1f\ud800-\udfff]/

/** One level of indentation, by the rules of `JSON.stringify`: at most ten characters. */
export function indentText(indent: number | string | undefined): string {
  if (typeof indent !== 'number') return indent?.slice(0, 10) ?? ''
  return indent >= 1 ? ' '.repeat(Math.min(indent, 10)) : ''
}

function quote(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`
}

/** Gives each part of a value its text, with the comma and white space that come before it. */
export class Printer {
  #depth = 0
  readonly #indent: string
  readonly #palette: Palette | undefined
  readonly #terminal: boolean
  #previous: Part | undefined

  constructor({ indent, color, terminal = false }: PrintOptions) {
    this.#indent = indentText(indent)
    this.#palette = color ? paletteFor(true) : undefined
    this.#terminal = terminal
  }

  print(part: Part, text: string): string {
    const previous = this.#previous
    const isFirst = previous === 'startObject' || previous === 'startArray'
    this.#previous = part
    if (part === 'endObject' || part === 'endArray') {
      this.#depth--
      return (isFirst ? '' : this.#newLine()) + (part === 'endObject' ? '}' : ']')
    }
    const lead = this.#depth === 0 || previous === 'key' ? '' : (isFirst ? '' : ',') + this.#newLine()
    if (part === 'startObject' || part === 'startArray') {
      this.#depth++
      return lead + (part === 'startObject' ? '{' : '[')
    }
    let shown = part === 'key' || part === 'string' ? quote(text) : text
    if (this.#terminal) shown = visible(shown)
    if (this.#palette) shown = this.#palette[part === 'key' ? 'name' : part](shown)
    return part === 'key' ? lead + shown + (this.#indent ? ': ' : ':') : lead + shown
  }

  #newLine(): string {
    return this.#indent && '\n' + this.#indent.repeat(this.#depth)
  }
}
