import { clamp } from '../model/clamp.ts'
import { formatCount } from '../model/wording.ts'
import { markMatches, patternOf } from '../sheets/search.ts'
import { VIEWS } from '../state/browsing.ts'
import { isStale, recordsIn, sheetIn, shownAnswer, viewOf } from '../state/content.ts'
import { bodyArea, inside, paneArea, viewerArea } from '../state/layout.ts'
import { pageLines } from '../state/pages.ts'
import { linesInSight, sightOf } from '../state/scrolling.ts'
import type { DialogOf, Side, State, Viewer } from '../state/state.ts'
import { topOf, viewedIn } from '../state/viewer.ts'
import { fit, overlay, restyle, slice, spaces, span, widthOf, type Line } from '../terminal/line.ts'
import { BOLD, DIM, INVERSE, THEME } from '../terminal/style.ts'
import { frame, titleRoom } from './frame.ts'
import { paneCount, paneName } from './status.ts'

/** While none of these changes, neither does the pane. */
export function whatShapes(state: State, side: Side): readonly unknown[] {
  if (paneArea(state, side).width === 0) return [undefined, undefined]
  const { row, column, top, field } = state.panes[side]
  const words = [
    titleOf(state, side),
    sheetIn(state, side).length === 0 && insteadOfRecords(state, side),
    paneArea(state, side),
    hasCursor(state, side),
    field,
  ]
  return [
    sheetIn(state, side),
    JSON.stringify([words, row, column, top, isDimmed(state, side), state.wraps, state.search]),
  ]
}

export function framedPane(state: State, side: Side): Line[] {
  if (paneArea(state, side).width === 0) return []
  const isActive = hasCursor(state, side)
  const current = viewOf(state, side)
  const views = (isActive ? VIEWS : [current]).flatMap((view) => [
    spaces(1),
    span(view, isActive && view === current ? THEME.accent | BOLD : THEME.quiet),
  ])
  return frame(paneLines(state, side), {
    ...paneArea(state, side),
    title: titleOf(state, side),
    caption: views.slice(1),
    isActive,
  })
}

export function framedPage(state: State, dialog: DialogOf<'page'>): Line[] {
  const area = bodyArea(state)
  const { width, height } = inside(area)
  const lines = pageLines(state, dialog.page, width)
  const faultsTitle = state.preview.problem ? 'what is wrong' : 'bad records and notes'
  const top = clamp(dialog.top, 0, Math.max(0, lines.length - height))
  return frame(lines.slice(top), {
    ...area,
    title: [span(dialog.page === 'help' ? 'help' : faultsTitle, THEME.accent | BOLD)],
    caption: top + height < lines.length ? [span('↓ more')] : [],
    isActive: true,
  })
}

export function framedViewer(state: State, viewer: Viewer): Line[] {
  const area = viewerArea(state)
  const { rows } = viewedIn(state, viewer)
  const top = topOf(state, viewer)
  const lines = rows.slice(top, top + inside(area).height)
  const place = `${formatCount(top + 1)}–${formatCount(top + lines.length)} of ${formatCount(rows.length)}`
  return frame(state.search === undefined ? lines : markMatches(lines, patternOf(state.search)), {
    ...area,
    title: [span(viewer.title, THEME.accent | BOLD)],
    caption: lines.length < rows.length ? [span(place, THEME.quiet)] : [],
    isActive: true,
  })
}

function hasCursor(state: State, side: Side): boolean {
  return state.mode === 'browse' && state.focus === side
}

function isDimmed(state: State, side: Side): boolean {
  return side === 'output' && isStale(state)
}

function titleOf(state: State, side: Side): Line {
  const name = span(paneName(state, side), hasCursor(state, side) ? THEME.accent | BOLD : BOLD)
  const count = paneCount(state, side)
  const title = [name, span(' · ', THEME.quiet), ...count]
  if (count.length === 0) return [name]
  // A number that is cut would read as another, so the words around it go first.
  const room = titleRoom(paneArea(state, side).width)
  const terse = (line: Line): Line =>
    line.map((part) => ({ ...part, text: part.text.replace(/ records?$/, '') }))
  return [title, terse(title), terse(count)].find((line) => widthOf(line) <= room) ?? [name]
}

function paneLines(state: State, side: Side): readonly Line[] {
  const sight = sightOf(state, side)
  const { sheet, viewport, header } = sight
  if (sheet.length === 0) return insteadOfRecords(state, side).map((text) => [span(text, THEME.quiet)])

  const tint = (line: Line): Line => (isDimmed(state, side) ? restyle(line, () => DIM) : line)
  const [from, to] = sheet.cursorRange?.(viewport) ?? [0, viewport.width]
  const rows = linesInSight(sight).map(({ row, line }) => {
    const shown = tint(line)
    if (!hasCursor(state, side) || row !== sight.row) return shown
    return overlay(
      shown,
      restyle(slice(fit(shown, viewport.width), from, to), () => INVERSE),
      from,
    )
  })
  const marked = state.search === undefined ? rows : markMatches(rows, patternOf(state.search))
  return header ? [tint(header), ...marked] : marked
}

/** Input that does not parse is shown as it is, which tells most about what it might be. */
function insteadOfRecords(state: State, side: Side): string[] {
  const faults =
    side === 'input' && state.preview.source?.count === 0 ? state.preview.answer?.faults : undefined
  const unread = faults?.flatMap(({ text }) => text ?? []).map(String) ?? []
  return unread.length > 0 ? ['No records. The input reads:', '', ...unread] : [reasonForNothing(state, side)]
}

function reasonForNothing(state: State, side: Side): string {
  const { activity, source, problem } = state.preview
  const { stages, selected } = state.draft
  const stuck = stages.slice(0, selected).findIndex(({ id }) => id === problem?.stageId)
  if (side === 'input' && stuck >= 0) return `Stage ${stuck + 1} has not run`
  if (side === 'output' ? !shownAnswer(state) : !source)
    return problem && side === 'output' ? 'No preview' : ''
  if (recordsIn(state, side).count > 0)
    return side === 'output' && !state.panes.output.view ? 'Nothing written' : ''
  const nothing = side === 'output' ? 'No results' : 'No records'
  return activity ? `${nothing} yet` : nothing
}
