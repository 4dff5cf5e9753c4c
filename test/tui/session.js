// The reducer without a terminal or a preview process.
import { builtinRegistry } from '../../src/engine/extensions/builtins.ts'
import { stringifyJson } from '../../src/engine/formats/json/stringify.ts'
import { Profiler } from '../../src/tui/preview/profile.ts'
import { isAnswered } from '../../src/tui/state/content.ts'
import { initialState, reduce } from '../../src/tui/state/reducer.ts'
import { KeyDecoder } from '../../src/tui/terminal/keys.ts'
import { keystrokes } from '../support/pseudo-terminal.js'

/** A state whose input and output are both `records`. */
export function stateWith(records, pipeline = {}, size = { columns: 100, rows: 24 }) {
  const samples = records.map((record) => ({ json: stringifyJson(record) }))
  const source = { samples, count: samples.length, more: false }
  const text = samples.map(({ json }) => `${json}\n`).join('')
  const answer = { ...source, text, partial: false, faults: [], faultCount: 0, notes: [] }
  const profiler = new Profiler()
  for (const record of records) profiler.add(record)
  const state = initialState(
    { inputs: [], stages: [], options: {}, ...pipeline },
    builtinRegistry(),
    size,
    [],
  )
  return reduce(state, {
    type: 'previewed',
    update: { source, answer, profiles: { 0: profiler.profile(true) } },
  })
}

export function eventsOf(keys) {
  const decoder = new KeyDecoder()
  return [...decoder.decode(keystrokes(keys)), ...decoder.flush()]
}

/** Any change of the stages gets the same answer again, for which later keys would wait. */
export function press(state, keys) {
  const answered = (now) =>
    isAnswered(now)
      ? now
      : answered({
          ...reduce(now, {
            type: 'previewed',
            update: { answer: now.preview.answer, profiles: now.preview.profiles },
          }),
          effects: now.effects,
        })
  return eventsOf(keys).reduce((now, event) => answered(reduce(now, event)), state)
}
