/**
 * Lets generated code show its values to judges while the watch samples. Each place then costs one test of
 * `watch.sampling`, and a text with no such place does not ask for sampling at all.
 */
import type { AnyNode, AssignmentExpression, BinaryExpression } from 'acorn'
import type { UserFunction } from '../../model/scope.ts'
import { watchMatches } from '../../paths/unmatched.ts'
import { calledMethod, isDotChain, splitMembers, staticKey } from '../text/tree.ts'
import { giveAdvice, sentencesOf, type Situation } from './adviser.ts'
import { judgeOfValue } from './arguments.ts'
import { judgeOfRecord } from './lodash.ts'
import { judgeOfOperands, TURNED_INTO_TEXT, type Judge } from './operators.ts'

const WATCH = '$pxiWatch'
const JUDGES = '$pxiJudges'

/** For each place. One record may be a large document, or be compared with every row of a file. */
const MOST_JUDGEMENTS = 100_000

export class Judges {
  /** The names that the code needs in its closure. */
  readonly given: ReadonlyMap<string, unknown>
  readonly #situation: Situation
  readonly #places: ((a: unknown, b?: unknown) => void)[] = []

  constructor(situation: Situation) {
    this.#situation = situation
    this.given = new Map<string, unknown>([
      [WATCH, situation.watch],
      [JUDGES, this.#places],
    ])
  }

  /** Code that judges the operands `a` and `b` and ends with a comma, or else is empty. */
  ofOperands(node: BinaryExpression | AssignmentExpression): string {
    const judge = judgeOfOperands(node, this.#situation)
    if (!judge) return ''
    const guardsInput = this.#situation.watch.replacesInput && node.operator.startsWith('+')
    const needed = guardsInput
      ? `(${WATCH}.sampling || typeof a === 'object' || typeof b === 'object')`
      : undefined
    return this.#code(judge, 'a, b', needed)
  }

  /** The same for the value `a` of an expression. */
  ofValue(node: AnyNode): string {
    const judge = judgeOfValue(node, this.#situation)
    return judge ? this.#code(judge, 'a') : this.#ofListAddedTo(node)
  }

  /** `.tags.push("a")` forgives a record without the list, but it is a mistake if none has it. */
  #ofListAddedTo(node: AnyNode): string {
    const { script, lookup, watch } = this.#situation
    if (node.type !== 'MemberExpression' || !isDotChain(node)) return ''
    const call = script.parentOf(script.parentOf(node)!)
    const method = call && calledMethod(call)
    if (method?.receiver !== node || method.name === 'forEach' || !lookup.editsOf(script).includes(call!))
      return ''
    const list = script.textOf(node)
    const cancel = watch.warnUnless(() => ({
      kind: 'noListToAddTo',
      message: `no record has ${list}, so ${method.name}() changed nothing. To make it, write ${list} ??= []; ${script.textOf(call!)}`,
    }))
    return `a == null || ${JUDGES}[${this.#places.push(cancel) - 1}](), `
  }

  /** The code of a function that takes the root of a path to be edited, and whether the path matched in it. */
  ofPath(target: AnyNode): string {
    const { script, watch } = this.#situation
    const names = splitMembers(target).members.flatMap((member) => staticKey(member) ?? [])
    const note = watchMatches(watch, script.textOf(target), names)
    return `${JUDGES}[${this.#places.push((root, matched) => note(root, matched as boolean)) - 1}]`
  }

  /** For a text that is only the name of a lodash function. */
  ofRecords(call: UserFunction['call']): UserFunction['call'] {
    const { script, lookup, role, watch } = this.#situation
    const [name] = script.free
    const isBare =
      role === 'result' && script.text.trim() === name?.name && lookup.meaningOf(script, name) === 'lodash'
    const judge = isBare && judgeOfRecord(name.name, this.#situation)
    if (!judge) return call
    const place = this.#place(judge)
    return (record) => {
      if (watch.sampling) place(record)
      return call(record)
    }
  }

  #code(judge: Judge, values: string, needed = `${WATCH}.sampling`): string {
    return `${needed} && ${JUDGES}[${this.#places.push(this.#place(judge)) - 1}](${values}), `
  }

  #place(judge: Judge): (a: unknown, b?: unknown) => void {
    const { watch } = this.#situation
    watch.sampleValues()
    let left = MOST_JUDGEMENTS
    return (a, b) => {
      if (left-- <= 0 && !watch.replacesInput) return
      const advice = judge(a, b)
      if (!advice) return
      if (watch.replacesInput && advice.kind === TURNED_INTO_TEXT) watch.keepInput(sentencesOf(advice))
      else if (watch.sampling) giveAdvice(advice, this.#situation)
    }
  }
}
