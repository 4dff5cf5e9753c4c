/** The traits of one text, taken by itself. */
import {
  opaqueTraits,
  pathsOf,
  startsWith,
  type FieldPath,
  type Form,
  type Traits,
} from '../../model/traits.ts'
import { isUntouched } from '../rewrite/built-ins.ts'
import type { Lookup } from '../text/lookup.ts'
import type { Script } from '../text/script.ts'
import { isFunction, isLoop } from '../text/tree.ts'
import { call } from './calls.ts'
import { evaluate } from './expressions.ts'
import { Interpreter } from './interpreter.ts'
import { runProgram } from './statements.ts'
import {
  DATA,
  formOf,
  isCallable,
  isRecord,
  NOTHING,
  optionsOf,
  RECORD,
  Unclear,
  type Changes,
  type Value,
} from './values.ts'

export interface Analysis {
  readonly traits: Traits
  readonly readsShared: boolean
  /** It may change objects that it did not make, beyond the top level of its record. */
  readonly mutates: boolean
  readonly changesRecord: boolean
  /** A helper such as `$index`, of which `traits` say nothing. */
  readonly usesPlace?: string
}

/** The nodes of which a text that only moves values can be made. */
const MOVING =
  /^(?:Program|Identifier|Literal|Property|ObjectPattern|Variable\w+|\w*Function\w+|(?:This|Member|Chain|Parenthesized|Object|Array)Expression|(?:Expression|Block|Return|Empty)Statement)$/

export function analyse(script: Script, lookup: Lookup, isReducer: boolean): Analysis {
  try {
    const { run, result } = interpret(script, lookup, isReducer)
    const traits = conclude(result, run)
    const { readsShared, changes, innerChanges, usesPlace } = run.findings
    const mutates = run.findings.mutates || innerChanges.origins.length > 0
    const hasVisibleVariables = script.bindings.some(
      ({ name, hoisted, owner }) =>
        hoisted &&
        owner === script.program &&
        (mutates || lookup.reachesGlobalObject || lookup.isUsedElsewhere(script, name)),
    )
    if (hasVisibleVariables) throw new Unclear('other code can reach its variables')
    const changesRecord = !changes.isEmpty || innerChanges.keys.size > 0
    return { traits, readsShared, mutates, changesRecord, usesPlace }
  } catch (error) {
    // A RangeError is the stack, on a text that is nested very deeply.
    if (!(error instanceof Unclear || error instanceof RangeError)) throw error
    return { traits: opaqueTraits(error.message), readsShared: true, mutates: true, changesRecord: true }
  }
}

function interpret(script: Script, lookup: Lookup, isReducer: boolean): { run: Interpreter; result: Value } {
  const args = { values: isReducer ? [DATA, RECORD] : [RECORD], further: NOTHING }
  if (!lookup.isShorthand(script)) {
    const run = new Interpreter(script, lookup, 'setup', { evaluate, call })
    const value = runProgram(run)
    run.phase = 'call'
    if (isCallable(value)) return { run, result: run.call(value, args) }
  }
  const run = new Interpreter(script, lookup, 'call', { evaluate, call })
  const value = runProgram(run)
  if (isCallable(value)) return { run, result: run.call(value, args) }
  run.findings.noteCallable(value)
  return { run, result: value }
}

function conclude(result: Value, run: Interpreter): Traits {
  const { findings, script } = run
  if (script.awaits) findings.impure('it is asynchronous')
  if (findings.innerChanges.mayReachElsewhere(findings.changes))
    findings.mutation('it changes an array or object in place')
  const handedOn = handingOn(result, run)
  if (!handedOn) {
    run.consume(result)
    if (findings.innerChanges.keys.size > 0) findings.impure('it changes a value inside the record')
    if (!findings.changes.isEmpty) {
      findings.read([], 'it changes the record in a way that varies, or does not yield it')
      findings.impure('it changes the record')
    }
  }
  if (findings.mayCallData && findings.mayHoldFunctions)
    findings.read([], 'its value may be a function of the record')
  const { wholeBecause, impureBecause } = findings
  const form = formOf(result)
  const carries = handedOn || impureBecause ? [] : findings.carries()
  const skims = impureBecause || !isUntouched(run.lookup) ? [] : findings.skims()
  return {
    reads: findings.reads(),
    ...(wholeBecause && { wholeBecause }),
    ...(impureBecause && { impureBecause }),
    ...(handedOn ?? { yields: 'other' }),
    ...(form && onlyMoves(form, run) && { form }),
    ...(carries.length > 0 && { carries }),
    ...(skims.length > 0 && { skims }),
  }
}

type HandingOn = Pick<Traits, 'yields' | 'changedKeys' | 'changesVary' | 'copiesSpellings'>

function handingOn(result: Value, { findings, script }: Interpreter): HandingOn | undefined {
  if (findings.mutates || findings.echoes) return undefined
  const { keys: innerKeys } = findings.innerChanges
  if (innerKeys.size > 0) {
    const changedKeys = [...new Set([...findings.changes.keys.keys(), ...innerKeys])]
    // Where such a key holds a number, nothing is changed, and its spelling must stay.
    return isRecord(result) && findings.changes.isRegular && addsKeysInOrder(findings.changes, script)
      ? { yields: 'edited', changedKeys, changesVary: true, copiesSpellings: true }
      : undefined
  }
  const options = optionsOf(result)
  if (findings.changes.isEmpty && options.some(isRecord))
    return options.every((each) => isRecord(each) || each.kind === 'nothing')
      ? { yields: 'record' }
      : undefined
  const isCopy = result.kind === 'copy' && findings.changes.isEmpty
  const changes = isCopy ? result.changes : isRecord(result) ? findings.changes : undefined
  return changes?.isRegular ? { yields: 'edited', changedKeys: [...changes.keys.keys()] } : undefined
}

/** Whether the keys that a call adds come in the order in which the analysis met them. */
function addsKeysInOrder({ varies, keys, repeatsKey }: Changes, script: Script): boolean {
  const { nodes } = script
  if (!varies || keys.size === 1) return true
  return (
    !repeatsKey && !nodes.some(isLoop) && nodes.every((node) => !isFunction(node) || script.isResult(node))
  )
}

/** Whether nothing else happens that could throw, and no field lies inside another. */
function onlyMoves(form: Form, { findings, script }: Interpreter): boolean {
  if (findings.impureBecause || findings.wholeBecause || findings.computes) return false
  const paths = pathsOf(form)
  const isInside = (path: FieldPath): boolean =>
    paths.some((each) => each.length < path.length && startsWith(path, each))
  const leadsToField = (path: FieldPath): boolean => paths.some((each) => startsWith(each, path))
  return (
    !paths.some(isInside) &&
    findings.visited.every(leadsToField) &&
    script.nodes.every((node) => MOVING.test(node.type))
  )
}
