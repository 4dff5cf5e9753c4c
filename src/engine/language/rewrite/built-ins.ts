/** What the rules that put quick versions in place of JavaScript's own functions share. */
import type { AnyNode } from 'acorn'
import type { Lookup } from '../text/lookup.ts'

const MAY_CHANGE = /[pP]rototype|__proto__|constructor|\brequire\b|\bimport\b|\bSymbol\b/

/** Whether no code of the run can have changed the built-in objects or their methods. */
export function isUntouched({ scripts, hasOtherCode, reachesGlobalObject }: Lookup): boolean {
  return !hasOtherCode && !reachesGlobalObject && !scripts.some(({ text }) => MAY_CHANGE.test(text))
}

/** The argument of a call that has just one. */
export function onlyOf([first, second]: readonly AnyNode[]): AnyNode | undefined {
  return second || first?.type === 'SpreadElement' ? undefined : first
}
