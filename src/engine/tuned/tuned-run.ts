/** What the tuned path keeps for a whole run: the kernel, the main thread's tuned reader, and the workers. */
import { isDeepStrictEqual } from 'node:util'
import type { SettledWriter } from '../model/format.ts'
import type { Boundary, RowsBoundary } from '../model/handover.ts'
import type { Place } from '../model/place.ts'
import type { Scan } from '../plan/scan.ts'
import type { Sizes } from '../plan/sizes.ts'
import { usableStrategies, type Hold } from '../plan/strategy.ts'
import { sharedTests, threadCount, type Threads } from '../plan/threads.ts'
import type { TunedHost } from '../run/tuned-path.ts'
import type { WatchNeeds } from '../run/warnings.ts'
import { SLOT_SIZE, UNFIT_LINES, WINDOWS_SIZE } from './abi.ts'
import { outputOf } from './blocks.ts'
import { createSharedKernel, Kernel, type SharedKernel } from './kernel.ts'
import { isSameBoundary } from './reading/boundaries.ts'
import { itemsPathOf } from './reading/path-lines.ts'
import { TextReplay } from './sorting/replay.ts'
import type { Assignment, StretchResult } from './threads/messages.ts'
import { Pool, slotsFor } from './threads/pool.ts'
import { ThreadsWorth } from './threads/worth.ts'
import { MOST_LISTED, TunedReader, type ReaderSpec } from './tuned-reader.ts'
import { QuickOutput } from './writing/quick-output.ts'

/** The main thread's own output is written in pieces of this size, which stay in its cache. */
const OUTPUT_BLOCK = 256 * 1024

/** Once more lines than one for so many records lack the list that the kernel looks for, it stops looking. */
const RECORDS_PER_UNFIT = 100

interface Current {
  readonly reader: TunedReader
  readonly assignment: Assignment
  /** What it was made for, beside its spec. */
  readonly needs: WatchNeeds
  readonly settled: SettledWriter | undefined
}

export class TunedRun {
  readonly run: TunedHost
  readonly kernel: Kernel
  /** The address of the slot for blocks that the main thread reads at once. */
  readonly ownSlot: number
  readonly windows: number
  pool: Pool | undefined

  readonly #shared: SharedKernel
  readonly #sizes: Sizes
  readonly #worth: ThreadsWorth
  #threads: number
  #current: Current | undefined
  #settled: SettledWriter | undefined
  #held: Boundary | undefined
  #hint: unknown
  #followsItems = true

  /** Throws where WebAssembly or its memory cannot be had. */
  constructor(run: TunedHost, sizes: Sizes) {
    this.run = run
    this.#sizes = sizes
    this.#worth = new ThreadsWorth(run.plan, sizes.threadsFrom)
    this.#threads = threadCount(run.plan.options)
    const slotsSize = (1 + slotsFor(this.#threads)) * SLOT_SIZE
    this.#shared = createSharedKernel(this.#threads, slotsSize + WINDOWS_SIZE)
    this.kernel = new Kernel(this.#shared, 0)
    this.ownSlot = this.#shared.free
    this.windows = this.ownSlot + slotsSize
    run.output.buffer.flush()
    run.output.buffer.use(this.kernel.bytes, outputOf(this.ownSlot), outputOf(this.ownSlot) + OUTPUT_BLOCK)
  }

  /** What workers are to do with blocks like those that the main thread has just read. */
  get assignment(): Assignment | undefined {
    return this.#current?.assignment
  }

  /** Notes that bytes have been taken, and starts the workers if there is enough work left to pay for them. */
  considerThreads(bytes: number): void {
    if (this.pool || this.#threads === 1 || !this.#worth.holdsAfter(bytes, 1000 * process.uptime())) return
    try {
      this.pool = new Pool(this.#shared, this.#threads, this.ownSlot + SLOT_SIZE)
    } catch {
      // Threads may be forbidden or exhausted, and one gives the same result.
      this.#threads = 1
    }
  }

  /** The reader for what follows this boundary. None if the kernel cannot read it, or a warning needs it whole. */
  readerFor(boundary: Boundary, { firstStage, tuned }: Scan): TunedReader | undefined {
    const { plan, warnings, counts } = this.run
    const { needs } = warnings
    if (needs.wholeRecords || 'notBecause' in tuned || (boundary.kind === 'rows' && !canScan(boundary)))
      return undefined
    const unfitLines = this.kernel.result(UNFIT_LINES)
    const followsItems = (this.#followsItems &&= unfitLines <= counts.recordsRead / RECORDS_PER_UNFIT)
    const reader = this.#currentFor(boundary, firstStage)
    if (reader && (followsItems || !(this.assignment!.spec.items ?? this.assignment!.spec.unnesting)))
      return reader
    const { lookouts } = needs
    // A result's text would be that of its whole line.
    if (
      tuned.unnested &&
      followsItems &&
      boundary.kind === 'jsonLines' &&
      needs.firstWatched > 0 &&
      !plan.keepsText
    ) {
      const { how: unnesting, strategies } = tuned.unnested
      const spec = { boundary, firstStage: 1, matchesPath: false, unnesting, strategies, lookouts }
      const unnester = this.#makeReader(spec, plan.threads)
      if (unnester.fits) return unnester
    }
    const hasPath = boundary.kind === 'jsonLines' && firstStage > 0
    const items = hasPath && followsItems ? itemsPathOf(plan.stages[0].path!) : undefined
    const matchesPath = hasPath && !items
    const strategies = tuned.strategies.filter(
      (each) => each.kind !== 'hold' || (!matchesPath && this.#mayHold(each, boundary)),
    )
    return this.#makeReader({ boundary, firstStage, matchesPath, items, strategies, lookouts }, plan.threads)
  }

  /** The reader for the texts that a sort has held. */
  replayReaderFor(
    boundary: Boundary,
    { nextStage, repeated, afterwards }: Hold,
    relocate: (place: Place) => void,
  ): TunedReader {
    const firstStage = nextStage - repeated
    const spec = { boundary, firstStage, repeated, matchesPath: false, strategies: afterwards, lookouts: [] }
    return (
      this.#currentFor(boundary, firstStage) ??
      this.#makeReader(spec, this.run.plan.threads.afterwards!, relocate)
    )
  }

  /** Has results written by generated code from now on, if the writer has settled and no tuned reader sees to that. */
  speedUpWriter(): void {
    const { output } = this.run
    if (this.#settled) return
    const style = (this.#settled = output.writer?.settled?.())?.style
    if (style) output.writeQuicklyWith(new QuickOutput(this.kernel, output.buffer, style).recordWriter())
  }

  /** Writes a stretch's output, with its bad records reported where they stood. */
  adopt(
    stretch: StretchResult,
    placeOf: (line: number, index: number) => Pick<Place, 'file' | 'line' | 'index'>,
  ): void {
    const { run } = this
    const { bytes } = this.kernel
    let written = stretch.outputStart
    for (const { message, line, index = 0, text, stage, outputAt } of stretch.faults) {
      run.output.buffer.writeBytes(bytes.subarray(written, outputAt))
      written = outputAt
      run.report(message, { ...placeOf(line, index), text }, stage)
      if (run.stopped) return
    }
    run.output.buffer.writeBytes(bytes.subarray(written, stretch.outputEnd))
    run.counts.results += stretch.results
    run.warnings.keepInputBecause ??= stretch.keepInputBecause
  }

  /** Tells the workers what a stage has come to rule out. */
  shareHint(): void {
    const stage = this.assignment?.gatheringStage
    const hint = stage === undefined ? undefined : this.run.chain.stages[stage].hint?.()
    if (!isDeepStrictEqual(hint, this.#hint)) this.pool?.tell({ hint })
    this.#hint = hint
  }

  #currentFor(boundary: Boundary, firstStage: number): TunedReader | undefined {
    const settled = (this.#settled ??= this.run.output.writer?.settled?.())
    const current = this.#current
    if (current?.needs !== this.run.warnings.needs || current.settled !== settled) return undefined
    const { spec } = current.assignment
    return (spec.unnesting ? 0 : spec.firstStage) === firstStage && isSameBoundary(spec.boundary, boundary)
      ? current.reader
      : undefined
  }

  #makeReader(
    planned: Omit<ReaderSpec, 'style'>,
    threads: Threads,
    relocate?: (place: Place) => void,
  ): TunedReader {
    const { needs } = this.run.warnings
    const settled = this.#settled
    const style = this.run.plan.writer?.style && settled?.style
    const strategies = usableStrategies(
      planned.strategies,
      style !== undefined,
      needs.firstWatched - planned.firstStage,
    )
    const spec = { ...planned, style, strategies }
    const reader = new TunedReader(this.kernel, this.run, spec, { relocate })
    this.#current = { reader, assignment: this.#assignmentFor(spec, threads, reader, needs), needs, settled }
    return reader
  }

  /** One reader replays all texts, so they must be of one kind: that of the first input to offer any. */
  #mayHold(hold: Hold, boundary: Boundary): boolean {
    const replayed: Boundary = boundary.kind === 'jsonElements' ? { kind: 'jsonLines' } : boundary
    const held = (this.#held ??= replayed)
    this.run.chain.stages[hold.nextStage - 1].holder!.replay ??= () =>
      new TextReplay(this, held, hold, this.#sizes.tunedBlock)
    return isSameBoundary(held, replayed)
  }

  /** The plan's exchange, or `rows` while the main thread must still see the records itself. */
  #assignmentFor(spec: ReaderSpec, threads: Threads, { layout }: TunedReader, needs: WatchNeeds): Assignment {
    const { plan, warnings } = this.run
    const { stages, exchange, pipeline, prepared } = threads
    const common = { spec, pipeline, prepared, replacesInput: warnings.replacesInput }
    const isWatched = needs.firstWatched < stages || (spec.matchesPath && spec.lookouts.length > 0)
    if (exchange === 'partials' && !isWatched) return { ...common, exchange, gatheringStage: stages - 1 }
    if (exchange === 'output' && !isWatched && this.#settled) {
      const { color, terminal } = plan.writer!.conditions
      return { ...common, exchange, writer: { resume: this.#settled.state, color, terminal } }
    }
    const shared = plan.stages.slice(spec.firstStage, Math.min(stages, needs.firstWatched))
    const tests = spec.matchesPath ? 0 : sharedTests(shared)
    const gatheringStage = layout.reads && shared[tests - 1]?.prepared.sieve && spec.firstStage + tests - 1
    return { ...common, exchange: 'rows', gatheringStage, forwarding: { layout, tests } }
  }
}

function canScan({ columns, delimiter, typed, numbers }: RowsBoundary): boolean {
  // The kernel tells a number by where it ends, which a delimiter such as `.` would hide. Zero ends a block.
  return (
    columns.length < MOST_LISTED && delimiter !== '\0' && !((typed || numbers) && /[\w.+-]/.test(delimiter))
  )
}
