/**
 * Runs a text on descriptions of values (values.ts) in place of values, to find what it reads and does.
 *
 * It stands on one rule: a value from the record is either followed exactly, as a `field`, a `copy` or an item, or
 * passed to `consume`, which notes all of it as read. Unknown code thus spoils purity, but reads only what it is given.
 * Both sides of a branch are run and a loop is run once. That is enough because a variable that is assigned more
 * than once holds only consumed values. Calls of the text's own functions are run in place.
 */
import type { AnyNode, Identifier } from 'acorn'
import { isIndexKey } from '../../values/layout.ts'
import type { Lookup } from '../text/lookup.ts'
import type { Binding, Script } from '../text/script.ts'
import { Findings } from './findings.ts'
import { isConstant } from './pure-names.ts'
import {
  DATA,
  isCallable,
  isOrdinaryKey,
  isRecord,
  listIn,
  NOTHING,
  NUMBER,
  optionsOf,
  partOf,
  PRIMITIVE,
  RECORD,
  Unclear,
} from './values.ts'
import type { Arguments, Frame, Phase, Value } from './values.ts'

/** The parts that recur into each other, given by analyse.ts so that the modules need not. */
export interface Semantics {
  evaluate(node: AnyNode, run: Interpreter): Value
  call(callee: Value, args: Arguments, run: Interpreter): Value
}

/** Bounds the work on functions that call each other many times over. */
const MOST_CALLS = 200

export class Interpreter {
  readonly script: Script
  readonly lookup: Lookup
  readonly findings = new Findings()
  phase: Phase
  frame: Frame
  readonly #semantics: Semantics
  readonly #temporaries = new Map<string, Binding>()
  readonly #callers: Frame[] = []
  #branches = 0
  #calls = 0

  constructor(script: Script, lookup: Lookup, phase: Phase, semantics: Semantics) {
    this.script = script
    this.lookup = lookup
    this.phase = phase
    this.frame = { outer: undefined, phase, variables: new Map(), returned: [] }
    this.#semantics = semantics
  }

  evaluate(node: AnyNode): Value {
    return this.#semantics.evaluate(node, this)
  }

  call(callee: Value, args: Arguments): Value {
    return this.#semantics.call(callee, args, this)
  }

  /** Whether the code being run is reached exactly once in each call that does not throw. */
  get isCertain(): boolean {
    return (
      this.#branches === 0 && [...this.#callers, this.frame].every((frame) => frame.returned.length === 0)
    )
  }

  /** Runs code that may be skipped or repeated. */
  branch<Result>(run: () => Result): Result {
    this.#branches++
    const result = run()
    this.#branches--
    return result
  }

  inFrame<Result>(outer: Frame, run: (frame: Frame) => Result): Result {
    if (++this.#calls > MOST_CALLS) throw new Unclear('it is recursive, or makes too many calls to follow')
    this.#callers.push(this.frame)
    this.frame = { outer, phase: this.phase, variables: new Map(), returned: [] }
    const result = run(this.frame)
    this.frame = this.#callers.pop()!
    return result
  }

  fresh(): Value {
    return { kind: 'fresh', phase: this.phase }
  }

  /** The value may be looked at in any way, or kept. */
  consume(value: Value): Value {
    const { findings } = this
    switch (value.kind) {
      case 'field':
        findings.read(value.path)
        return DATA
      case 'data':
        if (value.itemOf) findings.read(value.itemOf)
        return value
      case 'fresh':
        if (value.itemsOf) findings.read(value.itemsOf)
        return value
      case 'copy':
        findings.read([], 'it uses a copy of the whole record')
        return this.fresh()
      case 'either':
        for (const option of value.options) this.consume(option)
        return DATA
      case 'builtIn':
        if (value.name === 'env') findings.readsShared = true
        else findings.foreign(`it uses ${value.name}`)
        if (value.name === 'select' || value.name === 'filter') findings.read([])
        findings.echoes ||= value.name === 'echo'
        return DATA
      case 'closure':
      case 'selector':
        findings.foreign('it hands a function on')
        this.callBack(value)
        return DATA
      default:
        return value
    }
  }

  use(node: AnyNode): Value {
    return this.consume(this.evaluate(node))
  }

  /** Only its truth or type matters, which no missing field changes for the record. */
  test(value: Value): void {
    for (const option of optionsOf(value))
      if (!isRecord(option) && option.kind !== 'copy') this.consume(option)
  }

  /** A function is called any number of times, with data. Anything else is consumed. */
  callBack(value: Value, first: Value = DATA): void {
    const args = { values: first === DATA ? [] : [first], further: DATA }
    if (isCallable(value)) this.branch(() => this.consume(this.call(value, args)))
    else this.consume(value)
  }

  /** One of several values. */
  join(values: readonly Value[]): Value {
    const options = [...new Set(values.flatMap(optionsOf))]
    if (options.length <= 1) return options[0] ?? NOTHING
    if (options.some((each) => isRecord(each) || each.kind === 'copy' || isCallable(each)))
      return { kind: 'either', options }
    const consumed = options.map((option) => this.consume(option))
    if (consumed.every((each) => each.kind === 'primitive' || each.kind === 'nothing')) return PRIMITIVE
    return consumed.every((each) => each.kind === 'fresh' && each.phase === this.phase) ? this.fresh() : DATA
  }

  member(holder: Value, key: string | undefined): Value {
    if (holder.kind === 'field' && isOrdinaryKey(key)) {
      const path = [...holder.path, key]
      this.findings.visited.push(path)
      return { kind: 'field', path }
    }
    this.findings.computes = true
    if (holder.kind === 'field' && holder.path.length > 0 && key === 'length') {
      this.findings.read([...holder.path, key])
      return DATA
    }
    if (holder.kind === 'fresh' && holder.itemsOf && key === 'length') return DATA
    if (holder.kind === 'data' && holder.itemOf && isOrdinaryKey(key)) {
      this.findings.skimItems(holder.itemOf, key)
      return partOf(holder)
    }
    if (listIn(holder) && key !== undefined && isIndexKey(key)) return this.itemIn(holder)
    if (holder.kind === 'copy' && isOrdinaryKey(key)) {
      this.consume(this.member(RECORD, key))
      return DATA
    }
    if (holder.kind === 'builtIn' && holder.name === 'env') return PRIMITIVE
    if (holder.kind === 'builtIn' && key !== undefined) return builtIn(`${holder.name}.${key}`)
    if (isRecord(holder))
      this.findings.read(
        [],
        key === undefined ? 'it computes a key of the record' : `it uses "${key}" of the record`,
      )
    this.consume(holder)
    return key === undefined || key in Object.prototype ? DATA : partOf(holder)
  }

  /** What stands for any item of the value, which is taken apart. `item` says what else is known of it. */
  itemIn(value: Value, item = partOf(value)): Value {
    const itemOf = listIn(value)
    if (itemOf) this.findings.skimItems(itemOf)
    else this.consume(value)
    return itemOf ? { ...item, kind: 'data', itemOf } : item
  }

  readName(node: Identifier): Value {
    const { findings, lookup, script } = this
    const { name } = node
    const binding = this.bindingOf(node)
    if (binding) return this.#readVariable(binding)
    switch (lookup.meaningOf(script, node)) {
      case 'record':
        return RECORD
      case 'place':
        if (this.phase === 'setup' || name === '$key' || name === '$path') findings.impure(`it uses ${name}`)
        else findings.usesPlace ??= name
        return name === '$path' ? this.fresh() : PRIMITIVE
      case 'argument':
        if (typeof lookup.args.get(name) === 'number') return NUMBER
        if (typeof lookup.args.get(name) !== 'object') return PRIMITIVE
        findings.readsShared = true
        return DATA
      case 'lodash':
        return builtIn(name === '_' ? name : `_.${name}`)
      case 'global':
        if (name === 'eval' || name === 'arguments') throw new Unclear(`it uses ${name}`)
        return name === 'undefined' ? NOTHING : builtIn(name)
      case 'helper':
        return builtIn(name)
      case 'conversion':
        if (lookup.reachesGlobalObject) findings.foreign(`a stage may set the global ${name}`)
        return builtIn(`helper:${name}`)
      case 'context':
        findings.foreign(`it uses ${name} from the context`)
        return DATA
      default:
        findings.foreign(`it uses the global variable ${name}`)
        return DATA
    }
  }

  /** The declared variable or the temporary of this name. */
  bindingOf(node: Identifier): Binding | undefined {
    const { lookup, script } = this
    const { name } = node
    if (lookup.meaningAt(script, node) !== 'temporary') return script.bindingOf(node)
    const reassigned = script.free.filter((each) => each.name === name && script.written.has(each)).length > 1
    if (!this.#temporaries.has(name))
      this.#temporaries.set(name, { name, owner: script.program, hoisted: false, reassigned })
    return this.#temporaries.get(name)
  }

  declare(binding: Binding, value: Value): void {
    const isOnlyValue = !binding.reassigned && (!binding.hoisted || this.isCertain)
    if (!isOnlyValue) this.consume(value)
    this.frame.variables.set(binding, isOnlyValue ? value : DATA)
  }

  assignName(node: Identifier, value: Value): void {
    const binding = this.bindingOf(node)
    const isFirstOfTemporary =
      binding && this.#temporaries.get(node.name) === binding && !this.#frameOf(binding)
    if (isFirstOfTemporary) return this.declare(binding, value)
    if (this.lookup.isRecord(this.script, node)) throw new Unclear('it replaces the record')
    this.consume(value)
    if (binding) this.#readVariable(binding)
    else this.findings.foreign(`it assigns the global variable ${node.name}`)
  }

  #frameOf(binding: Binding): Frame | undefined {
    let frame: Frame | undefined = this.frame
    while (frame && !frame.variables.has(binding)) frame = frame.outer
    return frame
  }

  #readVariable(binding: Binding): Value {
    const frame = this.#frameOf(binding)
    if (!frame) throw new Unclear(`it may use ${binding.name} before that has its value`)
    const value = frame.variables.get(binding)!
    if (frame.phase === this.phase) return value
    if (binding.reassigned) this.findings.impure(`it keeps state in ${binding.name}`)
    this.findings.readsShared ||= optionsOf(value).some(
      (each) => each.kind === 'fresh' || each.kind === 'data',
    )
    return value
  }
}

function builtIn(name: string): Value {
  return isConstant(name) ? PRIMITIVE : { kind: 'builtIn', name: name === 'process.env' ? 'env' : name }
}
