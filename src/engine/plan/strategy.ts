/** Decides, from what the stages read and yield, how little of each record must become a JavaScript value. */
import type { RowStyle } from '../model/handover.ts'
import {
  isAssembled,
  pathsFor,
  pathsOf,
  WHOLE_RECORD,
  type FieldPath,
  type Form,
  type Unnesting,
} from '../model/traits.ts'
import type { PlannedStage } from './stages.ts'

export type Strategy =
  Copy | Carry | Splice | Rename | Match | Extend | Gather | Hold | Screen | Prune | Whole

/** The first `tests` stages only keep or drop records. What passes them is copied to the output, whole or as `form` says. */
export interface Copy {
  readonly kind: 'copy'
  readonly reads: readonly FieldPath[]
  readonly tests: number
  readonly form: Form | undefined
  /** The form holds only where these are absent. */
  readonly absent: readonly FieldPath[]
}

/** The first `tests` stages are filters, and the last one computes. Strings that it only `carries` stay bytes. */
export interface Carry {
  readonly kind: 'carry'
  readonly reads: readonly FieldPath[]
  readonly tests: number
}

/** The stages filter and edit. The record's bytes are copied, with the changed keys written anew. */
export interface Splice {
  readonly kind: 'splice'
  readonly reads: readonly FieldPath[]
  readonly changedKeys: readonly string[]
  /** Those of them that are deleted from a flat record. */
  readonly removedKeys: readonly string[]
}

/** The first `tests` stages are filters, and the last one gives top-level keys new names. The values are copied. */
export interface Rename {
  readonly kind: 'rename'
  readonly reads: readonly FieldPath[]
  readonly tests: number
  readonly newNames: ReadonlyMap<string, string>
}

/** A join ends the stages, after at most one that only moves fields. Its match's texts are copied like those. */
export interface Match {
  readonly kind: 'match'
  readonly reads: readonly FieldPath[]
  readonly form: Form | undefined
}

/**
 * One stage has state, and adds fields to records whose bytes are copied. The first `tests` stages are filters, as are
 * all after it. One stage just before it may move fields, as `form` says.
 */
export interface Extend {
  readonly kind: 'extend'
  readonly reads: readonly FieldPath[]
  readonly tests: number
  readonly form: (Form & { readonly kind: 'object' }) | undefined
}

/** The first `tests` stages are filters. The next one groups, and takes its keys and numbers from the input's bytes. */
export interface Gather {
  readonly kind: 'gather'
  readonly reads: readonly FieldPath[]
  readonly tests: number
  /** The index of the stage that groups. Where a join or a mover stands before it, that is one more than `tests`. */
  readonly stage: number
}

/**
 * Pure stages lead to a sort, which holds each record as the text that it came from. The stages after the sort then read
 * that text. If more than filters came before, those stages are first applied to it again.
 */
export interface Hold {
  readonly kind: 'hold'
  readonly reads: readonly FieldPath[]
  /** Whether the sort is asked first if it admits a row, after the `tests` filters. */
  readonly admits: boolean
  readonly tests: number
  /** How many stages lie between those and the sort. */
  readonly repeated: number
  /** What is read after the sort. The texts may leave out all else. */
  readonly kept: readonly FieldPath[]
  /** The index, in the plan, of the stage after the sort. */
  readonly nextStage: number
  /** For the stages that read the texts: those before the sort and after the `tests`, and then those after it. */
  readonly afterwards: readonly Strategy[]
}

/**
 * Only a record that passes the first `tests` stages, and that the next one `admits`, is built, as far as `passing` says.
 * The last of those may select, and then a mover may stand before it.
 */
export interface Screen {
  readonly kind: 'screen'
  readonly reads: readonly FieldPath[]
  readonly tests: number
  readonly admits: boolean
  readonly passing: readonly FieldPath[]
}

/** The stages get records that hold only what they read. */
export interface Prune {
  readonly kind: 'prune'
  readonly reads: readonly FieldPath[]
}

export interface Whole {
  readonly kind: 'whole'
  readonly because: string
}

export interface Situation {
  /** Those of the plan from `firstStage` on. */
  readonly stages: readonly PlannedStage[]
  readonly firstStage: number
  /** `lines` are strings, and `parsed` lines become records by a function of their format. */
  readonly input: 'json' | 'rows' | 'requests' | 'pairs' | 'lines' | 'parsed'
  readonly lossy: boolean
  /** How the tuned path may write results, if it may. */
  readonly output: RowStyle['kind'] | undefined
}

/** These copy a record's own bytes, and put others among them. */
const EDITING = ['splice', 'rename', 'match', 'extend']
/** These write results themselves, and get round the stages. */
const WRITING = ['copy', 'carry', ...EDITING]

/** Best first. A tuned reader takes the first that fits the input's columns and the writer's. */
export function strategiesFor(situation: Situation): Strategy[] {
  const hold = situation.input === 'parsed' ? undefined : holding(situation)
  return hold ? [hold, ...withoutHolding(situation)] : withoutHolding(situation)
}

/** For the stages after one whose work the scanner does. It has no text for what it puts together, so none may read that. */
export function strategiesAfter(unnesting: Unnesting, situation: Situation): Strategy[] {
  const canRead = (path: FieldPath): boolean =>
    !isAssembled(unnesting, path) && path.every((key) => key.isWellFormed() && !(key in Object.prototype))
  const { list, absent, result } = unnesting
  const moved = typeof result === 'string' ? [] : result.flatMap(({ name = '', path }) => [name, ...path])
  if (![...list, ...absent.flat(), ...moved].every((key) => key.isWellFormed())) return []
  return withoutHolding(situation).filter((strategy) => {
    if (result === 'item') return true
    if (strategy.kind === 'whole' || EDITING.includes(strategy.kind)) return false
    return strategy.reads.every(canRead) && (strategy.kind !== 'screen' || strategy.passing.every(canRead))
  })
}

function withoutHolding({ stages, input, output, lossy }: Situation): Strategy[] {
  const copy = output && copying(stages)
  if (input === 'parsed') return [{ kind: 'whole', because: 'each line is parsed as a whole' }]
  if (input === 'lines') {
    const lines: Prune = { kind: 'prune', reads: WHOLE_RECORD }
    const screen = screening(stages, lines)
    return [copy && !copy.form && copy, gathering(stages, lines), screen, lines].filter(
      (each) => typeof each === 'object',
    )
  }
  // Under `--lossy`, the bytes around an edit would keep spellings that must go.
  const mayEdit = output && input !== 'pairs' && (input !== 'json' || (output === 'json' && !lossy))
  const values = pruning(stages)
  const screen = screening(stages, values)
  // A line of pairs is no JSON, so it cannot be copied whole as that.
  const canCopy = input !== 'pairs' || output !== 'json' || (copy && copy.form && !isRecordIn(copy.form))
  return [
    canCopy && copy,
    output && matching(stages, input),
    output && extending(stages, Boolean(mayEdit)),
    output && carrying(stages, values),
    mayEdit && (splicing(stages) ?? renaming(stages)),
    gathering(stages, values),
    screen,
    values,
  ].filter((each) => typeof each === 'object')
}

/**
 * What can be used now of the planned strategies. Bytes can be copied only once the writer has settled, and no
 * record may get round a stage that is watched for warnings: those from `firstWatched` on.
 */
export function usableStrategies(
  planned: readonly Strategy[],
  isSettled: boolean,
  firstWatched: number,
): Strategy[] {
  return planned.flatMap((strategy): Strategy[] => {
    if (WRITING.includes(strategy.kind)) return isSettled && firstWatched === Infinity ? [strategy] : []
    if (strategy.kind === 'hold')
      return [firstWatched > strategy.tests ? strategy : { ...strategy, admits: false }]
    if (strategy.kind === 'gather') return firstWatched > strategy.stage ? [strategy] : []
    if (strategy.kind !== 'screen' || firstWatched > strategy.tests) return [strategy]
    return firstWatched > 0 && readsWhole(strategy.passing)
      ? [{ ...strategy, tests: firstWatched, admits: false }]
      : []
  })
}

function readsOf(stages: readonly PlannedStage[]): FieldPath[] {
  return stages.flatMap(({ prepared }) => prepared.traits.reads)
}

export function readsWhole(reads: readonly FieldPath[]): boolean {
  return reads.some((path) => path.length === 0)
}

export function leadingTests(stages: readonly PlannedStage[]): number {
  const other = stages.findIndex(({ prepared }) => !prepared.apply || prepared.traits.yields !== 'record')
  return other < 0 ? stages.length : other
}

function copying(stages: readonly PlannedStage[]): Copy | undefined {
  const filters = leadingTests(stages)
  // A stage that selects has state, so no test after it may fail and make the record start again.
  const tests = stages.at(filters)?.prepared.selects ? filters + 1 : filters
  const reads = readsOf(stages)
  if (tests === stages.length) return { kind: 'copy', reads, tests, form: undefined, absent: [] }
  const { apply, traits } = stages[tests].prepared
  if (tests + 1 < stages.length || !apply || !traits.form) return undefined
  return { kind: 'copy', reads, tests, form: traits.form, absent: pathsFor(traits.form, traits.reads).absent }
}

function carrying(stages: readonly PlannedStage[], values: Prune | Whole): Carry | undefined {
  const tests = leadingTests(stages)
  const last = tests === stages.length - 1 ? stages[tests].prepared : undefined
  return values.kind === 'prune' && last?.apply && (last.traits.carries || last.template)
    ? { kind: 'carry', reads: values.reads, tests }
    : undefined
}

function splicing(stages: readonly PlannedStage[]): Splice | undefined {
  if (!stages.every(({ prepared }) => prepared.apply && prepared.traits.yields !== 'other')) return undefined
  const changedKeys = stages.flatMap(({ prepared }) => prepared.traits.changedKeys ?? [])
  const removedKeys = stages.flatMap(({ prepared }) => prepared.traits.removedKeys ?? [])
  const reads = readsOf(stages)
  // A key that is deleted and then set again would move to the end.
  const changedOnce = new Set(changedKeys).size === changedKeys.length
  return changedKeys.length > 0 && changedOnce && changedKeys.every(isOrdinary) && !readsWhole(reads)
    ? { kind: 'splice', reads, changedKeys, removedKeys }
    : undefined
}

function isOrdinary(key: string): boolean {
  return key.isWellFormed() && key !== 'toJSON' && !(key in Object.prototype)
}

function extending(stages: readonly PlannedStage[], mayEdit: boolean): Extend | undefined {
  const tests = leadingTests(stages)
  const index = stages.findIndex(({ prepared }) => prepared.extends)
  const later = stages.slice(index + 1)
  if (index < 0 || !stages[index].prepared.traits.changedKeys?.every(isOrdinary)) return undefined
  if (leadingTests(later) < later.length || readsWhole(readsOf(stages.slice(index)))) return undefined
  if (tests === index)
    return mayEdit ? { kind: 'extend', reads: readsOf(stages), tests, form: undefined } : undefined
  const { form } = stages[tests].prepared.traits
  if (tests < index - 1 || !isMover(stages[tests]) || form?.kind !== 'object') return undefined
  return form.entries.every(([name, { kind }]) => kind === 'field' && isOrdinary(name))
    ? { kind: 'extend', reads: readsOf(stages.slice(0, index)), tests, form }
    : undefined
}

function matching(stages: readonly PlannedStage[], input: Situation['input']): Match | undefined {
  if (stages.length > 2 || !stages.at(-1)?.prepared.textMatches) return undefined
  const { form, reads } = stages[0].prepared.traits
  if (stages.length === 1)
    return input === 'rows' ? { kind: 'match', reads: WHOLE_RECORD, form: undefined } : undefined
  return form?.kind === 'object' && !isRecordIn(form) ? { kind: 'match', reads, form } : undefined
}

function renaming(stages: readonly PlannedStage[]): Rename | undefined {
  const tests = leadingTests(stages)
  const newNames = tests === stages.length - 1 ? stages[tests].prepared.newNames : undefined
  const reads = readsOf(stages.slice(0, tests))
  return newNames && !readsWhole(reads) ? { kind: 'rename', reads, tests, newNames } : undefined
}

function gathering(stages: readonly PlannedStage[], values: Prune | Whole): Gather | undefined {
  const tests = leadingTests(stages)
  const next = stages.at(tests)?.prepared
  const isJoin = next?.looksUp && next.apply && next.traits.yields === 'edited'
  const stage = isJoin || isMover(stages.at(tests)) ? tests + 1 : tests
  return values.kind === 'prune' && stages.at(stage)?.prepared.gathers
    ? { kind: 'gather', reads: values.reads, tests, stage }
    : undefined
}

function holding(situation: Situation): Hold | undefined {
  const { stages, firstStage } = situation
  const tests = leadingTests(stages)
  const sort = stages.findIndex(({ prepared }) => !prepared.apply || prepared.state !== 'none')
  const holder = stages[sort]?.prepared
  if (!holder?.holdsText || holder.traits.impureBecause !== undefined) return undefined
  const readers = stages.toSpliced(sort, 1).slice(tests)
  const afterwards = withoutHolding({ ...situation, stages: readers })
  const upToSort = stages.slice(0, sort + 1)
  const [before, later] = [upToSort, readers].map(pruning)
  const reads = before.kind === 'prune' ? before.reads : readsOf(upToSort)
  const admits = holder.screens === true && sort === tests && !readsWhole(reads)
  // Every record that is sent gets a text, which is not worth shortening where most are then turned away.
  const kept = later.kind === 'prune' && (admits || !holder.screens) ? later.reads : WHOLE_RECORD
  const [nextStage, repeated] = [firstStage + sort + 1, sort - tests]
  return { kind: 'hold', reads, admits, tests, repeated, kept, nextStage, afterwards }
}

function screening(stages: readonly PlannedStage[], values: Prune | Whole): Screen | undefined {
  const filters = leadingTests(stages)
  const next = stages.at(filters)?.prepared
  const admits = next?.screens === true
  // While a promise is awaited, earlier records may still be queued before the stage that selects.
  const selector = values.kind === 'prune' && isMover(stages.at(filters)) ? filters + 1 : filters
  const selects =
    stages.at(selector)?.prepared.selects === true &&
    stages.every(({ prepared }) => !prepared.traits.impureBecause)
  const tests = selects ? selector + 1 : filters
  const reads = readsOf(stages.slice(0, admits ? tests + 1 : Math.min(tests, filters + 1)))
  const passing = values.kind === 'prune' ? values.reads : WHOLE_RECORD
  const pays = admits || (tests > 0 && values.kind === 'whole')
  return selects || (pays && !readsWhole(reads))
    ? { kind: 'screen', reads, tests, admits, passing }
    : undefined
}

export function pruning(stages: readonly PlannedStage[]): Prune | Whole {
  const last = stages.findIndex(({ prepared }) => prepared.traits.yields === 'other')
  const readers = last < 0 ? stages : stages.slice(0, last + 1)
  const greedy = readers.find(({ prepared }) => readsWhole(prepared.traits.reads))
  if (greedy) {
    const reason = greedy.prepared.traits.wholeBecause ?? 'it uses the record itself'
    return { kind: 'whole', because: `stage ${greedy.position + 1}: ${reason}` }
  }
  return last < 0
    ? { kind: 'whole', because: 'records reach the output' }
    : { kind: 'prune', reads: readsOf(readers) }
}

/** Whether the stages may hold on to strings of their records for long. Verbs that merge or screen copy what they keep. */
export function mayKeepStrings(stages: readonly PlannedStage[]): boolean {
  return stages.some(
    ({ prepared, verb }) =>
      prepared.traits.impureBecause || (prepared.state === 'ordered' && verb.needsAll && !prepared.screens),
  )
}

/** A stage that only moves fields, so that the next one can take them from the input's bytes. */
export function isMover(stage: PlannedStage | undefined): boolean {
  const { apply, traits } = stage?.prepared ?? {}
  return apply !== undefined && traits!.form !== undefined && !isRecordIn(traits!.form)
}

function isRecordIn(form: Form): boolean {
  return readsWhole(pathsOf(form))
}
