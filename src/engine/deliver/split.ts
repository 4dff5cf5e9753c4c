/**
 * `--split-by`. Each key has a writer of its own, whose bytes wait in memory and then in one scratch file. The files
 * are made one by one when the run is over, so they appear whole, and any number needs only two descriptors.
 */
import fs from 'node:fs'
import path from 'node:path'
import { writeAll, writeFailure } from '../io/descriptor-sink.ts'
import { packedByName } from '../io/packings/index.ts'
import { Replacement, resolveTarget } from '../io/replacement.ts'
import type { Writer, WriterDefinition, WriterSetup } from '../model/format.ts'
import type { Pipeline } from '../model/pipeline.ts'
import type { Sink } from '../model/sink.ts'
import { WHOLE_RECORD } from '../model/traits.ts'
import type { VerbDefinition } from '../model/verb.ts'
import { chooseWriter } from '../plan/choices.ts'
import { UsageError } from '../system/errors.ts'
import { createScratchFile, type ScratchFile } from '../system/temporary.ts'
import { detached } from '../values/copy.ts'
import { eachKey } from '../verbs/support/calls.ts'
import { findAmongInputs, identityOf } from './identity.ts'
import type { Runs } from './runs.ts'
import { KEY_MARK, keyText, SplitNames } from './split-names.ts'

const NAME = '--split-by'
const MOST_HELD = 2 ** 24
/** About what a small `Buffer` takes beside its bytes. */
const BUFFER_SIZE = 64
/** Text becomes bytes while it is young. Its many small pieces would keep the garbage collector busy. */
const MOST_TEXT = 2 ** 17
/** Writers hold records back to settle their columns. After this many in all, they must settle for what they have. */
const MOST_UNSETTLED = 200_000

export function checkSplit({ options }: Pipeline): void {
  const { inPlace, diff, keepLayout, follow, output } = options
  const clash = inPlace ? '--in-place' : diff ? '--diff' : keepLayout ? '--keep-layout' : follow && '--follow'
  if (clash) throw new UsageError(`${NAME} cannot be combined with ${clash}`)
  if (!output?.includes(KEY_MARK))
    throw new UsageError(
      `${NAME} needs -o with ${KEY_MARK} where the key goes, as in -o 'out/${KEY_MARK}.csv'`,
    )
}

export async function writeSplit(runs: Runs, template: string): Promise<void> {
  const { pipeline, registry, inputs, signal } = runs.setup
  const parts = new Parts(template, chooseWriter(pipeline, registry, template))
  try {
    const stages = [...pipeline.stages, { verb: NAME, args: [pipeline.options.splitBy!] }]
    const { ending } = await runs.runInto(
      { write() {} },
      {
        name: template,
        pipeline: { ...pipeline, stages, to: NAME },
        registry: {
          ...registry,
          verbs: [...registry.verbs, parts.verb],
          writers: [...registry.writers, parts.writer],
        },
        inputs,
      },
    )
    if (ending === 'aborted') return
    const written = new Map<string, string>()
    for (const part of parts.filled()) {
      if (signal?.aborted) return
      const { name } = part
      makeFolder(path.dirname(name))
      const isNew = identityOf(name) === undefined
      const earlier = isNew ? undefined : written.get(resolveTarget(name))
      if (earlier) runs.refuse(`${name} was not written: it is the same file as ${earlier}`)
      else if (!isNew && findAmongInputs(name, pipeline, registry))
        runs.refuse(`${name} was not written: it is an input. Split into another folder`)
      else await writeFile(name, (sink) => parts.copy(part, sink), !isNew)
      written.set(resolveTarget(name), name)
    }
  } finally {
    parts.close()
  }
}

async function writeFile(
  name: string,
  fill: (sink: Sink) => Promise<void>,
  replaces: boolean,
): Promise<void> {
  // Syncing guards an old file against a crash. For thousands of new ones it would take minutes.
  const file = new Replacement(name, { syncs: replaces ? 'file' : 'nothing' })
  try {
    await fill(packedByName(name, file))
    await file.commit()
  } finally {
    file.close()
  }
}

function makeFolder(folder: string): void {
  try {
    fs.mkdirSync(folder, { recursive: true })
  } catch (error) {
    throw writeFailure(folder, error)
  }
}

interface Part {
  readonly name: string
  readonly writer: Writer
  records: number
  /** Stretches of the scratch file. */
  readonly spilled: { readonly position: number; readonly length: number }[]
  readonly pending: Pending
}

/** What has come since: first bytes, and then text. */
interface Pending {
  readonly held: Buffer[]
  text: string
}

class Parts {
  /** The last stage, which finds each result's key just before the writer is given that result. */
  readonly verb: VerbDefinition
  readonly writer: WriterDefinition
  readonly #names: SplitNames
  readonly #format: WriterDefinition
  readonly #parts = new Map<string, Part>()
  #key: unknown
  /** Those that have text. */
  readonly #withText: Pending[] = []
  #textSize = 0
  #heldSize = 0
  #unsettled = 0
  #scratch: ScratchFile | undefined
  #scratchSize = 0

  constructor(template: string, format: WriterDefinition) {
    this.#names = new SplitNames(template)
    this.#format = format
    this.verb = {
      name: NAME,
      description: 'Finds the file for each result',
      parameters: ['function'],
      memory: 'one entry per key',
      prepare: async ([text], { scope }) => {
        const keyFunction = await scope.compile(text)
        return {
          traits: { reads: WHOLE_RECORD, yields: 'record', impureBecause: keyFunction.traits.impureBecause },
          state: 'ordered',
          start: (next, flow) => ({
            push: eachKey(keyFunction, flow, (key, record) => {
              this.#key = key
              next(record)
            }),
          }),
        }
      },
    }
    const { description, options, binary } = format
    this.writer = { name: NAME, description, options, binary, create: (setup) => this.#createWriter(setup) }
  }

  filled(): Part[] {
    return [...this.#parts.values()].filter(({ records }) => records > 0)
  }

  async copy(part: Part, sink: Sink): Promise<void> {
    this.#encodeTexts()
    for (const { position, length } of part.spilled) {
      const bytes = Buffer.allocUnsafe(length)
      fs.readSync(this.#scratch!.fd, bytes, 0, length, position)
      await sink.write(bytes)
    }
    await sink.write(takeHeld(part))
    await sink.end?.()
  }

  close(): void {
    this.#scratch?.remove()
  }

  #createWriter(setup: WriterSetup): Writer {
    // Options that cannot work should show before any input is read, and so should a folder that cannot be made.
    this.#format.create(setup)
    makeFolder(this.#names.folder)
    const holds = this.#format.traits?.(setup).holds ?? 0
    return {
      write: (value) => {
        const key = keyText(this.#key)
        const part = this.#parts.get(key) ?? this.#addPart(key, setup)
        part.writer.write(value)
        if (++part.records > holds || holds === Infinity || ++this.#unsettled < MOST_UNSETTLED) return
        for (const { writer } of this.#parts.values()) writer.stall?.()
        this.#unsettled = 0
      },
      end: async () => {
        for (const { writer } of this.filled()) {
          writer.flush?.()
          await writer.end?.()
        }
      },
    }
  }

  #addPart(key: string, setup: WriterSetup): Part {
    const name = this.#names.nameFor(key)
    const pending: Pending = { held: [], text: '' }
    const write = (text: string): void => {
      if (pending.text === '' && text !== '') this.#withText.push(pending)
      pending.text += text
      if ((this.#textSize += text.length) > MOST_TEXT) this.#encodeTexts()
    }
    const writeBytes = (bytes: Buffer): void => {
      this.#encodeTexts()
      this.#hold(pending, Buffer.from(bytes))
    }
    const writer = this.#format.create({ ...setup, sink: { ...setup.sink, write, writeBytes } })
    const part = { name, writer, records: 0, spilled: [], pending }
    this.#parts.set(detached(key), part)
    return part
  }

  #encodeTexts(): void {
    for (const pending of this.#withText.splice(0)) {
      const { text } = pending
      pending.text = ''
      this.#hold(pending, Buffer.from(text))
    }
    this.#textSize = 0
  }

  #hold({ held }: Pending, bytes: Buffer): void {
    held.push(bytes)
    if ((this.#heldSize += bytes.length + BUFFER_SIZE) > MOST_HELD) this.#spill()
  }

  #spill(): void {
    const { fd } = (this.#scratch ??= createScratchFile('split'))
    for (const part of this.#parts.values()) {
      if (part.pending.held.length === 0) continue
      const bytes = takeHeld(part)
      try {
        writeAll(fd, bytes)
      } catch (error) {
        throw writeFailure(`the temporary file of ${NAME}`, error)
      }
      part.spilled.push({ position: this.#scratchSize, length: bytes.length })
      this.#scratchSize += bytes.length
    }
    this.#heldSize = 0
  }
}

function takeHeld({ pending }: Part): Buffer {
  return Buffer.concat(pending.held.splice(0))
}
