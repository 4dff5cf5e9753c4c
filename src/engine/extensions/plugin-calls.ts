/** Calls a plugin's code and checks what comes back, so that a faulty plugin is named and never trusted. */
import { Exit } from '../model/scope.ts'
import { explanationOf, IoError, messageOf, UsageError } from '../system/errors.ts'

/** A plugin's `err` entry, in the engine's words. `line` is 0 if it named none. */
export interface ReportedFault {
  readonly message: string
  readonly line: number
}

/** What one call of a plugin gave. */
export type BatchResult = Record<string, unknown>
export type BatchFunction = (...batch: unknown[]) => BatchResult

/** Runs a plugin's outer function. `label` is its kind and name. */
export function startPlugin(label: string, start: () => unknown): BatchFunction {
  let inner: unknown
  try {
    inner = start()
  } catch (error) {
    if (error instanceof UsageError) throw error
    throw new UsageError(`${label} could not start: ${messageOf(error)}`)
  }
  if (typeof inner !== 'function')
    throw new UsageError(`${label} could not start: its func must return a function that takes a batch`)
  const takeBatch = inner
  return (...batch) => {
    let result: unknown
    try {
      result = takeBatch(...batch)
    } catch (error) {
      throw error instanceof Exit ? error : new IoError(`${label} threw: ${explanationOf(error)}`)
    }
    if (result instanceof Promise) {
      result.catch(() => {})
      throw new IoError(`${label} returned a promise, but plugins must be synchronous`)
    }
    return (result ?? {}) as BatchResult
  }
}

export function listIn(result: BatchResult, field: string, label: string): unknown[] {
  const list = result[field]
  if (!Array.isArray(list)) throw new IoError(`${label} must return an object whose "${field}" is an array`)
  return list
}

export function textIn(result: BatchResult, field: string, label: string): string {
  const text = result[field]
  if (typeof text !== 'string')
    throw new IoError(`${label} must return an object whose "${field}" is a string`)
  return text
}

export function faultsIn(result: BatchResult, label: string): ReportedFault[] {
  // pxi 0.37 looked only at its length, and pf gave it as text.
  if (result.err === undefined || result.err === '') return []
  if (typeof result.err === 'string') return [{ message: result.err.trimEnd(), line: 0 }]
  return listIn(result, 'err', label).map((entry) => {
    const { msg, line, info } = Object(entry) as { msg?: unknown; line?: unknown; info?: unknown }
    return {
      message: explanationOf(msg ?? entry) + (info === undefined ? '' : `, in ${messageOf(info)}`),
      line: typeof line === 'number' && line > 0 ? line : 0,
    }
  })
}

/**
 * A plugin does not say which input gave which output. They pair up if there are as many of each, once the inputs
 * that it reported are left out; else an output may be one of the input objects. -1 stands for an unknown source.
 */
function sourcesOf(
  inputs: readonly unknown[],
  lines: readonly number[],
  outputs: readonly unknown[],
  faults: readonly ReportedFault[],
): number[] {
  if (inputs.length === 1) return outputs.map(() => 0)
  const badLines = new Set(faults.map((fault) => fault.line))
  const survivors = [...inputs.keys()].filter((index) => !badLines.has(lines[index]))
  const paired = [[...inputs.keys()], survivors].find((indices) => indices.length === outputs.length)
  const byIdentity = new Map(inputs.map((input, index) => [input, index]))
  return outputs.map((output, index) => {
    const same = typeof output === 'object' && output !== null ? byIdentity.get(output) : undefined
    return same ?? paired?.[index] ?? -1
  })
}

export interface BatchTaker {
  stopped(): boolean
  /** `source` is an index in the batch that the plugin was given, or -1. */
  record(value: unknown, source: number): void
  fault(fault: ReportedFault, source: number): void
}

/** Hands on a plugin's records and faults in the order of their lines, as far as those are known. */
export function deliverBatch(
  inputs: readonly unknown[],
  lines: readonly number[],
  outputs: readonly unknown[],
  faults: readonly ReportedFault[],
  taker: BatchTaker,
): void {
  const sources = sourcesOf(inputs, lines, outputs, faults)
  const indexOfLine = new Map(faults.length > 0 ? lines.map((line, index) => [line, index]) : [])
  let reported = 0
  const reportUpTo = (line: number): void => {
    for (; reported < faults.length && faults[reported].line <= line && !taker.stopped(); reported++)
      taker.fault(faults[reported], inputs.length === 1 ? 0 : (indexOfLine.get(faults[reported].line) ?? -1))
  }
  for (const [index, output] of outputs.entries()) {
    reportUpTo(lines[sources[index]] ?? Infinity)
    if (taker.stopped()) return
    if (output !== undefined) taker.record(output, sources[index])
  }
  reportUpTo(Infinity)
}
