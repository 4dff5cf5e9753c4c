/** Words the warnings about one text, and hands them to its stage's watch. */
import type { AnyNode } from 'acorn'
import type { Options } from '../../model/pipeline.ts'
import type { Role } from '../../model/scope.ts'
import type { Fix, Watch } from '../../model/watch.ts'
import { shortened } from '../../values/kinds.ts'
import type { Lookup } from '../text/lookup.ts'
import type { Script } from '../text/script.ts'

const LONGEST_QUOTATION = 100

/** A text, and all that bears on what is said about it. */
export interface Situation {
  readonly script: Script
  /** The stage's argument, of which `script` may be a part. */
  readonly whole: Script
  readonly lookup: Lookup
  readonly role: Role
  readonly watch: Watch
  readonly options: Options
  /** Whether the inputs' values are text that `--numbers` would convert, and it is not given. */
  readonly readsCells: boolean
}

export interface Advice {
  readonly kind: string
  /** What was seen. */
  readonly problem: string
  /** What to do, as a sentence without its full stop. */
  readonly remedy: string
  /** The remedy as new text for a node. */
  readonly rewrite?: readonly [node: AnyNode, text: string]
  readonly fix?: Fix
}

/** The remedy of writing `text` in place of the node. */
export function writing(node: AnyNode, text: string): Pick<Advice, 'remedy' | 'rewrite'> {
  return { remedy: `Write ${text}`, rewrite: [node, text] }
}

/** The node's text, for naming it in a message. */
export function quoted(node: AnyNode, { script }: Pick<Situation, 'script'>): string {
  return shortened(script.textOf(node), LONGEST_QUOTATION)
}

export function sentencesOf({ problem, remedy }: Advice): string {
  return `${problem}. ${remedy}`.replace(/\s*\n\s*/g, ' ')
}

export function giveAdvice(advice: Advice, situation: Situation): void {
  const fix = advice.fix ?? (advice.rewrite && textFix(advice.rewrite, situation))
  situation.watch.warn({ kind: advice.kind, message: sentencesOf(advice), ...(fix && { fix }) })
}

function textFix(
  [node, text]: NonNullable<Advice['rewrite']>,
  { script, whole }: Situation,
): Fix | undefined {
  const isSame = (each: AnyNode): boolean =>
    each.type === node.type && whole.textOf(each) === script.textOf(node)
  const place = script === whole ? node : whole.nodes.find(isSame)
  if (!place || whole.file !== undefined) return undefined
  return {
    argument: { old: whole.text, new: whole.text.slice(0, place.start) + text + whole.text.slice(place.end) },
  }
}
