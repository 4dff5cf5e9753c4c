/** The keys that hide, rename and pin the field under the cursor. */
import { omittedName, renaming, renamingFunction, withRenaming } from '../code/field-lists.ts'
import { isElement } from '../code/tests.ts'
import { pathKey, type Path } from '../model/path.ts'
import { valuesAt } from '../sheets/values.ts'
import { withFieldStages } from './deriving.ts'
import { EMPTY_ENTRY } from './entry.ts'
import { fieldAt, nameOf, onTarget, type Field } from './field.ts'
import { sightOf, withPane } from './scrolling.ts'
import { complain, say, type Action, type DraftStage, type State } from './state.ts'

const WHOLE_RECORD = 'That is the whole record. Move to a field inside it'

/** Adds an item to the list of the last stage, if that has this verb and `joined` finds room in it. */
function withItem(
  state: State,
  field: Field,
  verb: string,
  item: string,
  joined: (list: string) => string | undefined,
): State {
  return withFieldStages(state, field, (before) => {
    const last = before.at(-1) as DraftStage | undefined
    const text =
      last?.verb === verb &&
      !last.off &&
      !state.preview.problem &&
      last.text.trim() !== '' &&
      joined(last.text.trim())
    return text ? before.with(-1, { ...last, text }) : [...before, { verb, text: item }]
  })
}

/** `-`. The cursor goes on to the next column. */
export const hideField = onTarget((state, target) => {
  const field = fieldAt(state, target.path)
  if (field.path.length === 0) return say(state, WHOLE_RECORD)
  const path = field.path.map((step, at) => (at < field.path.length - 1 && isElement(step, at) ? null : step))
  const name = omittedName(path, field.records)
  const { sheet, row, viewport } = sightOf(state, state.focus)
  const columns = sheet.columnsAt(row, viewport)
  const next = sheet.targetAt!(
    row,
    viewport.column + 1 < columns ? viewport.column + 1 : Math.max(0, columns - 2),
  )!
  // Items that are named by their place would move up between two stages, but not within one. JSONPath stands alone.
  const joined = (list: string): string | undefined =>
    path.some((step) => typeof step === 'number') || list.startsWith('$') ? undefined : `${list},${name}`
  return withItem(state, { ...field, path: next.path }, 'omit', name, joined)
})

/** `r`. */
export const renameField = onTarget((state, target) => {
  const field = fieldAt(state, target.path)
  if (field.path.length === 0) return say(state, WHOLE_RECORD)
  if (field.path.some((step) => typeof step !== 'string'))
    return say(state, 'That lies in a list. > makes a record of each element')
  const use =
    (name: string): Action =>
    (now) =>
      renamed(now, field, name.trim())
  return { ...state, dialog: { kind: 'name', old: nameOf(field.path.slice(-1)), entry: EMPTY_ENTRY, use } }
})

function renamed(state: State, field: Field, name: string): State {
  const { path, records } = field
  const newPath: Path = [...path.slice(0, -1), name]
  if (name === '' || name === path.at(-1)) return state
  if (valuesAt(records, newPath).length > 0) return complain(state, `There is a field ${name} already`)
  const pinned = state.pinned.includes(pathKey(path)) ? [...state.pinned, pathKey(newPath)] : state.pinned
  const [next, moved] = [
    { ...state, pinned },
    { ...field, path: newPath },
  ]
  const item = renaming(path, name, records)
  if (item !== undefined)
    return withItem(next, moved, 'rename', item, (list) => withRenaming(list, path, item))
  return withFieldStages(next, moved, (before) => [
    ...before,
    { verb: 'map', text: renamingFunction(path, name) },
  ])
}

/** It changes only the view, so it is no stage. */
export const togglePin = onTarget((state, { path }) => {
  if (!sightOf(state, state.focus).sheet.columnOf)
    return say(state, 'Only a table has columns. v changes the view')
  const key = pathKey(path)
  const wasPinned = state.pinned.includes(key)
  const pinned = wasPinned ? state.pinned.filter((each) => each !== key) : [...state.pinned, key]
  const moved = withPane({ ...state, pinned }, state.focus, { field: path })
  return say(moved, wasPinned ? `${nameOf(path)} is no longer pinned` : `${nameOf(path)} stays at the left`)
})
