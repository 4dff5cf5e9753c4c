import path from 'node:path'
import { isTerminal, STDIN } from '../../engine/io/descriptor-sources.ts'
import { resolveInputs, streamInput } from '../../engine/io/inputs.ts'
import type { Pipeline } from '../../engine/model/pipeline.ts'
import type { Input } from '../../engine/model/source.ts'
import { UsageError } from '../../engine/system/errors.ts'
import type { SpoolFiles } from '../model/protocol.ts'
import { inputsOf } from '../preview/spooled.ts'
import type { Extent } from '../state/state.ts'
import { linkToStdin, Spool, type Spooled } from './spool.ts'

const SPOOL_CAPACITY = 2 ** 30
const MEASURE_EVERY_MS = 200
/** Names that mean something else, or nothing, in another process. */
const OWN_DESCRIPTOR = /^(?:-$|\/dev\/stdin$|\/dev\/fd\/|\/proc\/self\/)/

/** Throws a `UsageError` unless there is something to explore. */
export function checkInputs({ inputs, options }: Pipeline): Input[] {
  if (options.nullInput) return []
  const resolved = resolveInputs(inputs, { ...options, follow: false, fromEnd: false })
  if (resolved.some(({ name }) => name === '-' || name === '/dev/stdin') && isTerminal(STDIN))
    throw new UsageError('the explorer needs input: name a file, as in pxi -i data.jsonl, or pipe one in')
  return resolved
}

/** The pipeline's inputs. Those that can be read only once are spooled. */
export class Inputs {
  readonly spools = new Map<string, Spooled>()
  readonly #inputs: readonly Input[]
  #listener: ((extent: Extent) => void) | undefined
  #last = ''

  constructor(inputs: readonly Input[], folder: string) {
    this.#inputs = inputs
    for (const [index, input] of inputs.entries()) {
      const { name, size } = input
      if (this.spools.has(name) || (size !== undefined && !OWN_DESCRIPTOR.test(name))) continue
      const file = path.join(folder, `spool-${index}`)
      const linked = name === '-' ? linkToStdin(file) : undefined
      this.spools.set(name, linked ?? new Spool(input.open(), file, SPOOL_CAPACITY))
    }
  }

  get spoolFiles(): SpoolFiles {
    return Object.fromEntries([...this.spools].map(([name, spool]) => [name, spool.file]))
  }

  /** For a run over everything. */
  whole(pipeline: Pipeline): Input[] {
    return inputsOf(
      pipeline,
      (name) => this.spools.has(name) && streamInput(name, this.spools.get(name)!.replay()),
    )
  }

  listen(listener: (extent: Extent) => void): void {
    this.#listener = listener
    this.measure()
    if (this.spools.size > 0) setInterval(() => this.measure(), MEASURE_EVERY_MS).unref()
  }

  measure(): void {
    const bytes = this.#inputs.reduce(
      (sum, { name }) => sum + (this.spools.get(name)?.size ?? sizeOf(name)),
      0,
    )
    const pipe = [...this.spools.values()].map(({ state }) => state).find((state) => state !== 'ended')
    if (this.#last !== `${bytes} ${pipe}`) this.#listener?.({ bytes, pipe })
    this.#last = `${bytes} ${pipe}`
  }
}

function sizeOf(name: string): number {
  try {
    return resolveInputs([name], {})[0].size ?? 0
  } catch {
    // The preview says that it has gone.
    return 0
  }
}
