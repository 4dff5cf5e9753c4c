/**
 * What each strategy does with a batch of rows. All have the same way out: a row that is in any way special is
 * built as a record and sent through the ordinary stages, which report and write as they always do. A row
 * that is marked as dropped already (reading/foreseeing.ts) is skipped.
 */
import { BadLine } from '../formats/lines/line-records.ts'
import type { LineParser } from '../model/handover.ts'
import type { TunedHost } from '../run/tuned-path.ts'
import { Bytes } from '../system/bytes.ts'
import { OUT_OF_ROOM, ROW_DROPPED, ROW_NEXT, ROWS_WRITTEN, WRITTEN_TO } from './abi.ts'
import type { Kernel } from './kernel.ts'
import type { Build } from './reading/builders.ts'
import { RECORD_CELL } from './reading/cell-map.ts'
import type { CellValues } from './reading/cell-values.ts'
import type { TunedRowAccess } from './reading/row-access.ts'
import { sortKernelOf, type FindText } from './sorting/held-texts.ts'
import type { QuickOutput } from './writing/quick-output.ts'

/** Where the rows being handled came from. */
export interface Batch {
  start: number
  end: number
  firstLine: number
  firstIndex: number
}

/** Deals with the rows from `row` up to `rowsEnd`, or until the run stops. It may give a row that it refuses. */
export type HandleRows = (row: number, rowsEnd: number) => number | void

/** Applies some pure stages to a row's pruned record. Gives `undefined` if one drops it, and throws what they throw. */
export type Try = (row: number) => unknown

/** What a `Try` gives for a row that must go the ordinary way. */
export const UNFIT = Symbol('unfit')

export interface HandlerSetup {
  readonly kernel: Kernel
  readonly run: TunedHost
  readonly values: CellValues
  /** Sends a row's record through the stages. */
  send(row: number, record: unknown): void
}

export function sending({ kernel, run, send }: HandlerSetup, build: Build): HandleRows {
  const { words } = kernel
  const { chain } = run
  return (row, rowsEnd) => {
    for (; row < rowsEnd && !chain.stopped; row = words[(row + ROW_NEXT) >> 2]) {
      if (!words[(row + ROW_DROPPED) >> 2]) send(row, build(row))
    }
  }
}

/** A line that is blank or bad is left to the plain reader. */
export function parsing({ kernel, run, values, send }: HandlerSetup, parse: LineParser): HandleRows {
  const { words } = kernel
  const { chain } = run
  return (row, rowsEnd) => {
    for (; row < rowsEnd && !chain.stopped; row = words[(row + ROW_NEXT) >> 2]) {
      const record = parse(values.value(row + RECORD_CELL) as string)
      if (record === undefined || record instanceof BadLine) return row
      send(row, record)
    }
    return undefined
  }
}

/** Sends each record that passes, with its text on offer to the stage at `index`. */
export function holding(
  setup: HandlerSetup,
  tests: Tests,
  build: Build,
  findText: FindText,
  index: number,
): HandleRows {
  const { kernel, run } = setup
  const holder = run.chain.stages[index].holder!
  const text = { bytes: new Bytes(kernel.bytes), start: 0, end: 0 }
  holder.useKernel?.(sortKernelOf(kernel))
  const buildWithText: Build = (row) => {
    // Building may use the scratch area in which the text will lie.
    const record = build(row)
    findText(row, text)
    return record
  }
  const handleRows = tests.passes ? screening(setup, tests, buildWithText) : sending(setup, buildWithText)
  return (row, rowsEnd) => {
    holder.text = text
    handleRows(row, rowsEnd)
    holder.text = undefined
  }
}

/** Sends only the rows for which `passes` throws or gives something, and those that have passed by `sendTested`. */
export function screening(
  { kernel, run, send }: HandlerSetup,
  { passes, prepare }: Tests,
  build: Build,
  sendTested = send,
): HandleRows {
  const { words } = kernel
  const { chain } = run
  return (row, rowsEnd) => {
    prepare?.(rowsEnd)
    for (; row < rowsEnd && !chain.stopped; row = words[(row + ROW_NEXT) >> 2]) {
      if (words[(row + ROW_DROPPED) >> 2]) continue
      let verdict: unknown = UNFIT
      try {
        verdict = passes!(row)
      } catch {
        // The stage will throw again, and be reported.
      }
      if (verdict === UNFIT) send(row, build(row))
      else if (verdict !== undefined) sendTested(row, build(row))
    }
  }
}

export function gathering(
  { kernel, run, send }: HandlerSetup,
  passes: Try | undefined,
  gather: (row: number) => void | typeof UNFIT,
  rows: TunedRowAccess,
  build: Build,
): HandleRows {
  const { words } = kernel
  const { chain } = run
  return (row, rowsEnd) => {
    rows.prepare(rowsEnd)
    for (; row < rowsEnd; row = words[(row + ROW_NEXT) >> 2]) {
      if (words[(row + ROW_DROPPED) >> 2]) continue
      try {
        if ((passes && passes(row) === undefined) || gather(row) !== UNFIT) continue
      } catch {
        // The stage will throw again, and be reported.
      }
      send(row, build(row))
      if (chain.stopped) return
    }
  }
}

/** `compute` gives results that may hold `RawText`, so one that the tuned writer refuses is made again. */
export function carrying(setup: HandlerSetup, compute: Try, build: Build): HandleRows {
  const { run } = setup
  const isLeft: Try = (row) => {
    const result = compute(row)
    return result === undefined || run.writeQuickly(result) ? undefined : row
  }
  return screening(setup, { passes: isLeft }, build)
}

/** `write` puts what `compute` gives for a row into the draft, and takes and gives a position, as `ByteWriter` does. */
export function drafting<Computed>(
  setup: HandlerSetup,
  output: QuickOutput,
  compute: Try,
  write: (at: number, computed: Computed, row: number) => number,
  build: Build,
): HandleRows {
  const { run } = setup
  const isLeft: Try = (row) => {
    const computed = compute(row)
    if (computed === undefined) return undefined
    if (computed === UNFIT || !output.endLine(write(output.begin(), computed as Computed, row))) return row
    run.counts.results++
    return undefined
  }
  return screening(setup, { passes: isLeft }, build)
}

export interface Tests {
  readonly passes: Try | undefined
  /** Called before any row of a batch is tried. */
  prepare?(rowsEnd: number): void
  /** Completes the rows that have passed since the last call. */
  beforeCopying?(): void
}

export interface Copying extends Tests {
  readonly build: Build
  /** For a record that has passed the tests but cannot be copied. */
  readonly sendTested: HandlerSetup['send']
  /** What `installTemplate` gave. */
  readonly reserve: number
  /** 0 for JSON. */
  readonly delimiter: number
}

export function copying(
  { kernel, run, send }: HandlerSetup,
  { passes, prepare, beforeCopying, build, sendTested, reserve, delimiter }: Copying,
): HandleRows {
  const { words, calls } = kernel
  const { chain } = run
  const output = run.output.buffer

  function copy(row: number, rowsEnd: number): void {
    beforeCopying?.()
    while (row < rowsEnd && !chain.stopped) {
      output.encodeText()
      row = calls.render(row, rowsEnd, output.at, output.limit, reserve, delimiter)
      output.at = kernel.result(WRITTEN_TO)
      run.counts.results += kernel.result(ROWS_WRITTEN)
      if (row === rowsEnd) return
      if (kernel.result(OUT_OF_ROOM) && output.at > output.start) output.flush()
      else {
        sendTested(row, build(row))
        row = words[(row + ROW_NEXT) >> 2]
      }
    }
  }

  if (!passes) return copy
  return (first, rowsEnd) => {
    prepare?.(rowsEnd)
    for (let row = first; row < rowsEnd; row = words[(row + ROW_NEXT) >> 2]) {
      if (words[(row + ROW_DROPPED) >> 2]) continue
      let verdict: unknown = UNFIT
      try {
        verdict = passes(row)
      } catch {
        // The stage will throw again, and be reported.
      }
      if (verdict === undefined) words[(row + ROW_DROPPED) >> 2] = 1
      if (verdict !== UNFIT) continue
      copy(first, row)
      if (chain.stopped) return
      send(row, build(row))
      first = words[(row + ROW_NEXT) >> 2]
    }
    copy(first, rowsEnd)
  }
}
