import { Box } from 'ink'
import type { ReactElement } from 'react'
import { highlight } from '../sheets/syntax.ts'
import { stageEntry } from '../state/editing.ts'
import { stageRows } from '../state/stage-rows.ts'
import type { State } from '../state/state.ts'
import { clip, fit, restyle, span, widthOf } from '../terminal/line.ts'
import { THEME } from '../terminal/style.ts'
import { placeholderOf, stageColumns, stageCounts, stageLabel } from '../views/stages.ts'
import { LineEditor } from './LineEditor.tsx'
import { Lines } from './Lines.tsx'

export function Stages({ state }: { state: State }): ReactElement {
  return (
    <Box flexDirection="column">
      {stageRows(state).map(({ index, line }, row) =>
        line ? (
          <Lines key={`warning ${row}`} lines={[line]} />
        ) : (
          <StageRow key={state.draft.stages[index].id} state={state} index={index} />
        ),
      )}
    </Box>
  )
}

function StageRow({ state, index }: { state: State; index: number }): ReactElement {
  const stage = state.draft.stages[index]
  const { label, text, counts } = stageColumns(state)
  const isEdited = state.mode === 'edit' && !state.dialog && index === state.draft.selected
  const code = stage.off ? restyle(highlight(stage.text), () => THEME.quiet) : highlight(stage.text)
  const shown = widthOf(code, 0) > 0 || stage.verb ? code : [span('empty', THEME.quiet)]
  return (
    <Box height={1}>
      <Lines lines={[stageLabel(state, index)]} width={label} />
      {isEdited ? (
        <LineEditor entry={stageEntry(state)} line={code} width={text} placeholder={placeholderOf(state)} />
      ) : (
        <Lines lines={[clip(shown, text)]} width={text} />
      )}
      <Lines lines={[fit(stageCounts(state, index), counts - 1, 'right')]} width={counts} />
    </Box>
  )
}
