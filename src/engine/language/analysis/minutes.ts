/** Tells a function that looks at its fields only as times, and not at their seconds, as `bucket(.ts, "5m")` does. */
import type { AnyNode, CallExpression, NewExpression } from 'acorn'
import { MINUTE } from '../../values/time/calendar.ts'
import { readPeriod } from '../../values/time/period.ts'
import type { Lookup } from '../text/lookup.ts'
import type { Script } from '../text/script.ts'
import { bare, isFunction, numberIn, staticKey, stringIn } from '../text/tree.ts'
import { isOrdinaryKey } from './values.ts'

/** Of `2024-05-01T10:00:`. */
const LENGTH_BEFORE_SECONDS = 17
const COARSE_GETTER = /^get(?:UTC)?(?:FullYear|Month|Date|Day|Hours|Minutes)$/
/** Literal text, and the directives that no second changes. */
const COARSE_FORMAT = /^(?:[^%]|%[-_0^]?[%aAbBCdDeFgGhHIjklmMpPqRuUVwWxyY])*$/

/** For a pure function. */
export function ignoresSeconds(script: Script, lookup: Lookup): boolean {
  if (lookup.hasOtherCode || lookup.reachesGlobalObject) return false
  const [own, ...others] = script.nodes.filter(isFunction)
  const parameter = own?.params.length === 1 && script.isResult(own) ? own.params[0] : undefined
  if (others.length > 0 || (own && parameter?.type !== 'Identifier')) return false
  const isRecord = (node: AnyNode): boolean =>
    lookup.isRecord(script, node) ||
    (node !== parameter &&
      node.type === 'Identifier' &&
      own !== undefined &&
      script.bindingOf(node)?.owner === own)
  const records = script.nodes.filter(isRecord)
  const uses = new Uses(script, lookup)
  return records.length > 0 && records.every((record) => uses.isCoarseField(record))
}

class Uses {
  readonly #script: Script
  readonly #lookup: Lookup

  constructor(script: Script, lookup: Lookup) {
    this.#script = script
    this.#lookup = lookup
  }

  isCoarseField(record: AnyNode): boolean {
    let field = record
    for (let member; (member = this.#memberOf(field)) && !this.#callOf(member.node); field = member.node)
      // An index or `length` looks inside the text.
      if (!isOrdinaryKey(member.name)) return false
    if (field === record) return false
    const date = this.#passedTo(field, 'Date', 1) ?? this.#passedTo(field, 'date', 1)
    return date ? this.#isCoarseDate(date) : this.#isCut(field) || this.#isRounded(field)
  }

  #isCoarseDate(date: AnyNode): boolean {
    const { name = '', node } = this.#memberOf(date) ?? {}
    const call = node && this.#callOf(node)
    if (!call) return this.#isRounded(date)
    return COARSE_GETTER.test(name) || (name === 'toISOString' && this.#isCut(call))
  }

  #isCut(text: AnyNode): boolean {
    const { name, node } = this.#memberOf(text) ?? {}
    const ends = name === 'slice' || name === 'substring' ? this.#callOf(node!)?.arguments : undefined
    return ends?.length === 2 && ends.every((end) => numberIn(end)! <= LENGTH_BEFORE_SECONDS)
  }

  #isRounded(time: AnyNode): boolean {
    const secondOf = (helper: string): string | undefined =>
      stringIn(this.#passedTo(time, helper, 2)?.arguments[1])
    const [format, step] = [secondOf('strftime'), secondOf('bucket')]
    if (format !== undefined) return COARSE_FORMAT.test(format)
    const period = step === undefined || !/[a-z]/.test(step) ? undefined : readPeriod(step)
    return period !== undefined && (period.unit !== 'time' || period.count % MINUTE === 0)
  }

  #memberOf(holder: AnyNode): { node: AnyNode; name: string } | undefined {
    const node = this.#script.userOf(holder)!
    const name =
      node.type === 'MemberExpression' && bare(node.object) === holder ? staticKey(node) : undefined
    return name === undefined ? undefined : { node, name }
  }

  #callOf(callee: AnyNode): CallExpression | undefined {
    const call = this.#script.userOf(callee)!
    return call.type === 'CallExpression' && bare(call.callee) === callee ? call : undefined
  }

  /** The call of this helper or constructor whose first argument is `value`. */
  #passedTo(value: AnyNode, name: string, count: number): CallExpression | NewExpression | undefined {
    const call = this.#script.userOf(value)!
    const [type, meaning] = name === 'Date' ? ['NewExpression', 'global'] : ['CallExpression', 'conversion']
    if (call.type !== type || !('callee' in call) || call.arguments.length !== count) return undefined
    const isMeant =
      this.#script.textOf(call.callee) === name &&
      this.#lookup.meaningAt(this.#script, call.callee) === meaning
    return isMeant && bare(call.arguments[0]) === value ? call : undefined
  }
}
