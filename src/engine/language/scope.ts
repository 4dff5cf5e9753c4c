/**
 * From a stage's argument to a function:
 *
 *   text → Script, checked for mistakes (text/) → Traits (analysis/) → JavaScript (rewrite/), which calls runtime/
 *
 * warnings/ looks at the script before it runs, and the code shows it the first values.
 * Names are bound when the code is made, by what `Lookup` says of all the stages' texts together.
 */
import type { StageArgument } from '../model/pipeline.ts'
import type {
  Aggregation,
  AggregatorName,
  Outlined,
  Role,
  Scope,
  ScopeSetup,
  UserFunction,
  WindowFields,
} from '../model/scope.ts'
import { opaqueTraits, WHOLE_RECORD, type Traits } from '../model/traits.ts'
import { UNWATCHED, type Watch } from '../model/watch.ts'
import { messageOf, UsageError } from '../system/errors.ts'
import { wordsFor } from '../values/kinds.ts'
import { keysOf, setLayout } from '../values/layout.ts'
import { splitAggregation, splitWindow, type AggregationTexts } from './aggregation.ts'
import { needlesOf } from './analysis/needles.ts'
import { traitsOf } from './analysis/sharing.ts'
import { splitEqualities } from './equalities.ts'
import { isFunctionFile, loadFunction, readFunctionFile, type FunctionModule } from './function-file.ts'
import { argumentsOf, copyToGlobalObject } from './given-names.ts'
import { CALL_HELPERS, Calls } from './helpers/calls.ts'
import { Helpers, lodash } from './helpers/helpers.ts'
import { importModule } from './helpers/modules.ts'
import { isHelper } from './names.ts'
import { generate, type Generation } from './rewrite/generate.ts'
import { keepingLayouts } from './runtime/likeness.ts'
import { OPERATIONS, type Runtime } from './runtime/runtime.ts'
import { evaluatedAtFirstCall, evaluatedNow, withArguments } from './runtime/trial.ts'
import { Variables } from './runtime/variables.ts'
import { splitTemplate } from './templates.ts'
import { Lookup } from './text/lookup.ts'
import { checkScript } from './text/mistakes.ts'
import { selectionOf } from './text/record-parts.ts'
import { Script } from './text/script.ts'
import type { Situation } from './warnings/adviser.ts'
import { warnOfText } from './warnings/doubts/index.ts'
import { expectedFields } from './warnings/expected-fields.ts'
import { Judges } from './warnings/judges.ts'
import { guardingInput } from './warnings/lost-edits.ts'

type Call = UserFunction['call']
type AnyFunction = (...values: unknown[]) => unknown

export function createScope(setup: ScopeSetup): Scope {
  return new SharedScope(setup).watchedBy(UNWATCHED)
}

class SharedScope {
  readonly #setup: ScopeSetup
  readonly #sources = new Map<string, Script | FunctionModule>()
  readonly #lookup: Lookup
  readonly #helpers: Helpers
  readonly #runtime: Runtime
  /** The context's names that are on the global object, as they were for pxi 0.37. */
  readonly #globalContext: ReadonlySet<string>
  readonly #hasForeignCode: boolean
  #usesPaths = false

  constructor(setup: ScopeSetup) {
    const { context, modulePath, functions } = setup
    this.#setup = setup
    this.#helpers = new Helpers(setup)
    this.#globalContext = modulePath === undefined ? new Set() : copyToGlobalObject(context)
    const sources = functions.flatMap((source) => this.#readIfValid(source) ?? [])
    const scripts = sources.filter((source) => source instanceof Script)
    const hasModules = scripts.length < sources.length
    this.#hasForeignCode = hasModules || functions.some((source) => typeof source === 'function')
    this.#lookup = new Lookup(
      scripts,
      argumentsOf(setup.options),
      context,
      this.#hasForeignCode || modulePath !== undefined,
    )
    this.#runtime = {
      ...OPERATIONS,
      place: setup.place,
      variables: this.#createVariables(hasModules || this.#globalContext.size > 0),
      import: (name) => importModule(name, modulePath),
    }
  }

  watchedBy(watch: Watch): Scope {
    return {
      watchedBy: (other) => this.watchedBy(other),
      compile: async (source, role = 'value', subject = 'record') => {
        const compiled = await this.#compile(source, role, watch)
        if (subject === 'record') watch.expect(compiled.expects ?? [])
        return compiled
      },
      compileAggregation: (source, aggregators) => this.#compileAggregation(source, aggregators, watch),
      compileWindow: (source, aggregators) => this.#compileWindow(source, aggregators, watch),
      equalitiesIn: (argument) => {
        const source = this.#readIfValid(argument)
        return source instanceof Script ? splitEqualities(source, this.#lookup) : undefined
      },
      usesPaths: () => this.#usesPaths,
    }
  }

  async #compile(argument: StageArgument, role: Role, watch: Watch): Promise<UserFunction> {
    if (typeof argument === 'function')
      return foreign(argument as AnyFunction, role, 'it is not given as text')
    if (argument.trim() === '?')
      return {
        call: keysOfRecord,
        traits: { reads: WHOLE_RECORD, wholeBecause: 'it lists the keys', yields: 'other' },
      }
    const source = this.#read(argument)
    if (!(source instanceof Script)) {
      const { call, traits } = foreign(
        await loadFunction(source, this.#helpers.console),
        role,
        'it comes from a module',
      )
      return { call: this.#helpers.redirectingConsole(call), traits }
    }
    const situation = this.#situationOf(source, role, watch)
    this.#check(situation, [])
    const { call, traits } = await this.#compileScript(situation)
    const selects = role === 'result' || role === 'value' ? selectionOf(source, this.#lookup) : undefined
    const isPureTest = role === 'test' && !traits.impureBecause
    return {
      call: guardingInput(call, situation),
      traits: { ...traits, ...(selects && { selects }), ...(isPureTest && this.#shortcutsOf(source)) },
      expects: expectedFields(source, this.#lookup, role),
      template: role === 'result' && !traits.impureBecause ? await this.#compileTemplate(source) : undefined,
    }
  }

  #shortcutsOf(test: Script): Pick<Traits, 'needles' | 'calls'> {
    return {
      needles: needlesOf(test, this.#lookup),
      calls: test.nodes.some(({ type }) => type === 'CallExpression'),
    }
  }

  async #compileTemplate(script: Script): Promise<UserFunction['template']> {
    const texts = splitTemplate(script)
    return texts && { ...texts, values: await this.#compilePart(texts.values, script, UNWATCHED) }
  }

  async #compileAggregation(
    argument: StageArgument,
    known: readonly AggregatorName[],
    watch: Watch,
  ): Promise<Aggregation> {
    const { script, aggregators } = this.#readAggregation(argument, known, watch)
    const texts = splitAggregation(script, this.#lookup, aggregators)
    const compile = (text: string): Promise<UserFunction> =>
      this.#compileScript(this.#situationOf(new Script(text), 'reducer', UNWATCHED))
    const { call, traits } = await compile(texts.finish)
    const outlined = texts.order || traits.impureBecause !== undefined ? undefined : texts.outlined
    return {
      ...(await this.#compileParts(texts, script, watch)),
      finishHasEffects: traits.impureBecause !== undefined,
      compileOutlined:
        outlined &&
        (async () => ({
          ...outlined,
          valuesOf: (await compile(outlined.values)).call as Outlined['valuesOf'],
        })),
      finish(keys, results) {
        const record = call(keys, results)
        if (texts.order) setLayout(record as object, { order: texts.order })
        return record
      },
    }
  }

  async #compileWindow(
    argument: StageArgument,
    known: readonly AggregatorName[],
    watch: Watch,
  ): Promise<WindowFields> {
    const { script, aggregators } = this.#readAggregation(argument, known, watch)
    const texts = splitWindow(script, this.#lookup, aggregators)
    const inWords = namingCalls(watch, texts.calls)
    const fields = texts.fields.map(async ({ name, value, outline }) => ({
      name,
      call: (await this.#compileScript(this.#situationOf(new Script(value), 'reducer', inWords, script)))
        .call,
      traits: (await this.#compilePart(outline, script, watch)).traits,
    }))
    return { ...(await this.#compileParts(texts, script, watch)), fields: await Promise.all(fields) }
  }

  #readAggregation(
    argument: StageArgument,
    known: readonly AggregatorName[],
    watch: Watch,
  ): { script: Script; aggregators: string[] } {
    const script = typeof argument === 'string' ? this.#read(argument) : undefined
    if (!(script instanceof Script))
      throw new UsageError('aggregators need the text of an expression, not a function')
    const { args, context, assigned } = this.#lookup
    const isTaken = (name: string): boolean =>
      args.has(name) || Object.hasOwn(context, name) || assigned.has(name) || name in globalThis
    const aggregators = known.flatMap((each) =>
      typeof each === 'string' ? each : each.yields && isTaken(each.name) ? [] : each.name,
    )
    this.#check(this.#situationOf(script, 'value', watch), aggregators)
    return { script, aggregators }
  }

  /** Pure parts with the same text become one function, which need be called only once for a record. */
  async #compileParts(
    { keys, calls }: Pick<AggregationTexts, 'keys' | 'calls'>,
    whole: Script,
    watch: Watch,
  ): Promise<Pick<Aggregation, 'keys' | 'calls'>> {
    const firsts = new Map<string, Promise<UserFunction>>()
    const compile = async (text: string): Promise<UserFunction> => {
      const first = firsts.get(text)
      if (first && !(await first).traits.impureBecause) return first
      const part = this.#compilePart(text, whole, watch)
      firsts.set(text, part)
      return part
    }
    const compileAll = (parts: readonly string[]): Promise<UserFunction[]> => Promise.all(parts.map(compile))
    return {
      keys: await compileAll(keys),
      calls: await Promise.all(calls.map(async (each) => ({ ...each, args: await compileAll(each.args) }))),
    }
  }

  async #compilePart(text: string, whole: Script, watch: Watch): Promise<UserFunction> {
    const script = new Script(text)
    watch.expect(expectedFields(script, this.#lookup, 'value'))
    const part = await this.#compileScript(this.#situationOf(script, 'value', watch, whole))
    const selects = selectionOf(script, this.#lookup)
    return selects ? { ...part, traits: { ...part.traits, selects } } : part
  }

  #read(argument: string): Script | FunctionModule {
    const source =
      this.#sources.get(argument) ??
      (isFunctionFile(argument) ? readFunctionFile(argument) : new Script(argument))
    this.#sources.set(argument, source)
    return source
  }

  /** A path is no expression, and a real mistake is reported when its own stage is compiled. */
  #readIfValid(argument: StageArgument): Script | FunctionModule | undefined {
    try {
      return typeof argument === 'string' ? this.#read(argument) : undefined
    } catch (error) {
      if (error instanceof UsageError) return undefined
      throw error
    }
  }

  #createVariables(otherCodeMayLook: boolean): Variables {
    const { args, context, assigned, reachesGlobalObject } = this.#lookup
    // The engine needs the built-ins as they are. Unlike variables, they are not enumerable.
    const isPrivate = (name: string): boolean =>
      args.has(name) ||
      (Object.hasOwn(context, name) && !this.#globalContext.has(name)) ||
      Object.getOwnPropertyDescriptor(globalThis, name)?.enumerable === false
    const variables = new Variables((name) => (otherCodeMayLook || reachesGlobalObject) && !isPrivate(name))
    for (const name of assigned) {
      if (variables.isGlobal(name)) continue
      if (args.has(name)) variables.define(name, args.get(name))
      else if (Object.hasOwn(context, name)) variables.define(name, context[name])
      else if (Object.hasOwn(globalThis, name) && !isHelper(name))
        variables.define(name, Reflect.get(globalThis, name))
      else variables.declare(name)
    }
    return variables
  }

  #situationOf(script: Script, role: Role, watch: Watch, whole: Script = script): Situation {
    const { options, readsCells = false } = this.#setup
    return {
      script,
      whole,
      lookup: this.#lookup,
      role,
      watch,
      options,
      readsCells: readsCells && !options.numbers,
    }
  }

  #check(situation: Situation, aggregators: readonly string[]): void {
    checkScript({ ...situation, aggregators, verbs: this.#setup.verbs ?? [] })
    warnOfText({ ...situation, aggregators })
  }

  async #compileScript(situation: Situation): Promise<UserFunction> {
    const { script, role } = situation
    const lookup = this.#lookup
    const isReducer = role === 'reducer'
    const namesMeaning = (meaning: string): string[] =>
      script.free.filter((node) => lookup.meaningOf(script, node) === meaning).map((node) => node.name)
    const needsCalls = namesMeaning('helper').some((name) => CALL_HELPERS.includes(name))
    const calls = new Calls(needsCalls && Number(this.#setup.options.concurrency ?? 1) > 1)
    this.#usesPaths ||= namesMeaning('place').some((name) => name === '$key' || name === '$path')

    const traits = traitsOf(script, lookup, isReducer, this.#hasForeignCode)
    const form = !lookup.isShorthand(script) ? 'once' : isReducer ? 'reducer' : 'shorthand'
    const judges = new Judges(situation)
    let call: Call = this.#generate({ script, form, traits, judges, given: this.#valuesFor(script, calls) })
    if (form === 'once') {
      const evaluate = call as () => unknown
      call =
        script.isFunctionLiteral && !needsCalls
          ? await evaluatedNow(evaluate, script, isReducer)
          : evaluatedAtFirstCall(evaluate, script.awaits, isReducer)
    }
    if (needsCalls) call = calls.wrap(call, isReducer)
    if (namesMeaning('context').length > 0) {
      if (isValue(role) && !script.isFunctionLiteral) call = keepingLayouts(call)
      if (this.#setup.modulePath !== undefined) call = this.#helpers.redirectingConsole(call)
    }
    return { call: judges.ofRecords(call), traits }
  }

  #valuesFor(script: Script, calls: Calls): Map<string, unknown> {
    const lookup = this.#lookup
    const given = new Map<string, unknown>()
    const mayGainGlobals = lookup.hasOtherCode || lookup.reachesGlobalObject
    for (const node of script.free) {
      const { name } = node
      const meaning = lookup.meaningOf(script, node)
      if (meaning === 'argument') given.set(name, lookup.args.get(name))
      else if (meaning === 'helper') given.set(name, this.#helpers.valuesFor(calls)[name])
      else if (meaning === 'conversion') given.set(name, this.#helpers.conversion(name, mayGainGlobals))
      else if (meaning === 'lodash') given.set(name, name === '_' ? lodash() : lodash()[name])
      else if (meaning === 'global' && name === 'console') given.set(name, this.#helpers.console)
      // Other values are left to the global object, where the context's own functions may replace them.
      else if (
        meaning === 'context' &&
        (!this.#globalContext.has(name) || typeof lookup.context[name] === 'function')
      )
        given.set(name, lookup.context[name])
    }
    return given
  }

  #generate(generation: Pick<Generation, 'script' | 'form' | 'traits' | 'judges' | 'given'>): Call {
    const runtime = this.#runtime
    const isGlobalVariable = (name: string): boolean => runtime.variables.isGlobal(name)
    const lossy = Boolean(this.#setup.options.lossy)
    try {
      return generate({ ...generation, lookup: this.#lookup, runtime, isGlobalVariable, lossy })
    } catch (error) {
      // The parser knows syntax that this version of Node does not.
      throw new UsageError(`syntax error: ${messageOf(error)}`)
    }
  }
}

/** In a window's texts, `$results[0]` stands for an aggregator's call. Messages name the call. */
function namingCalls(watch: Watch, calls: AggregationTexts['calls']): Watch {
  const textOf = (_: string, index: string): string => calls[Number(index)].text
  return {
    ...UNWATCHED,
    sampleValues: () => watch.sampleValues(),
    get sampling() {
      return watch.sampling
    },
    warn: (warning) =>
      watch.warn({ ...warning, message: warning.message.replace(/\$results\[(\d+)\]/g, textOf) }),
  }
}

function isValue(role: Role): boolean {
  return role === 'value' || role === 'result'
}

function foreign(inner: AnyFunction, role: Role, reason: string): UserFunction {
  const call = isValue(role) ? keepingLayouts(inner) : inner
  return { call: withArguments(call, role === 'reducer'), traits: opaqueTraits(reason) }
}

function keysOfRecord(record: unknown): string[] {
  if (typeof record === 'object' && record !== null) return keysOf(record)
  throw new TypeError(`only objects and arrays have keys, found ${wordsFor(record)}`)
}
