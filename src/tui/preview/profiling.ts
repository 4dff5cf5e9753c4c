/** Gathers the records for the fields view, which wants far more of them than the other views. */
import { parseJson } from '../../engine/formats/json/parse.ts'
import { READER, type Profile } from '../model/protocol.ts'
import { freshRegistry, outlineFor, upTo, type JobSetup } from './job-setup.ts'
import { Pass } from './pass.ts'
import { Profiler } from './profile.ts'

const MOST_BYTES = 2 ** 23
const REREAD_AFTER_MS = 500

/** Profiles what leaves each stage that was asked for, if it is among the first `soundStages`. Never fails. */
export async function profileStages(setup: JobSetup, soundStages: number): Promise<void> {
  const { stageIds, profiled } = setup.request
  let profiles: Record<number, Profile> = {}
  const follow = async (id: number): Promise<void> => {
    const length = stageIds.indexOf(id) + 1
    if (length > soundStages) return
    for await (const profile of profilesAfter(setup, length)) {
      profiles = { ...profiles, [id]: profile }
      setup.publish({ profiles })
    }
  }
  // Whatever is wrong with a stage, the preview's own pass reports it.
  await Promise.allSettled(profiled.map(follow))
}

/** One profile, and another whenever a pipe has brought more records. */
async function* profilesAfter(setup: JobSetup, length: number): AsyncGenerator<Profile> {
  const { request, supply, signal, pulse, memory } = setup
  const { profiles } = memory
  const pipeline = upTo(request.pipeline, length)
  const key = JSON.stringify([pipeline, request.revision])
  const known = profiles.get(key)
  if (known) return yield known
  for (;;) {
    const { size, isLive } = supply
    const profiler = new Profiler(pipeline.options)
    const outline = outlineFor(setup, pipeline)
    const input = outline ?? supply.part((bytes) => bytes >= MOST_BYTES)
    const take = (value: unknown): boolean => profiler.add(value)
    const registry = await freshRegistry(setup)
    const pass = await new Pass({ pipeline, registry, input, limit: 0, signal, pulse, take }).run()
    const profile = profiler.profile(pass.ending === 'complete' && !outline)
    yield profile
    if (!isLive || pass.ending !== 'early' || size >= MOST_BYTES) return profiles.set(key, profile)
    await new Promise((resolve) => setTimeout(resolve, REREAD_AFTER_MS))
    await supply.grownPast(size, signal)
  }
}

/** For a trusted run, which may not be repeated: profiles every stage from the samples that it left. */
export function profileSamples({ request, source, publish }: JobSetup, pass: Pass): void {
  const flow = { ...pass.flow(request.stageIds), [READER]: source }
  const profiles = Object.entries(flow).map(([id, { samples, more }]) => {
    const profiler = new Profiler(request.pipeline.options)
    for (const { json } of samples) profiler.add(parseJson(json))
    return [id, profiler.profile(!more)]
  })
  publish({ profiles: Object.fromEntries(profiles) })
}
