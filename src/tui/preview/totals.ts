/** How many records leave the reader and each stage. Each is counted by a run of its own, on the tuned path. */
import type { Pipeline } from '../../engine/model/pipeline.ts'
import { findExtension } from '../../engine/model/registry.ts'
import { resolveCalls } from '../../engine/plan/stages.ts'
import { count } from '../../engine/verbs/count.ts'
import { READER, type Total } from '../model/protocol.ts'
import { isOutOfReach, upTo, type JobSetup, type StartPass } from './job-setup.ts'
import type { Pass } from './pass.ts'

/** A place in the pipeline is given as the number of stages before it. */
export class Totals {
  readonly #setup: JobSetup

  constructor(setup: JobSetup) {
    const { source, supply } = setup
    this.#setup = setup
    this.note(new Map([[0, { count: source.count, isFinal: !source.more && !supply.isLive }]]))
  }

  /** By stage id. */
  get all(): Record<number, Total> {
    const ids = [READER, ...this.#setup.request.stageIds]
    return Object.fromEntries(ids.map((id, length) => [id, this.#at(length)]).filter(([, total]) => total))
  }

  /** A count that is not final never takes the place of one that has come further. */
  note(totals: ReadonlyMap<number, Total>): void {
    const { memory, request } = this.#setup
    for (const [length, { count: seen, isFinal }] of totals) {
      const known = this.#at(length)
      if (isFinal || !known || (!known.isFinal && seen >= known.count))
        memory.totals.set(this.#keyOf(length), {
          count: seen,
          finalIn: isFinal ? request.revision : undefined,
        })
    }
  }

  /** The places among the first `stages` whose total is yet to be found. */
  open(stages: number): number[] {
    const { request, registry } = this.#setup
    const ends = resolveCalls(upTo(request.pipeline, stages), registry).map(({ position }) => position)
    return [...new Set([...ends, stages])].filter(
      (length) => !this.#at(length)?.isFinal && !isOutOfReach(this.#setup, upTo(request.pipeline, length)),
    )
  }

  /** Takes the total of a sort from the stage before it, which is right if no record was bad. */
  passThroughSort(length: number): boolean {
    const { request, registry } = this.#setup
    const verb = resolveCalls(upTo(request.pipeline, length), registry).at(-1)?.verb
    const before = verb?.gainsFromLimit && verb.keepsRecords ? this.#at(length - 1) : undefined
    if (before) this.note(new Map([[length, before]]))
    return before !== undefined
  }

  /** Gives the pass that counted, which has met all bad records on its way. */
  async count(length: number, start: StartPass): Promise<Pass> {
    const { request, registry, supply } = this.#setup
    const { stages, options, ...reading } = upTo(request.pipeline, length)
    const run = (added: Pipeline['stages'], take: (value: unknown) => boolean): Promise<Pass> =>
      start({
        pipeline: { ...reading, stages: [...stages, ...added], options: { ...options, noWarnings: true } },
        input: supply.soFar(),
        take,
      })
    let total: unknown
    const counter = [{ verb: count.name, args: [] }]
    const isBuiltIn = findExtension(registry.verbs, count.name) === count
    let pass = isBuiltIn ? await run(counter, (value) => ((total = value), true)) : undefined
    // After `exit()` or `--fail-early`, no stage gives what it has gathered.
    if (!pass || total === undefined) {
      let seen = 0
      pass = await run([], () => (seen++, true))
      total = seen
    }
    this.note(new Map([[length, { count: total as number, isFinal: pass.isTrue }]]))
    return pass
  }

  #at(length: number): Total | undefined {
    const known = this.#setup.memory.totals.get(this.#keyOf(length))
    return known && { count: known.count, isFinal: known.finalIn === this.#setup.request.revision }
  }

  #keyOf(length: number): string {
    return JSON.stringify({ ...upTo(this.#setup.request.pipeline, length), to: undefined })
  }
}
