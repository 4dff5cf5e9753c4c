/** `--in-place` and `--diff`. Each file has a run of its own, and is replaced only if nothing would be lost. */
import path from 'node:path'
import { CannotEncode } from '../io/encodings/encoders.ts'
import { Replacement, resolveTarget, syncFolder } from '../io/replacement.ts'
import type { Pipeline } from '../model/pipeline.ts'
import type { Input } from '../model/source.ts'
import { membersOf } from '../plan/choices.ts'
import { messageOf, ReaderLeft, UsageError } from '../system/errors.ts'
import { showDiff } from './diff.ts'
import { editInto, flagOf, WRITE_ELSEWHERE, writerFor } from './editing.ts'
import { identityOf, statOf, versionOf } from './identity.ts'
import { type Runs, shortfallOf } from './runs.ts'
import { ComparingSink, encodedAs, quietText, type Survey, survey, survivesEncoding } from './text-style.ts'

export function checkInPlace({ inputs, options }: Pipeline): void {
  const flag = flagOf(options)
  const clash =
    options.output !== undefined
      ? '--output'
      : options.follow
        ? '--follow'
        : options.nullInput && '--null-input'
  if (clash) throw new UsageError(`${flag} cannot be combined with ${clash}`)
  if (inputs.length === 0) throw new UsageError(`${flag} needs a file: name one as input`)
  for (const name of inputs) {
    if (name.startsWith('@')) throw new UsageError(`${flag} is for files. To replace ${name}, use --save-as`)
    if (name !== '-' && statOf(name)?.isDirectory()) continue
    if (name === '-' || identityOf(name) === undefined)
      throw new UsageError(`${flag} cannot change ${name === '-' ? 'stdin' : name}, which is no regular file`)
  }
}

export async function editEach(runs: Runs): Promise<void> {
  const { pipeline, registry, signal } = runs.setup
  const inputs = runs.setup.inputs.flatMap((input) => (input.members ? membersOf(input, registry) : [input]))
  for (const input of inputs) writerFor(input, pipeline, registry)
  const done = new Set<string>()
  for (const input of inputs) {
    if (runs.total.ending !== 'complete' || signal?.aborted) {
      runs.keepInput(input.name, 'the run ended before it')
      continue
    }
    try {
      // A file that is named twice, perhaps through a link, must not be edited twice.
      const target = resolveTarget(input.name)
      if (!done.has(target)) await editFile(runs, input)
      done.add(target)
    } catch (error) {
      if (error instanceof UsageError || error instanceof ReaderLeft) throw error
      runs.keepInput(
        input.name,
        messageOf(error) + (error instanceof CannotEncode ? `. ${WRITE_ELSEWHERE}` : ''),
      )
    }
  }
  if (!pipeline.options.diff) new Set([...done].map((file) => path.dirname(file))).forEach(syncFolder)
}

async function editFile(runs: Runs, input: Input): Promise<void> {
  const { pipeline, signal } = runs.setup
  const { options } = pipeline
  const version = versionOf(input.name)
  const found = await survey(input, options, signal)
  const { packing } = found.storage
  if (packing && !packing.pack && !options.diff)
    throw new CannotEncode(`pxi does not pack with ${packing.name}`)
  if (
    found.droppedLines <= (options.skipLines ?? 0) &&
    !(await survivesEncoding(input, options, found.storage))
  )
    throw new CannotEncode(
      `some of its characters would be written back as other bytes of ${found.storage.encoding}`,
    )
  await (options.diff ? showDiff(runs, input, found) : replaceFile(runs, input, found, version))
}

async function replaceFile(
  runs: Runs,
  input: Input,
  found: Survey,
  version: string | undefined,
): Promise<void> {
  const { storage } = found
  const file = new Replacement(input.name, { syncs: 'file' })
  const oldText = (): ReturnType<typeof quietText> =>
    quietText(input, { ...runs.setup.pipeline.options, skipLines: 0 })
  const sink = new ComparingSink(oldText, encodedAs(storage, storage.packing?.pack?.(file) ?? file))
  try {
    const { ran, flaw } = await editInto(runs, input, found, sink)
    const isUnchanged = sink.isSame || ran.recordsRead + ran.results === 0
    if (!isUnchanged || flaw || shortfallOf(ran))
      await runs.replaceInput(input.name, file, ran, version, flaw)
  } finally {
    file.close()
    await sink.close()
  }
}
