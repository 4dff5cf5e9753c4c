/** The preview process: takes orders, each of which cancels the one before. */
import { loadRegistry } from '../../engine/extensions/user-module.ts'
import type { PreviewOrder, PreviewReply, PreviewUpdate, Source } from '../model/protocol.ts'
import { Job } from './job.ts'
import { Memory } from './memory.ts'
import { problemOf } from './problems.ts'
import { readingOf, readSource, type SourceSetup } from './source.ts'
import { Supply } from './supply.ts'

const PULSE_MS = 100

export function servePreviews(): void {
  const server = new Server()
  process.on('message', (order: PreviewOrder) => void server.take(order))
  // From a timer or a promise that the user's code left behind.
  process.on('uncaughtException', (error) => server.fail(error))
}

class Server {
  readonly #send = process.send!.bind(process)
  readonly #memory = new Memory()
  #order: PreviewOrder | undefined
  #canceller = new AbortController()
  #job: Job | undefined
  #lastPulse = 0
  #reading: { key: string; canceller: AbortController; source: Promise<Source> } | undefined

  async take(order: PreviewOrder): Promise<void> {
    this.#canceller.abort()
    const { signal } = (this.#canceller = new AbortController())
    this.#order = order
    this.#job = undefined
    this.#publish({})
    // Orders that came together are all taken before any is worked on.
    await new Promise(setImmediate)
    if (signal.aborted) return

    const timer = setInterval(this.#pulse, PULSE_MS / 4)
    try {
      await this.#answer(order, signal)
    } catch (error) {
      if (!signal.aborted) this.fail(error)
    } finally {
      clearInterval(timer)
      if (!signal.aborted) this.#job = undefined
    }
  }

  fail(error: unknown): void {
    this.#canceller.abort()
    this.#job = undefined
    this.#publish({ problem: problemOf(error, this.#order!.request), activity: undefined })
  }

  async #answer({ request: given, spools }: PreviewOrder, signal: AbortSignal): Promise<void> {
    // The explorer follows files by itself.
    const pipeline = {
      ...given.pipeline,
      options: { ...given.pipeline.options, follow: false, fromEnd: false },
    }
    const request = { ...given, pipeline }
    const registry = await loadRegistry(pipeline)
    const supply = new Supply(pipeline, spools)
    const source = await this.#source(
      { pipeline: readingOf(pipeline), registry, supply, limit: request.limit },
      request.revision,
    )
    signal.throwIfAborted()
    const publish = (update: PreviewUpdate): void => void (signal.aborted || this.#publish(update))
    this.#job = new Job({
      request,
      registry,
      supply,
      source,
      signal,
      memory: this.#memory,
      publish,
      pulse: this.#pulse,
    })
    await this.#job.run()
  }

  /** The latest source, which is read anew only if the reading has changed. */
  #source(setup: Omit<SourceSetup, 'signal'>, revision: number): Promise<Source> {
    const key = JSON.stringify([setup.pipeline, setup.limit, revision])
    if (this.#reading?.key === key) return this.#reading.source
    this.#reading?.canceller.abort()
    const canceller = new AbortController()
    const source = new Promise<Source>((resolve, reject) => {
      const follow = async (): Promise<void> => {
        for await (const { source: latest, isSettled } of readSource({
          ...setup,
          signal: canceller.signal,
        })) {
          canceller.signal.throwIfAborted()
          this.#publish({ source: latest })
          if (isSettled) resolve(latest)
        }
      }
      follow().catch(reject)
    })
    this.#reading = { key, canceller, source }
    return source
  }

  #publish(update: PreviewUpdate): void {
    this.#lastPulse = performance.now()
    this.#send({ id: this.#order!.id, update } satisfies PreviewReply, () => {})
  }

  readonly #pulse = (): void => {
    if (performance.now() - this.#lastPulse < PULSE_MS || this.#canceller.signal.aborted) return
    this.#publish(this.#job?.report() ?? { activity: { kind: 'running', bytes: 0 } })
  }
}
