/** Texts that have a meaning in JavaScript, but cannot mean what they say. They keep it, and get a warning. */
import { giveAdvice } from '../adviser.ts'
import { CALLBACKS } from './callbacks.ts'
import { CONDITIONS } from './conditions.ts'
import type { Check } from './doubt.ts'
import { HABITS } from './habits.ts'
import { TOTALS } from './totals.ts'

export function warnOfText(check: Check): void {
  for (const [kind, doubt] of Object.entries({ ...HABITS, ...CONDITIONS, ...CALLBACKS, ...TOTALS })) {
    for (const node of check.script.nodes) {
      const advice = doubt(node, check)
      if (!advice) continue
      giveAdvice({ kind, ...advice }, check)
      break
    }
  }
}
