import { formatSize } from '../../engine/values/size-text.ts'
import { plural } from '../model/wording.ts'
import type { State } from '../state/state.ts'
import { clip, span, widthOf, type Line } from '../terminal/line.ts'
import { BOLD, THEME } from '../terminal/style.ts'

/** What is being read, and how large it is. */
export function inputLabel({ draft, extent }: State, width: number): Line {
  const { inputs, options } = draft.settings
  const names =
    inputs.length > 0
      ? inputs.map((name) =>
          name === '-' ? 'stdin' : name.replace(/^\/dev\/fd\/.*/, 'pipe').replace(/.*\/(?=.)/s, ''),
        )
      : ['stdin']
  const name = options.nullInput
    ? 'no input'
    : names.length > 1
      ? `${names[0]} + ${plural(names.length - 1, 'file')}`
      : names[0]
  const pipe = extent.pipe && { open: ' so far', paused: ', paused' }[extent.pipe]
  const size = options.nullInput ? [] : [span(`  ${formatSize(extent.bytes)}${pipe ?? ''}`, THEME.quiet)]
  const title = width >= 32 ? [span('pxi  ', THEME.accent | BOLD)] : []
  const room = width - widthOf([...title, ...size])
  return room < 8 ? clip([span(name, BOLD)], width) : [...title, ...clip([span(name, BOLD)], room), ...size]
}
