/** The field under the cursor, as the keys that act on it need it. */
import { isMissing } from '../../engine/values/kinds.ts'
import { isList } from '../code/lists.ts'
import { isElement, type Shown } from '../code/tests.ts'
import { isNumeric, timeOf } from '../model/measures.ts'
import { pathKey, type Path } from '../model/path.ts'
import type { Target } from '../sheets/sheet.ts'
import { findAt, pathText, valueOf, valuesAt } from '../sheets/values.ts'
import type { NewStage } from './adding.ts'
import { recordsIn, stretchIn, viewOf } from './content.ts'
import { indexAtCursor, targetOf, withPaneAs } from './scrolling.ts'
import { isBlank } from './stages.ts'
import { NEW_PANE, say, type Action, type State } from './state.ts'
import { keepsRecords } from './summary.ts'

/** A field is of one kind if this share of its values is. */
const MOSTLY = 0.9

export interface Field {
  /** The stage that first makes records of a list, if one is needed. */
  readonly lead: readonly NewStage[]
  /** Within the records from there on, of which these are at hand. */
  readonly path: Path
  readonly records: readonly unknown[]
  readonly values: readonly unknown[]
}

export function onTarget(act: (state: State, target: Target) => State): Action {
  return (state) => {
    const { focus } = state
    const target = targetOf(state)
    if (target) return act(state, target)
    if (viewOf(state, focus) !== 'text') return say(state, 'There is nothing under the cursor')
    const { stretch, row, top } = state.panes[focus]
    const shown = withPaneAs(state, focus, { ...NEW_PANE, view: 'fitting' })
    const keepsPlace = viewOf(shown, focus) === 'table' && stretchIn(state, focus).unit === 'records'
    const moved = withPaneAs(shown, focus, keepsPlace ? { stretch, row, top } : { stretch: undefined })
    return say(
      moved,
      `Text has no fields, so here is the ${viewOf(moved, focus)}. Move to one, and press again`,
    )
  }
}

export function isOneDocument(state: State): boolean {
  // A lone record that a filter has left is still one of many.
  const isLeftOver = state.draft.stages.some(
    (stage) => !stage.off && !isBlank(stage) && keepsRecords(state, stage),
  )
  return recordsIn(state, state.focus).count === 1 && !isLeftOver
}

/**
 * Within one document, it is the elements of a list that are the records. With `opensLists` that holds for any
 * record, and for every list on the way.
 */
export function fieldAt(state: State, given: Path, opensLists = false): Field {
  const shown = stretchIn(state, state.focus).samples.map(valueOf)
  const isInList = (at: number): boolean =>
    given[at] === null || valuesAt(shown, given.slice(0, at)).some(isList)
  const first = isOneDocument(state) ? given.findIndex((_, at) => isInList(at)) : -1
  const path = given.map((step, at) => (at === first || (opensLists && isElement(step, at)) ? null : step))
  const end = 1 + (opensLists ? path.lastIndexOf(null) : first)
  const records = valuesAt(shown, path.slice(0, end))
  return {
    lead: end > 0 ? [{ verb: 'map', text: pathText(path.slice(0, end)) }] : [],
    path: path.slice(end),
    records,
    values: valuesAt(records, path.slice(end)),
  }
}

/** The value at this path in the cursor's record. */
export function shownAt(state: State, { path, found }: Pick<Target, 'path' | 'found'>): Shown {
  const { start, samples } = stretchIn(state, state.focus)
  const isProfiled = viewOf(state, state.focus) === 'fields'
  const sample = isProfiled ? undefined : samples[indexAtCursor(state, state.focus) - start]
  // Only the first records come with codes. A field that is a date in those is one in the others too.
  const firsts = recordsIn(state, state.focus).samples
  const dates = Object.entries(
    Object.assign({}, ...firsts.map(({ codes }) => codes)) as Record<string, string>,
  )
    .filter(
      ([key, code]) =>
        code.startsWith('date(') && !firsts.includes(sample!) && (!isProfiled || key === pathKey(path)),
    )
    .map(([key]) => [key, isProfiled ? found?.value : findAt(valueOf(sample!), JSON.parse(key))?.value])
    .flatMap(([key, text]) => (timeOf(text) === undefined ? [] : [[key, `date(${JSON.stringify(text)})`]]))
  return { value: null, ...found, path, codes: sample?.codes ?? Object.fromEntries(dates) }
}

export function kindOf(values: readonly unknown[]): 'number' | 'time' | 'other' {
  const filled = values.filter((value) => !isMissing(value))
  const areMost = (test: (value: unknown) => boolean): boolean =>
    filled.length > 0 && filled.filter(test).length >= MOSTLY * filled.length
  return areMost(isNumeric) ? 'number' : areMost((value) => timeOf(value) !== undefined) ? 'time' : 'other'
}

/** What menus and the fields of an aggregate call it. */
export function nameOf(path: Path): string {
  return path.length === 0 ? 'value' : path.map((step) => step ?? '[]').join('.') || '""'
}
