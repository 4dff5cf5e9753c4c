/** The keys that take a path, and that choose or order records by the field under the cursor. */
import { isList, longestListIn } from '../code/lists.ts'
import { fieldText, isBoundedBy, isElement, isSameAs, testAt, type Test } from '../code/tests.ts'
import { isScalar, pathText, plainTextOf } from '../sheets/values.ts'
import { withAddition, withNewStages, type NewStage } from './adding.ts'
import { ask } from './choices.ts'
import { viewOf } from './content.ts'
import { fieldAt, isOneDocument, kindOf, nameOf, onTarget, shownAt, type Field } from './field.ts'
import { say, type Action, type DraftStage, type State } from './state.ts'

const SORTS = new Set<string | undefined>(['sortBy', 'sortByDesc'])
/** These do the same to records in any order. */
const UNORDERED = new Set<string | undefined>(['filter', 'omit', 'rename', 'pick'])
/** Times that are written like this sort as text. */
const ISO_TIME = /^\d{4}-\d\d-\d\d(?:[T ][\d:.]+Z?)?$/

/** `>`: a list gives its elements, and an index on the way stands for every element. */
export const takePath = onTarget((state, { path: given, found }) => {
  const isDocument = isOneDocument(state)
  const longest = isDocument && given.length === 0 ? longestListIn(found?.value) : undefined
  const path = longest?.path ?? given
  const isLast = (index: number): boolean => index === path.length - 1 && isScalar(found?.value)
  const steps = path.map((step, index) => (isElement(step, index) && !isLast(index) ? null : step))
  // At the top, an index is a column of a row, unless the array is the whole document.
  if (typeof steps[0] === 'number' && isDocument) steps[0] = null
  if (longest || Array.isArray(found?.value) || (isDocument && isList(found?.value))) steps.push(null)
  if (steps.length === 0) return say(state, 'That is the whole record. Move to a field inside it')
  return withNewStages(state, [{ verb: 'map', text: pathText(steps) }])
})

/** Adds stages that leave the field's records as they are. */
export function withFieldStages(
  state: State,
  { lead, path }: Pick<Field, 'lead' | 'path'>,
  change: (before: readonly (DraftStage | NewStage)[]) => readonly (DraftStage | NewStage)[],
): State {
  return withAddition(state, {
    change: (before) => change([...before, ...lead]),
    field: lead.length > 0 ? undefined : path,
  })
}

function isRunning(stage: DraftStage | NewStage): boolean {
  return !('off' in stage && stage.off)
}

/** `=` and `!`. */
export const filterByValue = (keeps: boolean): Action =>
  onTarget((state, target) => {
    if (!target.found && viewOf(state, state.focus) === 'fields')
      return say(state, 'No value stands out in this field. F counts them')
    const field = fieldAt(state, target.path)
    const shown = shownAt(state, target)
    const filtering =
      (test: Test, isNegated: boolean): Action =>
      (now) => {
        const text = testAt(field.path, test)
        // Before a sort it gives the same, and leaves less to be sorted.
        return withFieldStages(now, field, (before) => {
          const at = before.findLastIndex((stage) => isRunning(stage) && !SORTS.has(stage.verb)) + 1
          return before.toSpliced(at, 0, { verb: 'filter', text: isNegated ? `!(${text})` : text })
        })
      }
    const same = field.path.some(isElement)
      ? filtering(isSameAs(shown), !keeps)
      : filtering(isSameAs(shown, keeps), false)
    if (kindOf([shown.value]) === 'other') return same(state)
    const value = plainTextOf(shown)
    return ask(state, `${keeps ? 'Keep' : 'Drop'} where ${nameOf(field.path)} is`, [
      { label: 'exactly', detail: value, act: same },
      { label: 'at least', detail: value, act: filtering(isBoundedBy(shown, '>=', field.values), !keeps) },
      { label: 'at most', detail: value, act: filtering(isBoundedBy(shown, '<=', field.values), !keeps) },
    ])
  })

/** `s` and `S`. */
export const sortByField = (verb: 'sortBy' | 'sortByDesc'): Action =>
  onTarget((state, target) => {
    const field = fieldAt(state, target.path)
    if (field.path.includes(null)) return say(state, 'A record has many of these. > makes a record of each')
    const needsReading =
      kindOf(field.values) === 'time' &&
      !field.values.every((value) => !value || ISO_TIME.test(String(value)))
    const text = needsReading ? `date(${fieldText(field.path)})` : fieldText(field.path)
    return withFieldStages(state, field, (before) => {
      const last = before.findLast((stage) => isRunning(stage) && !UNORDERED.has(stage.verb))
      return [...before.filter((stage) => stage !== last || !SORTS.has(stage.verb)), { verb, text }]
    })
  })
