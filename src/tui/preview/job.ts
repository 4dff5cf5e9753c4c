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
import { parseJson } from '../../engine/formats/json/parse.ts'
import { bytesInput } from '../../engine/input/inputs.ts'
import { parsePath } from '../../engine/paths/parse.ts'
import type { Pipeline } from '../../engine/pipeline/pipeline.ts'
import { findExtension, type Registry } from '../../engine/pipeline/registry.ts'
import { reloadRegistry } from '../../engine/pipeline/user-module.ts'
import { Pass, whole, type PassSetup } from './pass.ts'
import { deniedStage, heldStage, problemOf } from './problems.ts'
import { Profiler } from './profile.ts'
import {
  READER,
  type Activity,
  type PreviewRequest,
  type PreviewUpdate,
  type Problem,
  type Profile,
  type Source,
} from './protocol.ts'
import type { Part, Supply } from './supply.ts'
import { holdingOf } from './writer-habits.ts'

const FIRST_PART = { bytes: 2 ** 21, atLeast: 2 ** 17, ms: 50 }
const PROFILED_BYTES = 2 ** 23
/** From this size on, the tuned path is worth a pass of its own, and one document is not read whole. */
const LARGE = 2 ** 25

export interface JobSetup {
  readonly request: PreviewRequest
  readonly registry: Registry
  readonly supply: Supply
  readonly source: Source
  readonly signal: AbortSignal
  /** Profiles by what they were made from. They outlive the job, since most edits leave one as it was. */
  readonly profiles: Map<string, Profile>
  publish(update: PreviewUpdate): void
  pulse(): void
}

export class Job {
  readonly #setup: JobSetup
  readonly #request: PreviewRequest
  #problem: Problem | undefined
  /** The pass under way, and what it adds to the preview before it is over. */
  #running: { pass: Pass; kind: Activity['kind']; shows(): PreviewUpdate; steps: number } | undefined
  #shownResults = 0
  #flow: PreviewUpdate['flow'] = {}
  #profiles: Record<number, Profile> = {}

  constructor(setup: JobSetup) {
    this.#setup = setup
    this.#request = setup.request
  }

  async run(): Promise<void> {
    const { pipeline, trusted, profiled } = this.#request
    this.#problem = trusted ? undefined : heldStage(this.#request, this.#setup.registry)
    const profiling = Promise.allSettled(profiled.map((id) => this.#profile(id)))
    if (!this.#problem) await this.#preview(pipeline, true).catch((error: unknown) => this.#fail(error))
    const sound = this.#soundStages
    if (sound < pipeline.stages.length) {
      // The stage at fault is being edited, and that needs the records which enter it.
      this.#setup.publish({ problem: this.#problem, ...(sound === 0 ? { flow: {} } : {}) })
      if (sound > 0 && !trusted) await this.#preview(this.#upTo(sound), false).catch(() => {})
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
    this.#problem = problemOf(error, this.#request)
  }

  /** How many stages come before the first that cannot run. */
  get #soundStages(): number {
    const { stageIds } = this.#request
    return this.#problem?.stageId === undefined ? stageIds.length : stageIds.indexOf(this.#problem.stageId)
  }

  #upTo(length: number): Pipeline {
    const { pipeline } = this.#request
    return { ...pipeline, stages: pipeline.stages.slice(0, length), with: length > 0 ? pipeline.with : 'id' }
  }

  /** `answers` is false for the stages before a faulty one, of which only the flow is wanted. */
  async #preview(pipeline: Pipeline, answers: boolean): Promise<void> {
    const { supply, registry, signal } = this.#setup
    const writer = answers ? await holdingOf(pipeline, registry) : undefined
    const needsEnd = Boolean(writer?.holds) || needsAll(pipeline, registry)
    const watched = { pipeline, writer, watchesFlow: true }
    const everything = whole(supply.inputs)
    if (this.#request.trusted)
      return this.#profileSamples(await this.#pass({ ...watched, input: everything }, !needsEnd))

    const outline = this.#outlineFor(pipeline)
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
        await new Promise((resolve) => setTimeout(resolve, 200))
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
      registry: await this.#freshRegistry(),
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
        answer: { ...answer, partial: answer.partial || isOutline },
      }
    }
    const showsEarly = (): PreviewUpdate =>
      streams && pass.results.count >= this.#shownResults ? shows() : {}
    this.#running = { pass, kind: setup.writer ? 'scanning' : 'counting', shows: showsEarly, steps: -1 }
    await pass.run()
    publish({
      ...shows(),
      ...(pass.isTrue && !isOutline ? {} : { activity: { kind: 'scanning', bytes: pass.bytes } }),
    })
    return pass
  }

  /** The user module may keep state, and each pass must find it as the command would. */
  async #freshRegistry(): Promise<Registry> {
    const { registry } = this.#setup
    const { pipeline, trusted } = this.#request
    const code = JSON.stringify(pipeline.stages)
    const hasPlugins = [registry.chunkers, registry.readers, registry.verbs, registry.writers]
      .flat()
      .some((each) => each.fromPlugin)
    const usesModule = hasPlugins || Object.keys(registry.context).some((name) => code.includes(name))
    return usesModule && !trusted ? reloadRegistry(pipeline) : registry
  }

  #firstPart(): Part {
    const start = performance.now()
    const { bytes: most, atLeast, ms } = FIRST_PART
    return this.#setup.supply.part(
      (bytes) => bytes >= most || (bytes >= atLeast && performance.now() - start > ms),
    )
  }

  /** The beginning of a huge document, unless the first stage is a path, which reads it piece by piece. */
  #outlineFor({ stages: [first], with: applier }: Pipeline): Part | undefined {
    const { source, supply, registry } = this.#setup
    const [sample] = source.samples
    if (!source.isOutline) return undefined
    const isMap = first && (first.verb ?? applier ?? registry.defaults.with) === 'map'
    if (isMap && isPath(String(first.args[0]))) return undefined
    return whole([{ ...bytesInput(supply.inputs[0].name, sample.json), format: 'json' }])
  }

  async #profile(id: number): Promise<void> {
    const { supply, signal, pulse, profiles, publish } = this.#setup
    const length = this.#request.stageIds.indexOf(id) + 1
    if (length > this.#soundStages) return
    const pipeline = this.#upTo(length)
    const key = JSON.stringify([pipeline, this.#request.revision])
    for (;;) {
      const { size, isLive } = supply
      let profile = profiles.get(key)
      let isFinal = true
      if (!profile) {
        const profiler = new Profiler()
        const outline = this.#outlineFor(pipeline)
        const input = outline ?? supply.part((bytes) => bytes >= PROFILED_BYTES)
        const registry = await this.#freshRegistry()
        const pass = await new Pass({
          pipeline,
          registry,
          input,
          limit: 0,
          signal,
          pulse,
          take: (value) => profiler.add(value),
        }).run()
        profile = profiler.profile(pass.ending === 'complete' && !outline)
        isFinal = !isLive || pass.ending !== 'early' || size >= PROFILED_BYTES
      }
      this.#profiles = { ...this.#profiles, [id]: profile }
      publish({ profiles: this.#profiles })
      if (profiles.size > 8) profiles.clear()
      if (isFinal) return void profiles.set(key, profile)
      await new Promise((resolve) => setTimeout(resolve, 500))
      await supply.grownPast(size, signal)
    }
  }

  #profileSamples(pass: Pass): void {
    const flow = { ...pass.flow(this.#request.stageIds), [READER]: this.#setup.source }
    const profiles = Object.entries(flow).map(([id, { samples, more }]) => {
      const profiler = new Profiler()
      for (const { json } of samples) profiler.add(parseJson(json))
      return [id, profiler.profile(!more)]
    })
    this.#setup.publish({ profiles: Object.fromEntries(profiles) })
  }
}

function needsAll({ stages }: Pipeline, registry: Registry): boolean {
  return stages.some(({ verb }) => verb !== undefined && findExtension(registry.verbs, verb)?.needsAll)
}

function isPath(text: string): boolean {
  try {
    return parsePath(text) !== undefined
  } catch {
    // The run reports it.
    return false
  }
}
