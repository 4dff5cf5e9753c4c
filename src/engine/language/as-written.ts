/** With `--raw`, a last stage that only selects a YAML or TOML number yields its text: `3.10` is a version, not 3.1. */
import { writtenNumber } from '../formats/documents/literals.ts'
import type { Step } from '../model/path.ts'
import type { PreparedStage } from '../model/verb.ts'
import { ownValue } from './runtime/edits.ts'

/** A stage that `isPath` finds its results where `place.path` says. */
export function printingAsWritten(stage: PreparedStage, isPath: boolean): PreparedStage {
  const { selects } = stage.traits
  if (!selects && !isPath) return stage
  return {
    ...stage,
    start(next, flow) {
      let current: unknown
      const running = stage.start((value) => {
        const isNumber = typeof value === 'number' || typeof value === 'bigint'
        next((isNumber && digitsAt(current, selects ?? flow.place.path ?? [], value)) || value)
      }, flow)
      return { ...running, push: (record) => running.push((current = record)) }
    },
  }
}

function digitsAt(record: unknown, steps: readonly Step[], number: unknown): string | undefined {
  let holder: unknown
  let key: Step = ''
  let value = record
  for (const step of steps) {
    holder = value
    const index = Array.isArray(holder) ? Number(step) : undefined
    key = index === undefined ? String(step) : index < 0 ? (holder as unknown[]).length + index : index
    value = ownValue(holder, key)
  }
  const text = holder && value === number ? writtenNumber(holder, key) : undefined
  return text !== undefined && /^-?\d*\.?\d*$/.test(text) ? text : undefined
}
