/**
 * Answers one request, the quickest useful answer first:
 *
 * 1. A pass that watches every stage. Most requests end here, at their limit. If the pipeline gives nothing before
 *    its input ends, the input is cut short and the answer is partial.
 * 2. A pass over everything, on the tuned path if the input is large.
 * 3. After a tuned pass, which cannot see between stages, one more for their counts.
 *
 * A trusted pipeline may have effects, so it gets exactly one pass.
 */
import type { Pipeline } from '../../engine/model/pipeline.ts'
import { chooseWriter } from '../../engine/plan/choices.ts'
import { planWriter } from '../../engine/plan/writer.ts'
import { outputNameOf } from '../model/output-name.ts'
import {
  READER,
  type Activity,
  type PreviewRequest,
  type PreviewUpdate,
  type Problem,
} from '../model/protocol.ts'
import { freshRegistry, needsAll, outlineFor, upTo, type JobSetup } from './job-setup.ts'
import { Pass, whole, type PassSetup } from './pass.ts'
import { deniedStage, heldStage, problemOf, stageWarnings } from './problems.ts'
import { profileSamples, profileStages } from './profiling.ts'
import type { Part } from './supply.ts'

const FIRST_PART = { bytes: 2 ** 21, atLeast: 2 ** 17, ms: 50 }
const RERUN_AFTER_MS = 200
/** From this size on, the tuned path is worth a pass of its own, and one document is not read whole. */
const LARGE = 2 ** 25

export class Job {
  readonly #setup: JobSetup
  readonly #request: PreviewRequest
  #problem: Problem | undefined
  /** The pass under way, and what it adds to the preview before it is over. */
  #running: { pass: Pass; kind: Activity['kind']; shows(): PreviewUpdate; steps: number } | undefined
  #shownResults = 0
  #flow: PreviewUpdate['flow'] = {}

  constructor(setup: JobSetup) {
    this.#setup = setup
    this.#request = setup.request
  }

  async run(): Promise<void> {
    const { pipeline, trusted } = this.#request
    this.#problem = trusted ? undefined : heldStage(this.#request, this.#setup.registry)
    const profiling = profileStages(this.#setup, this.#soundStages)
    if (!this.#problem) await this.#preview(pipeline, true).catch((error: unknown) => this.#fail(error))
    const sound = this.#soundStages
    if (sound < pipeline.stages.length) {
      // The stage at fault is being edited, and that needs the records which enter it.
      this.#setup.publish({ problem: this.#problem, ...(sound === 0 ? { flow: {} } : {}) })
      if (sound > 0 && !trusted) await this.#preview(upTo(pipeline, sound), false).catch(() => {})
    }
    await profiling
    this.#setup.publish({ problem: this.#problem, activity: undefined })
  }

  /** How things stand while a pass goes on. */
  report(): PreviewUpdate {
    const running = this.#running
    if (!running) return {}
    const { pass, kind } = running
    const isStarved = this.#setup.supply.isLive && pass.bytes >= this.#setup.supply.size
    const hasMoved = pass.steps !== running.steps
    running.steps = pass.steps
    return {
      ...(hasMoved ? running.shows() : {}),
      activity: { kind: isStarved ? 'waiting' : kind, bytes: pass.bytes },
    }
  }

  #fail(error: unknown): void {
    this.#setup.signal.throwIfAborted()
    this.#running = undefined
    this.#problem = problemOf(error, this.#request)
  }

  /** How many stages come before the first that cannot run. */
  get #soundStages(): number {
    const { stageIds } = this.#request
    return this.#problem?.stageId === undefined ? stageIds.length : stageIds.indexOf(this.#problem.stageId)
  }

  /** `answers` is false for the stages before a faulty one, of which only the flow is wanted. */
  async #preview(given: Pipeline, answers: boolean): Promise<void> {
    const { supply, registry, signal } = this.#setup
    // Bytes cannot be shown, so the records are.
    const isBinary = answers && chooseWriter(given, registry, outputNameOf(given)).binary
    const pipeline = isBinary ? { ...given, to: 'json' } : given
    const destination = answers ? { name: outputNameOf(pipeline) } : undefined
    const writer = planWriter({ pipeline, registry, destination, showsResults: true })
    const needsEnd = Boolean(writer?.holds) || needsAll(pipeline, registry)
    const watched = { pipeline, writer, watchesFlow: true }
    const everything = whole(supply.inputs)
    if (this.#request.trusted)
      return profileSamples(this.#setup, await this.#pass({ ...watched, input: everything }, !needsEnd))

    const outline = outlineFor(this.#setup, pipeline)
    if (outline) {
      await this.#pass({ ...watched, input: outline }, false, true)
      if (supply.size > LARGE || supply.isLive || pipeline.stages.length === 0) return
    } else if (needsEnd) {
      if ((await this.#pass({ ...watched, input: this.#firstPart() }, false)).isTrue) return
      // A pipe may never end, so the partial answer grows with it.
      for (let size = 0; supply.isLive;) {
        await supply.grownPast(size, signal)
        size = supply.size
        const part = supply.part((bytes) => bytes >= size)
        if ((await this.#pass({ ...watched, watchesFlow: size <= LARGE, input: part }, false)).isTrue) return
        await new Promise((resolve) => setTimeout(resolve, RERUN_AFTER_MS))
      }
    } else {
      const givesUp = (pass: Pass): boolean => pass.bytes > FIRST_PART.bytes && supply.size > LARGE
      if ((await this.#pass({ ...watched, input: everything, givesUp }, true)).isTrue) return
    }

    const isLarge = supply.size > LARGE
    await this.#pass({ ...watched, watchesFlow: !isLarge, input: everything }, !needsEnd)
    if (isLarge && pipeline.stages.length > 1)
      await this.#pass({ pipeline, watchesFlow: true, input: everything }, false)
  }

  /** With `streams`, results are shown as they come. */
  async #pass(
    setup: Pick<PassSetup, 'pipeline' | 'input' | 'writer' | 'watchesFlow' | 'givesUp'>,
    streams: boolean,
    isOutline = false,
  ): Promise<Pass> {
    const { signal, pulse, publish } = this.#setup
    const pass = new Pass({
      ...setup,
      registry: await freshRegistry(this.#setup),
      limit: this.#request.limit,
      signal,
      pulse,
    })
    const shows = (): PreviewUpdate => {
      this.#flow = { ...this.#flow, ...pass.flow(this.#request.stageIds) }
      if (!setup.writer) return { flow: this.#flow }
      const answer = pass.answer()
      this.#shownResults = answer.count
      this.#problem ??= deniedStage(answer.faults, this.#request)
      if (this.#problem) return { flow: this.#flow, problem: this.#problem }
      return {
        flow: this.#flow,
        problem: undefined,
        answer: {
          ...answer,
          partial: answer.partial || isOutline,
          warnings: stageWarnings(pass.warnings, this.#request),
        },
      }
    }
    const showsEarly = (): PreviewUpdate =>
      streams && pass.results.count >= this.#shownResults
        ? shows()
        : setup.writer
          ? this.#countsSoFar(pass)
          : {}
    this.#running = { pass, kind: setup.writer ? 'scanning' : 'counting', shows: showsEarly, steps: 0 }
    await pass.run()
    publish({
      ...shows(),
      ...(pass.isTrue && !isOutline ? {} : { activity: { kind: 'scanning', bytes: pass.bytes } }),
    })
    return pass
  }

  /** While the answer is still that of the first part, the count of what has been read goes on growing. */
  #countsSoFar(pass: Pass): PreviewUpdate {
    const read = pass.flow(this.#request.stageIds)[READER]
    if (!read || read.count <= (this.#flow?.[READER]?.count ?? 0)) return {}
    return { flow: (this.#flow = { ...this.#flow, [READER]: read }) }
  }

  #firstPart(): Part {
    const start = performance.now()
    const { bytes: most, atLeast, ms } = FIRST_PART
    return this.#setup.supply.part(
      (bytes) => bytes >= most || (bytes >= atLeast && performance.now() - start > ms),
    )
  }
}
