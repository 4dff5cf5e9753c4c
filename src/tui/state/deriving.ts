/** Stages made from what the cursor is on. */
import type { Step } from '../../engine/model/path.ts'
import { isFields, keysOf } from '../../engine/values/layout.ts'
import { NO_FOLDS } from '../sheets/folds.ts'
import type { Target } from '../sheets/sheet.ts'
import { jsonOf, pathText, stepText } from '../sheets/values.ts'
import { recordsIn, viewOf } from './content.ts'
import { runningStages, verbOf } from './draft.ts'
import { targetOf } from './scrolling.ts'
import { isBlank, unusedId, withStages } from './stages.ts'
import { say, type Action, type DraftStage, type State } from './state.ts'

type Path = readonly (Step | null)[]
type ListTarget = Target & { found: { value: readonly unknown[] } }
type NewStage = Pick<DraftStage, 'verb' | 'text'>

/** Whether records still have the fields that they had before this stage. */
function keepsRecords({ registry, draft }: State, stage: DraftStage): boolean {
  const verb = stage.verb ?? draft.settings.with ?? registry.defaults.with
  return Boolean(verbOf({ ...stage, verb }, registry)?.keepsRecords)
}

function onTarget(act: (state: State, target: Target) => State): Action {
  return (state) => {
    const target = targetOf(state)
    if (target) return act(state, target)
    if (viewOf(state, state.focus) !== 'text') return say(state, 'There is nothing under the cursor')
    const panes = {
      ...state.panes,
      [state.focus]: { view: 'tree', row: 0, column: 0, top: 0, folds: NO_FOLDS },
    }
    return say({ ...state, panes }, 'Text has no fields, so here is the tree. Move to one, and press again')
  }
}

/** `>`: an array gives its elements, and an index on the way stands for every element. */
export const takePath = onTarget((state, target) => {
  const isWholeDocument = target.path.length === 0 && isOneDocument(state)
  const { path, found } = (isWholeDocument && longestListIn(target.found?.value)) || target
  const isContainer = typeof found?.value === 'object' && found.value !== null
  const steps = path.map((step, index) =>
    typeof step === 'number' && index > 0 && (index < path.length - 1 || isContainer) ? null : step,
  )
  // At the top, an index is a column of a row, unless the array is the whole document.
  if (typeof steps[0] === 'number' && isOneDocument(state)) steps[0] = null
  if (Array.isArray(found?.value)) steps.push(null)
  if (steps.length === 0) return say(state, 'That is the whole record. Move to a field inside it')
  return withNewStages(state, [{ verb: 'map', text: pathText(steps) }])
})

/** Where a document is likely to keep its records. */
function longestListIn(value: unknown, path: readonly Step[] = []): ListTarget | undefined {
  if (Array.isArray(value)) return { path, found: { value } }
  if (!isFields(value)) return undefined
  return keysOf(value)
    .flatMap((key) => longestListIn(value[key], [...path, key]) ?? [])
    .sort((a, b) => b.found.value.length - a.found.value.length)[0]
}

/** `=`: within one document, it is the elements of an array that are kept or dropped. */
export const keepValue = onTarget((state, { path, found }) => {
  if (!found) return say(state, 'There is no value under the cursor')
  const list = isOneDocument(state) ? path.findIndex((step) => typeof step !== 'string') : -1
  const each = list < 0 ? [] : [{ verb: 'map', text: pathText([...path.slice(0, list), null]) }]
  return withNewStages(state, [
    ...each,
    { verb: 'filter', text: testFor('', path.slice(list + 1), found.value) },
  ])
})

function isOneDocument(state: State): boolean {
  // A lone record that a filter has left is still one of many.
  const isLeftOver = state.draft.stages.some(
    (stage) => !stage.off && !isBlank(stage) && keepsRecords(state, stage),
  )
  return recordsIn(state, state.focus).count === 1 && !isLeftOver
}

/** `subject` is the name of an element, or empty for the record. */
function testFor(subject: string, path: Path, value: unknown): string {
  const textOf = (steps: Path): string => {
    if (subject === '') return steps.length === 0 ? 'x' : pathText(steps)
    return subject + steps.map((step) => `?.${stepText(step).replace(/^\./, '')}`).join('')
  }
  const list = path.findIndex((step, index) => step === null || (typeof step === 'number' && index > 0))
  if (list >= 0)
    return `${textOf(path.slice(0, list))}${subject ? '?.some?.' : '.some'}(e => ${testFor('e', path.slice(list + 1), value)})`
  const literal = jsonOf({ value })
  return typeof value === 'object' && value !== null
    ? `isEqual(${textOf(path)}, ${literal})`
    : `${textOf(path)} === ${literal}`
}

/** They go where records look as they do under the cursor, and as late as that is. */
function withNewStages(state: State, added: readonly NewStage[]): State {
  const { registry, draft } = state
  const stages = draft.stages.filter((stage) => !isBlank(stage))
  const running = runningStages(
    draft.stages.slice(state.focus === 'input' ? draft.selected : Infinity),
    registry,
  )
  const reshaping = running.find((stage) => !keepsRecords(state, stage))
  const at = reshaping ? stages.indexOf(reshaping) : stages.length
  const made = added.map((stage, index) => ({ ...stage, id: unusedId(state) + index }))
  const reshapes = made.some((stage) => !keepsRecords(state, stage))
  const displaces = reshaping !== undefined && reshapes
  const later = stages.slice(at).map((stage) => (displaces ? { ...stage, off: true } : stage))
  const changed = withStages(state, [...stages.slice(0, at), ...made, ...later], at + made.length - 1)
  // The result is what the user goes on with, so it gets the cursor and a view that has one.
  const output = { view: state.panes.output.view, row: 0, column: 0, top: 0, folds: NO_FOLDS }
  const moved: State = reshapes
    ? {
        ...changed,
        focus: 'output',
        panes: { ...changed.panes, output: { ...output, view: viewOf(state, state.focus) } },
      }
    : changed
  return displaces
    ? say(moved, 'The stages after it are switched off. x switches one on, and u undoes')
    : moved
}
