/** Takes a text apart that gives nothing but a template literal, so that its result can be written without joining it. */
import type { Script } from './text/script.ts'
import { soleExpressionOf } from './text/tree.ts'

export interface TemplateTexts {
  readonly literals: readonly string[]
  /** The same function, giving an array of the values that stand between those. */
  readonly values: string
}

export function splitTemplate(script: Script): TemplateTexts | undefined {
  const sole = soleExpressionOf(script)
  const node = sole?.body
  if (node?.type !== 'TemplateLiteral') return undefined
  const literals = node.quasis.map(({ value }) => value.cooked!)
  // The two halves of a character could meet.
  if (literals.slice(1, -1).includes('') || !literals.every((literal) => literal.isWellFormed()))
    return undefined
  const values = node.expressions.map((expression) => `(${script.textOf(expression)})`)
  return { literals, values: `${sole!.head}([${values.join(', ')}])` }
}
