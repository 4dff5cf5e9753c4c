/** The viewer: one record or value on the whole screen. */
import { parseJson } from '../../engine/formats/json/parse.ts'
import { clamp } from '../model/clamp.ts'
import { pathKey, type Path } from '../model/path.ts'
import { formatCount } from '../model/wording.ts'
import { patternOf, within } from '../sheets/search.ts'
import { unfolded, type Unfolded } from '../sheets/unfolded.ts'
import { pathText, plainTextOf, valueOf, type Found } from '../sheets/values.ts'
import { open, scrollKeys, type Binding } from './bindings.ts'
import { profileIn, remembered, stretchIn, viewOf } from './content.ts'
import { EMPTY_ENTRY } from './entry.ts'
import { inside, viewerArea } from './layout.ts'
import { indexAtCursor, sightOf, targetOf } from './scrolling.ts'
import { noMatch, NOT_SEARCHED, tooSlow } from './searching.ts'
import { say, withEffect, type Action, type State, type Viewer } from './state.ts'

const FINDING_MS = 1000

export function viewedIn(state: State, { found }: Viewer): Unfolded {
  const { width } = inside(viewerArea(state))
  return remembered('viewer', [found, width], () => unfolded(found, width))
}

/** The first row in sight, whatever has happened to the window since it was scrolled. */
export function topOf(state: State, viewer: Viewer): number {
  return clamp(
    viewer.top,
    0,
    Math.max(0, viewedIn(state, viewer).rows.length - inside(viewerArea(state)).height),
  )
}

/** In a tree it shows the value under the cursor, and elsewhere the record, from that value on. */
export const openViewer: Action = (state) => {
  const { focus } = state
  const { sheet, row } = sightOf(state, focus)
  if (sheet.length === 0) return say(state, 'There is nothing under the cursor')
  const view = viewOf(state, focus)
  const { path = [], found } = targetOf(state) ?? {}
  if (view === 'fields') {
    const { frequent, range, types } = profileIn(state, focus).fields[row]
    const commonest = frequent.map(([json]) => parseJson(json))
    return showing(state, pathText(path), { value: { types, ...(range && { range }), commonest } })
  }
  const { start, samples, unit } = stretchIn(state, focus)
  const index = indexAtCursor(state, focus)
  const sample = samples[index - start]
  if (unit === 'lines') return showing(state, `line ${formatCount(index + 1)}`, { value: sheet.textAt!(row) })
  const title = `${sample.clipped ? 'the beginning of ' : ''}record ${formatCount(index + 1)}`
  if (view === 'tree' && found && path.length > 0)
    return showing(state, `${pathText(path)} in ${title}`, found)
  return showing(state, title, { value: valueOf(sample) }, path)
}

function showing(state: State, title: string, found: Found, from: Path = []): State {
  const viewer = { title, found, top: 0 }
  const row = viewedIn(state, viewer).starts.get(pathKey(from)) ?? 0
  const isInSight = row < inside(viewerArea(state)).height - 2
  return { ...state, viewer: { ...viewer, top: isInSight ? 0 : row } }
}

export function scrollViewer(state: State, by: number): State {
  const viewer = state.viewer!
  const top = topOf(state, { ...viewer, top: topOf(state, viewer) + by })
  return { ...state, viewer: { ...viewer, top, match: undefined } }
}

export const searchViewer =
  (direction: 1 | -1, fromHere = false): Action =>
  (state) => {
    const { viewer, search } = state
    if (!viewer || search === undefined) return say(state, NOT_SEARCHED)
    const viewed = viewedIn(state, viewer)
    const rows = within(FINDING_MS, () => viewed.rowsMatching(patternOf(search)))
    if (rows === 'tooSlow') return tooSlow(state)
    if (rows.length === 0) return say(state, `${noMatch(state)} in ${viewer.title}`)
    const from = (fromHere ? undefined : viewer.match) ?? topOf(state, viewer) - 0.5
    const match =
      direction > 0
        ? (rows.find((row) => row > from) ?? rows[0])
        : (rows.findLast((row) => row < from) ?? rows.at(-1)!)
    const top = match - Math.floor(inside(viewerArea(state)).height / 3)
    return say(
      { ...state, viewer: { ...viewer, match, top } },
      `Matching line ${rows.indexOf(match) + 1} of ${rows.length}`,
    )
  }

const close: Action = (state) => ({ ...state, viewer: undefined })

const copy: Action = (state) =>
  say(withEffect(state, { type: 'copy', text: plainTextOf(state.viewer!.found) }), 'Copied the value')

export function viewerKeys(state: State): readonly Binding[] {
  return [
    { keys: scrollKeys(inside(viewerArea(state)).height - 1, (by) => (now) => scrollViewer(now, by)) },
    { keys: { '/': open({ kind: 'search', entry: EMPTY_ENTRY }), n: searchViewer(1), N: searchViewer(-1) } },
    { keys: { y: copy, escape: close, q: close, enter: close, backspace: close } },
  ]
}
