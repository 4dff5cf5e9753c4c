import type { Part } from './value-walk.ts'

const COLORS: Partial<Record<Part, string>> = { key: '1;34', string: '32', number: '36', literal: '35' }
const NEEDS_ESCAPE = /["\\\x00-\x1f\ud800-\udfff]/

/** One level of indentation, by the rules of `JSON.stringify`: at most ten characters. */
export function indentText(indent: number | string | undefined): string {
  if (typeof indent !== 'number') return indent?.slice(0, 10) ?? ''
  return indent >= 1 ? ' '.repeat(Math.min(indent, 10)) : ''
}

export function quote(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`
}

/** Gives each part of a value its text, with the comma and white space that come before it. */
export class Printer {
  depth = 0
  readonly #indent: string
  readonly #color: boolean
  #previous: Part | undefined

  constructor(indent: string, color: boolean) {
    this.#indent = indent
    this.#color = color
  }

  print(part: Part, text: string): string {
    const previous = this.#previous
    const isFirst = previous === 'startObject' || previous === 'startArray'
    this.#previous = part
    if (part === 'endObject' || part === 'endArray') {
      this.depth--
      return (isFirst ? '' : this.#newLine()) + (part === 'endObject' ? '}' : ']')
    }
    const lead = this.depth === 0 || previous === 'key' ? '' : (isFirst ? '' : ',') + this.#newLine()
    if (part === 'startObject' || part === 'startArray') {
      this.depth++
      return lead + (part === 'startObject' ? '{' : '[')
    }
    const plain = part === 'key' || part === 'string' ? quote(text) : text
    const shown = this.#color ? `\x1b[${COLORS[part]}m${plain}\x1b[0m` : plain
    return part === 'key' ? lead + shown + (this.#indent ? ': ' : ':') : lead + shown
  }

  #newLine(): string {
    return this.#indent && '\n' + this.#indent.repeat(this.depth)
  }
}
