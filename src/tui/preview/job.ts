/**
 * Answers one request, the quickest useful answer first:
 *
 * 1. The place that a pane wants to go to, if any.
 * 2. A pass that watches every stage. Most answers end here, at their limit. If the pipeline gives nothing before
 *    its input ends, the input is cut short and the answer is partial.
 * 3. A pass over everything, on the tuned path if the input is large. That cannot see between stages, so each whose
 *    first records are still partial, or too few, gets another.
 * 4. The totals, again and again while a pipe brings more.
 *
 * A trusted pipeline may have effects, so it gets exactly one pass.
 */
import type { Pipeline } from '../../engine/model/pipeline.ts'
import { chooseWriter } from '../../engine/plan/choices.ts'
import { planWriter } from '../../engine/plan/writer.ts'
import { outputNameOf } from '../model/output-name.ts'
import type { Activity, Answer, PreviewRequest, PreviewUpdate, Problem, Seek } from '../model/protocol.ts'
import {
  freshRegistry,
  isOutOfReach,
  LARGE,
  needsAll,
  outlineFor,
  upTo,
  type JobSetup,
  type PassOrder,
  type StartPass,
} from './job-setup.ts'
import type { Answered } from './memory.ts'
import { Pass, whole } from './pass.ts'
import { peeking } from './peeking.ts'
import { deniedStage, heldStage, problemOf, stageWarnings } from './problems.ts'
import { profileSamples, profileStages } from './profiling.ts'
import { reach, stagesBefore } from './seeking.ts'
import type { Part } from './supply.ts'
import { Totals } from './totals.ts'

const FIRST_PART = { bytes: 2 ** 21, atLeast: 2 ** 17, ms: 50 }
/** Longer than the time between two typed keys, each of which would drop the work. */
const REST_MS = 200

/** A pass under way, and what it adds to the preview before it is over. */
interface Running {
  readonly pass: Pass
  readonly kind: Activity['kind']
  shows(): PreviewUpdate
  steps: number
}

export class Job {
  readonly #setup: JobSetup
  readonly #request: PreviewRequest
  readonly #totals: Totals
  readonly #running = new Set<Running>()
  #problem: Problem | undefined
  /** The best so far, and the key under which it is remembered. */
  #answered: Answered = { bytes: 0, finalIn: undefined }
  #key = ''

  constructor(setup: JobSetup) {
    this.#setup = setup
    this.#request = setup.request
    this.#totals = new Totals(setup)
  }

  async run(): Promise<void> {
    const { trusted, counts, seek } = this.#request
    this.#problem = trusted ? undefined : heldStage(this.#request, this.#setup.registry)
    const profiling = profileStages(this.#setup, this.#soundStages)
    if (seek && !follows(seek)) await this.#seek(seek)
    const answering = this.#answer()
    // On a pipe that is still open, the answer may never be finished.
    if (!this.#setup.supply.isLive) await answering
    await Promise.all([answering, counts && this.#keepUp(), profiling])
    this.#setup.publish({ problem: this.#problem, activity: undefined })
  }

  /** How things stand while passes go on. */
  report(): PreviewUpdate {
    const { isLive, size } = this.#setup.supply
    const update: PreviewUpdate = {}
    for (const running of this.#running) {
      const { pass, kind, steps } = running
      running.steps = pass.steps
      if (pass.steps !== steps) Object.assign(update, running.shows())
      // On a pipe, counting and keeping up never end, and are no news.
      if (!isLive || kind === 'seeking' || (kind === 'scanning' && size - pass.bytes > FIRST_PART.bytes))
        Object.assign(update, { activity: { kind, bytes: pass.bytes } })
    }
    return isLive ? { activity: { kind: 'waiting', bytes: size }, ...update } : update
  }

  /** How many stages come before the first that cannot run. */
  get #soundStages(): number {
    const { stageIds } = this.#request
    return this.#problem?.stageId === undefined ? stageIds.length : stageIds.indexOf(this.#problem.stageId)
  }

  async #answer(): Promise<void> {
    const { pipeline, trusted } = this.#request
    try {
      if (!this.#problem) await this.#preview(pipeline, true)
    } catch (error) {
      this.#setup.signal.throwIfAborted()
      this.#problem = problemOf(error, this.#request)
    }
    if (!this.#problem) return
    const sound = this.#soundStages
    this.#setup.publish({
      problem: this.#problem,
      totals: this.#totals.all,
      ...(sound === 0 && { flow: {} }),
    })
    // The stage at fault is being edited, and that needs the records which enter it.
    if (sound > 0 && sound < pipeline.stages.length && !trusted)
      await this.#preview(upTo(pipeline, sound), false).catch(() => {})
  }

  /** `answers` is false for the stages before a faulty one, of which only the flow is wanted. */
  async #preview(given: Pipeline, answers: boolean): Promise<void> {
    const { supply, registry, memory } = this.#setup
    const { stageIds, limit, revision, trusted } = this.#request
    // Bytes cannot be shown, so the records are.
    const isBinary = answers && chooseWriter(given, registry, outputNameOf(given)).binary
    const pipeline = isBinary ? { ...given, to: 'json' } : given
    const destination = answers ? { name: outputNameOf(pipeline) } : undefined
    const writer = planWriter({ pipeline, registry, destination, showsResults: true })
    const needsEnd = Boolean(writer?.holds) || needsAll(pipeline, registry)
    const watched = { pipeline, writer, watchesFlow: true, input: whole(supply.inputs) }
    this.#key = JSON.stringify([given, answers, stageIds, limit])
    if (trusted) return profileSamples(this.#setup, await this.#pass(watched, !needsEnd))

    const known = memory.answers.get(this.#key)
    const isKnown = known?.finalIn === revision
    // Where the input has grown, the last answer is better than that of a first part.
    const isResumed = !isKnown && needsEnd && known !== undefined && known.bytes > FIRST_PART.bytes
    this.#answered = { bytes: 0, finalIn: undefined }
    if (isKnown) this.#publish(known)
    if (isResumed) this.#publish({ ...known, answer: known.answer && { ...known.answer, partial: true } })
    if (!isKnown) await this.#findAnswer(watched, needsEnd, isResumed)

    for (const [index, id] of stageIds.slice(0, pipeline.stages.length - 1).entries()) {
      const before = upTo(pipeline, index + 1)
      const { partial = false, more = false, count = 0 } = this.#answered.flow?.[id] ?? {}
      if (!(partial || (more && count < limit)) || isOutOfReach(this.#setup, before)) continue
      const pass = await this.#starter('counting')({ pipeline: before, input: supply.soFar() })
      this.#totals.note(pass.totals())
      this.#publish({ ...this.#answered, flow: { ...this.#answered.flow, ...pass.flow(stageIds) } })
    }
  }

  async #findAnswer(watched: PassOrder, needsEnd: boolean, isResumed: boolean): Promise<void> {
    const { supply, signal } = this.#setup
    const outline = outlineFor(this.#setup, watched.pipeline)
    if (outline) {
      await this.#pass({ ...watched, input: outline }, false, true)
      if (isOutOfReach(this.#setup, watched.pipeline) || watched.pipeline.stages.length === 0) return
    } else if (needsEnd) {
      if (!isResumed && (await this.#pass({ ...watched, input: this.#firstPart() }, false)).isTrue) return
      // A pipe may never end, so the partial answer grows with it.
      for (let size = 0; supply.isLive; await this.#rest(REST_MS)) {
        await supply.grownPast(size, signal)
        size = supply.size
        if (
          (await this.#pass({ ...watched, watchesFlow: size <= LARGE, input: supply.soFar() }, false)).isTrue
        )
          return
      }
    } else {
      const givesUp = (pass: Pass): boolean => pass.bytes > FIRST_PART.bytes && supply.size > LARGE
      if ((await this.#pass({ ...watched, givesUp }, true)).isTrue) return
    }
    await this.#pass({ ...watched, watchesFlow: supply.size <= LARGE }, !needsEnd)
  }

  /** A pass towards the answer. With `streams`, results are shown as they come. */
  async #pass(order: PassOrder, streams: boolean, isOutline = false): Promise<Pass> {
    const shows = (pass: Pass): PreviewUpdate => {
      if (!isOutline) this.#totals.note(pass.totals())
      const isShown = pass.ending || (streams && pass.results.count >= (this.#answered.answer?.count ?? 0))
      return isShown ? this.#remember(this.#answerOf(pass, order, isOutline)) : { totals: this.#totals.all }
    }
    const peeks = !streams && order.writer !== undefined
    const pass = await this.#start(order, 'scanning', shows, peeks)
    const kind = pass.isTrue && !isOutline ? 'resting' : 'scanning'
    this.#setup.publish({ ...shows(pass), activity: { kind, bytes: pass.bytes }, ...this.report() })
    return pass
  }

  #answerOf(pass: Pass, { writer }: PassOrder, isOutline: boolean): Answered {
    const { stageIds, revision } = this.#request
    const { warnings, bytes } = pass
    const given = pass.answer()
    const answer = {
      ...given,
      partial: given.partial || isOutline,
      warnings: stageWarnings(warnings, this.#request),
    }
    if (writer) this.#problem ??= deniedStage(answer.faults, this.#request)
    return {
      bytes,
      finalIn: pass.ending && pass.isTrue && !isOutline && !(writer && this.#problem) ? revision : undefined,
      flow: { ...this.#answered.flow, ...pass.flow(stageIds) },
      answer: writer && answer,
    }
  }

  #showPeeked(peeked: Answer, bytes: number): void {
    const { answer, bytes: covered } = this.#answered
    if (bytes <= covered || !answer) return
    const { samples, count, more, text } = peeked
    this.#publish({
      ...this.#answered,
      bytes,
      answer: { ...answer, samples, count, more, text, partial: true },
    })
  }

  #remember(answered: Answered): PreviewUpdate {
    const { flow, answer } = (this.#answered = answered)
    this.#setup.memory.answers.set(this.#key, answered)
    return { flow, totals: this.#totals.all, problem: this.#problem, ...(!this.#problem && { answer }) }
  }

  #publish(answered: Answered): void {
    this.#setup.publish(this.#remember(answered))
  }

  /** Follows the end and counts, for as long as more input may come. */
  async #keepUp(): Promise<void> {
    const { supply, signal } = this.#setup
    const { seek } = this.#request
    for (;;) {
      const { size, isLive } = supply
      if (seek && follows(seek)) await this.#seek(seek)
      const start = performance.now()
      // Whatever keeps a stage from being counted, the answer's own pass reports it.
      await this.#countAll().catch(() => signal.throwIfAborted())
      if (!isLive) return
      await this.#rest(seek ? REST_MS / 2 : Math.max(REST_MS, 2 * (performance.now() - start)))
      await supply.grownPast(size, signal)
    }
  }

  async #countAll(): Promise<void> {
    const { supply, publish } = this.#setup
    if (this.#totals.open(this.#soundStages).length === 0) return
    if (supply.size > FIRST_PART.bytes) await this.#rest(REST_MS)
    const sound = this.#soundStages
    for (const length of this.#totals.open(sound)) {
      const { answer } = this.#answered
      if (answer?.faultCount !== 0 || !this.#totals.passThroughSort(length)) {
        const pass = await this.#totals.count(length, this.#starter('counting'))
        if (length === sound) this.#addFaults(pass)
      }
      publish({ totals: this.#totals.all })
    }
  }

  /** A total leaves out bad records, so those beyond the first results must be listed too. */
  #addFaults({ faults, faultCount }: Pass): void {
    const { answer } = this.#answered
    if (!answer || this.#problem || faultCount <= answer.faultCount) return
    const all = [...answer.faults, ...faults.slice(answer.faults.length)]
    this.#publish({ ...this.#answered, answer: { ...answer, faults: all, faultCount } })
  }

  async #seek(seek: Seek): Promise<void> {
    const reached =
      stagesBefore(seek, this.#request) > this.#soundStages
        ? { serial: seek.serial, isWhole: false, failure: this.#problem?.message }
        : await reach(this.#setup, seek, this.#starter(follows(seek) ? 'counting' : 'seeking'))
    this.#setup.publish({ reached, activity: { kind: 'resting', bytes: 0 }, ...this.report() })
  }

  /** For passes beside the answer. All that they show on their way is how far the reader has come. */
  #starter(kind: Activity['kind']): StartPass {
    return (order) =>
      this.#start(order, kind, (pass) => {
        const read = pass.totals().get(0)
        if (read) this.#totals.note(new Map([[0, { ...read, isFinal: false }]]))
        return { totals: this.#totals.all }
      })
  }

  async #start(
    order: PassOrder,
    kind: Activity['kind'],
    shows: (pass: Pass) => PreviewUpdate,
    peeks = false,
  ): Promise<Pass> {
    const { signal, pulse } = this.#setup
    const registry = await freshRegistry(this.#setup)
    const setup = { ...order, registry, limit: this.#request.limit, signal, pulse }
    const pass = new Pass(peeks ? peeking(setup, (answer, bytes) => this.#showPeeked(answer, bytes)) : setup)
    const running = { pass, kind, shows: () => shows(pass), steps: 0 }
    this.#running.add(running)
    try {
      return await pass.run()
    } finally {
      this.#running.delete(running)
    }
  }

  async #rest(ms: number): Promise<void> {
    await new Promise((resolve) => setTimeout(resolve, ms))
    this.#setup.signal.throwIfAborted()
  }

  #firstPart(): Part {
    const start = performance.now()
    const { bytes: most, atLeast, ms } = FIRST_PART
    return this.#setup.supply.part(
      (bytes) => bytes >= most || (bytes >= atLeast && performance.now() - start > ms),
    )
  }
}

function follows({ goal }: Seek): boolean {
  return goal.kind === 'end' && goal.follows === true
}
